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

// y += factor x in one pass, with the parts of each apart.
void add_complex_lanes(Complex factor, const SplitVector *x, double *y_real, double *y_imag) {
  const double *x_real = x->real();
  const double *x_imag = x->imag();
  for (Index i = 0, count = x->size(); i < count; i += lane_count) {
    const Lanes a = *reinterpret_cast<const Lanes *>(x_real + i);
    const Lanes b = *reinterpret_cast<const Lanes *>(x_imag + i);
    Lanes *real = reinterpret_cast<Lanes *>(y_real + i);
    Lanes *imag = reinterpret_cast<Lanes *>(y_imag + i);
    *real = *real + factor.real() * a - factor.imag() * b;
    *imag = *imag + factor.real() * b + factor.imag() * a;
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
  if (x.complex() && factor != 0.0) {
    vectorized<add_complex_lanes>(factor, &x, real(), imag());
    return;
  }
  if (factor.real() != 0) {
    vectorized<add_lanes>(factor.real(), x.real(), real(), x.size());
  }
  if (factor.imag() != 0) {
    vectorized<add_lanes>(factor.imag(), x.real(), imag(), x.size());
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
