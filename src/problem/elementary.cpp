#include "problem/elementary.hpp"

namespace infgmres::elementary {
namespace {

template <class Number> Number evaluate(Function function, Number z) {
  switch (function) {
  case Function::exp:
    return std::exp(z);
  case Function::log:
    return std::log(z);
  case Function::sqrt:
    return std::sqrt(z);
  case Function::sin:
    return std::sin(z);
  case Function::cos:
    return std::cos(z);
  case Function::tan:
    return std::tan(z);
  case Function::sinh:
    return std::sinh(z);
  case Function::cosh:
    return std::cosh(z);
  case Function::tanh:
    return std::tanh(z);
  }
  return not_a_number;
}

Complex whole_power(Complex base, Index exponent) {
  if (exponent == 0) {
    return 1;
  }
  return repeated_product(exponent < 0 ? divide(1, base) : base, std::abs(exponent),
                          [](Complex a, Complex b) { return times(a, b); });
}

} // namespace

bool is_whole(Complex z) {
  return z.imag() == 0 && std::abs(z.real()) < 0x1p62 && z.real() == std::trunc(z.real());
}

Complex power(Complex base, Complex exponent) {
  if (exponent == 2.0) {
    return times(base, base);
  }
  const double p = exponent.real();
  if (base.imag() == 0 && exponent.imag() == 0 && (base.real() >= 0 || p == std::trunc(p))) {
    return std::pow(base.real(), p);
  }
  if (is_whole(exponent)) {
    return whole_power(base, static_cast<Index>(p));
  }
  if (base == 0.0) {
    return p > 0 ? 0 : not_a_number;
  }
  // Through the square root, the half-integer powers of a negative number are purely imaginary.
  if (is_whole(2.0 * exponent)) {
    return whole_power(apply(Function::sqrt, base), static_cast<Index>(2 * p));
  }
  if (exponent.imag() == 0) {
    const double angle = p * std::arg(upper_side(base));
    return std::pow(std::abs(base), p) * Complex(std::cos(angle), std::sin(angle));
  }
  return std::exp(times(exponent, apply(Function::log, base)));
}

Complex apply(Function function, Complex z) {
  const bool has_cut = function == Function::log || function == Function::sqrt;
  if (z.imag() == 0 && !(has_cut && z.real() < 0)) {
    return evaluate(function, z.real());
  }
  return evaluate(function, upper_side(z));
}

} // namespace infgmres::elementary
