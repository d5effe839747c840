#pragma once

#include "base/types.hpp"

#include <algorithm>
#include <numbers>

namespace infgmres {

// A complex number with an exponent of its own, for steps that would leave the range of double on
// the way to a result that is within it.
class Unbounded {
public:
  // value 2^exponent
  Unbounded(Complex value, int exponent = 0) { // NOLINT(google-explicit-constructor)
    int shift = 0;
    if (is_finite(value)) {
      std::frexp(std::max(std::abs(value.real()), std::abs(value.imag())), &shift);
    }
    digits_ = shifted(value, -shift);
    exponent_ = value == 0.0 ? exponent_of_zero : exponent + shift;
  }

  static Unbounded exp(Complex z) {
    // ln 2 in two parts, of which the first has exact multiples.
    constexpr double head = 0x1.62e42fp-1, tail = 0x1.df473de6af279p-26;
    constexpr double beyond_recovery = 1e7;
    const double x = std::fmin(std::fmax(z.real(), -beyond_recovery), beyond_recovery);
    const double twos = std::round(x / std::numbers::ln2);
    const double size = std::isnan(z.real()) ? z.real() : std::exp(x - twos * head - twos * tail);
    return {size * Complex(std::cos(z.imag()), std::sin(z.imag())), static_cast<int>(twos)};
  }

  [[nodiscard]] Complex rounded() const { return shifted(digits_, exponent_); }

  friend Unbounded operator*(Unbounded a, Unbounded b) {
    return {times(a.digits_, b.digits_), a.exponent_ + b.exponent_};
  }
  friend Unbounded operator/(Unbounded a, Unbounded b) {
    return {a.digits_ / b.digits_, a.exponent_ - b.exponent_};
  }
  friend Unbounded operator+(Unbounded a, Unbounded b) {
    const int top = std::max(a.exponent_, b.exponent_);
    return {shifted(a.digits_, a.exponent_ - top) + shifted(b.digits_, b.exponent_ - top), top};
  }
  friend Unbounded operator-(Unbounded a, Unbounded b) {
    b.digits_ = -b.digits_;
    return a + b;
  }

private:
  static constexpr int exponent_of_zero = -(1 << 29);

  static Complex shifted(Complex z, int exponent) {
    return {std::ldexp(z.real(), exponent), std::ldexp(z.imag(), exponent)};
  }

  Complex digits_;
  int exponent_;
};

} // namespace infgmres
