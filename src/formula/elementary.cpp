#include "formula/elementary.hpp"

#include "formula/functions/error_function.hpp"
#include "platform/complex_functions.hpp"

#include <numbers>

namespace infgmres::elementary {
namespace {

// A real z takes the real function, which is faster and exactly real.
template <class OfReal, class OfComplex>
Complex real_or_complex(Complex z, bool real, const OfReal &of_real, const OfComplex &of_complex) {
  return real && z.imag() == 0 ? Complex(of_real(z.real())) : of_complex(z);
}
template <class Evaluate> Complex real_or_complex(Complex z, bool real, const Evaluate &evaluate) {
  return real_or_complex(z, real, evaluate, evaluate);
}

// On the cuts of an odd function, the side that is reached counterclockwise.
Complex beside_real_cuts(Complex z) {
  return z.imag() == 0 ? Complex(z.real(), z.real() > 0 ? -0.0 : 0.0) : z;
}
Complex beside_imaginary_cuts(Complex z) {
  return z.real() == 0 ? Complex(z.imag() < 0 ? -0.0 : 0.0, z.imag()) : z;
}

// sin(pi z) / (pi z), which is exactly 0 at the other integers.
Complex sinc(Complex z) {
  if (z == 0.0) {
    return 1;
  }
  const double whole = std::round(z.real());
  const Complex sine = apply(Function::sin, std::numbers::pi * (z - whole));
  return divide(std::fmod(whole, 2) == 0 ? sine : -sine, std::numbers::pi * z);
}

double step(double x, double at_zero) { return x > 0 ? 1 : (x < 0 ? 0 : x + at_zero); }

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
  z = upper_side(z);
  const bool positive = z.real() >= 0;
  const bool inside = std::abs(z.real()) <= 1;
  switch (function) {
  case Function::exp:
    return real_or_complex(z, true, [](auto x) { return std::exp(x); });
  case Function::sin:
    return real_or_complex(z, true, [](auto x) { return std::sin(x); });
  case Function::cos:
    return real_or_complex(z, true, [](auto x) { return std::cos(x); });
  case Function::tan:
    return real_or_complex(
        z, true, [](double x) { return std::tan(x); }, platform::tan);
  case Function::sinh:
    return real_or_complex(z, true, [](auto x) { return std::sinh(x); });
  case Function::cosh:
    return real_or_complex(z, true, [](auto x) { return std::cosh(x); });
  case Function::tanh:
    return real_or_complex(
        z, true, [](double x) { return std::tanh(x); }, platform::tanh);
  case Function::log:
    return real_or_complex(z, positive, [](auto x) { return std::log(x); });
  case Function::log10:
    return real_or_complex(z, positive, [](auto x) { return std::log10(x); });
  case Function::sqrt:
    return real_or_complex(
        z, positive, [](double x) { return std::sqrt(x); }, platform::sqrt);
  case Function::asin:
    return real_or_complex(
        beside_real_cuts(z), inside, [](double x) { return std::asin(x); }, platform::asin);
  case Function::acos:
    return real_or_complex(
        beside_real_cuts(z), inside, [](double x) { return std::acos(x); }, platform::acos);
  case Function::atanh:
    return real_or_complex(
        beside_real_cuts(z), inside, [](double x) { return std::atanh(x); }, platform::atanh);
  case Function::atan:
    return real_or_complex(
        beside_imaginary_cuts(z), true, [](double x) { return std::atan(x); }, platform::atan);
  case Function::asinh:
    return real_or_complex(
        beside_imaginary_cuts(z), true, [](double x) { return std::asinh(x); }, platform::asinh);
  case Function::acosh:
    return real_or_complex(
        z, z.real() >= 1, [](double x) { return std::acosh(x); }, platform::acosh);
  case Function::log2:
    return positive && z.imag() == 0 ? std::log2(z.real()) : std::log(z) / std::numbers::ln2;
  case Function::cot:
    return divide(1, apply(Function::tan, z));
  case Function::coth:
    return divide(1, apply(Function::tanh, z));
  case Function::acot:
    return z == 0.0 ? std::numbers::pi / 2 : apply(Function::atan, divide(1, z));
  case Function::acoth:
    return z == 0.0 ? Complex(0, std::numbers::pi / 2) : apply(Function::atanh, divide(1, z));
  case Function::sinc:
    return sinc(z);
  case Function::erf:
    return z.imag() == 0 ? std::erf(z.real()) : error_function(z);
  case Function::erfc:
    return z.imag() == 0 ? std::erfc(z.real()) : complementary_error_function(z);
  case Function::abs:
    return std::abs(z);
  case Function::sign:
    return z == 0.0 ? 0 : z / std::abs(z);
  case Function::real:
    return z.real();
  case Function::imag:
    return z.imag();
  case Function::conj:
    return std::conj(z);
  case Function::step:
    return step(z.real(), 1);
  case Function::heaviside:
    return step(z.real(), 0.5);
  }
  return not_a_number;
}

} // namespace infgmres::elementary
