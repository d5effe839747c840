#include "linalg/split_vector.hpp"

#include "linalg/norms.hpp"
#include "linalg/simd.hpp"

#include <algorithm>

namespace infgmres {
namespace {

void add_lanes(double factor, const double *x, double *y, Index count) {
  for (Index i = 0; i < count; i += lane_count) {
    *reinterpret_cast<Lanes *>(y + i) += factor * *reinterpret_cast<const Lanes *>(x + i);
  }
}

} // namespace

void SplitVector::reset(Index size) {
  real_.assign(whole_lanes(size), 0.0);
  imag_.assign(complex_ ? whole_lanes(size) : 0, 0.0);
  size_ = size;
}

void SplitVector::resize(Index size) {
  for (Index i = size; i < std::min(size_, whole_lanes(size)); ++i) {
    set(i, 0);
  }
  real_.resize(whole_lanes(size));
  imag_.resize(complex_ ? whole_lanes(size) : 0);
  size_ = size;
}

void SplitVector::add(Complex factor, const SplitVector &x) {
  if (factor.real() != 0) {
    vectorized<add_lanes>(factor.real(), x.real(), real(), x.size());
    vectorized<add_lanes>(factor.real(), x.imag(), imag(), x.complex() ? x.size() : 0);
  }
  if (factor.imag() != 0) {
    vectorized<add_lanes>(factor.imag(), x.real(), imag(), x.size());
    vectorized<add_lanes>(-factor.imag(), x.imag(), real(), x.complex() ? x.size() : 0);
  }
}

double SplitVector::norm(Index first) const {
  if (first >= size_) {
    return 0;
  }
  return root_of_squares([&](double factor) {
    return sum_of_squares(real() + first, size_ - first, factor) +
           (complex_ ? sum_of_squares(imag() + first, size_ - first, factor) : 0.0);
  });
}

} // namespace infgmres
