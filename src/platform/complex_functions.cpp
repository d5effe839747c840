#include "platform/complex_functions.hpp"

#include <bit>
#include <cmath>

namespace platform {
namespace {

using Complex = std::complex<double>;
using ComplexOfC = decltype(__builtin_csqrt(0));

ComplexOfC to_c(Complex z) { return std::bit_cast<ComplexOfC>(z); }
Complex from_c(ComplexOfC z) { return {__real__ z, __imag__ z}; }

} // namespace

Complex sqrt(Complex z) { return from_c(__builtin_csqrt(to_c(z))); }

#if defined(__MINGW32__)

// MinGW's own lose digits, overflow, or take the wrong side of a cut. These are Kahan's formulas,
// from "Branch cuts for complex elementary functions" (1987). The signs of zeros matter in them.
namespace {

Complex swapped(Complex z) { return {z.imag(), z.real()}; }
Complex root_of_sum(double a, Complex z) { return platform::sqrt({a + z.real(), z.imag()}); }

} // namespace

Complex tanh(Complex z) {
  const double x = z.real(), y = z.imag();
  if (std::abs(x) > 22) {
    return {std::copysign(1.0, x), 4 * std::sin(y) * std::cos(y) * std::exp(-2 * std::abs(x))};
  }
  const double t = std::tan(y), s = std::sinh(x), b = 1 + t * t;
  return Complex(b * std::cosh(x) * s, t) / (1 + b * s * s);
}

Complex asin(Complex z) {
  const Complex a = root_of_sum(1, -z), b = root_of_sum(1, z);
  return {std::atan2(z.real(), (a * b).real()), std::asinh((std::conj(a) * b).imag())};
}

Complex acos(Complex z) {
  const Complex a = root_of_sum(1, -z), b = root_of_sum(1, z);
  return {2 * std::atan2(a.real(), b.real()), std::asinh((a * std::conj(b)).imag())};
}

Complex acosh(Complex z) {
  const Complex a = root_of_sum(-1, z), b = root_of_sum(1, z);
  return {std::asinh((std::conj(a) * b).real()), 2 * std::atan2(a.imag(), b.real())};
}

Complex atanh(Complex z) {
  const double x = std::abs(z.real()), y = z.imag(), from_one = std::hypot(1 - x, y);
  const double real = from_one < 0.5 ? (std::log(std::hypot(1 + x, y)) - std::log(from_one)) / 2
                                     : std::log1p(4 * (x / from_one) / from_one) / 4;
  return {std::copysign(real, z.real()), std::atan2(2 * y, (1 - x) * (1 + x) - y * y) / 2};
}

Complex tan(Complex z) { return swapped(platform::tanh(swapped(z))); }
Complex atan(Complex z) { return swapped(platform::atanh(swapped(z))); }
Complex asinh(Complex z) { return swapped(platform::asin(swapped(z))); }

#else

Complex tan(Complex z) { return from_c(__builtin_ctan(to_c(z))); }
Complex tanh(Complex z) { return from_c(__builtin_ctanh(to_c(z))); }
Complex asin(Complex z) { return from_c(__builtin_casin(to_c(z))); }
Complex acos(Complex z) { return from_c(__builtin_cacos(to_c(z))); }
Complex atan(Complex z) { return from_c(__builtin_catan(to_c(z))); }
Complex asinh(Complex z) { return from_c(__builtin_casinh(to_c(z))); }
Complex acosh(Complex z) { return from_c(__builtin_cacosh(to_c(z))); }
Complex atanh(Complex z) { return from_c(__builtin_catanh(to_c(z))); }

#endif

} // namespace platform
