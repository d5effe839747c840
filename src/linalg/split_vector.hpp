#pragma once

#include "linalg/simd.hpp"

#include <span>
#include <vector>

namespace infgmres {

constexpr Index whole_lanes(Index count) {
  return (count + lane_count - 1) / lane_count * lane_count;
}

// A short vector with its real and imaginary parts apart and padded with zeros to whole lanes. In
// this form complex loops need no shuffles and no remainders.
class SplitVector {
public:
  SplitVector() = default;
  SplitVector(Index size, bool complex) : complex_(complex) { reset(size); }

  // Makes it zero.
  void reset(Index size);
  // Appends zeros or drops the tail.
  void resize(Index size);

  [[nodiscard]] Index size() const { return size_; }
  [[nodiscard]] bool complex() const { return complex_; }
  [[nodiscard]] Index bytes() const { return (std::ssize(real_) + std::ssize(imag_)) * Index{8}; }
  double *real() { return real_.data(); }
  double *imag() { return imag_.data(); }
  [[nodiscard]] const double *real() const { return real_.data(); }
  [[nodiscard]] const double *imag() const { return imag_.data(); }

  Complex operator[](Index i) const { return {real_[i], complex_ ? imag_[i] : 0.0}; }
  void set(Index i, Complex value) {
    real_[i] = value.real();
    if (complex_) {
      imag_[i] = value.imag();
    }
  }

  // this += factor x, where x is no longer, and this is complex if factor x is.
  void add(Complex factor, const SplitVector &x);

  // The norm of the entries from `first` on.
  [[nodiscard]] double norm(Index first = 0) const;

private:
  std::vector<double> real_;
  std::vector<double> imag_;
  Index size_ = 0;
  bool complex_ = false;
};

} // namespace infgmres
