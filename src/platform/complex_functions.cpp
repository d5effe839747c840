#include "platform/complex_functions.hpp"

#include <bit>

namespace platform {
namespace {

using Complex = std::complex<double>;
using ComplexOfC = decltype(__builtin_csqrt(0));

ComplexOfC to_c(Complex z) { return std::bit_cast<ComplexOfC>(z); }
Complex from_c(ComplexOfC z) { return {__real__ z, __imag__ z}; }

} // namespace

Complex sqrt(Complex z) { return from_c(__builtin_csqrt(to_c(z))); }
Complex tan(Complex z) { return from_c(__builtin_ctan(to_c(z))); }
Complex tanh(Complex z) { return from_c(__builtin_ctanh(to_c(z))); }
Complex asin(Complex z) { return from_c(__builtin_casin(to_c(z))); }
Complex acos(Complex z) { return from_c(__builtin_cacos(to_c(z))); }
Complex atan(Complex z) { return from_c(__builtin_catan(to_c(z))); }
Complex asinh(Complex z) { return from_c(__builtin_casinh(to_c(z))); }
Complex acosh(Complex z) { return from_c(__builtin_cacosh(to_c(z))); }
Complex atanh(Complex z) { return from_c(__builtin_catanh(to_c(z))); }

} // namespace platform
