#pragma once

#include "base/types.hpp"

// Complex functions on their principal branches, where a zero imaginary part counts as +0 in log
// and sqrt. On their cuts, the inverse functions equal their formulas in those two. Real and purely
// imaginary results come out exactly so.
namespace infgmres::elementary {

// clang-format off
enum class Function {
  exp, log, log2, log10, sqrt, sin, cos, tan, cot, sinh, cosh, tanh, coth,
  asin, acos, atan, acot, asinh, acosh, atanh, acoth, sinc, erf, erfc,
  abs, sign, real, imag, conj, step, heaviside
};
// clang-format on

constexpr bool is_analytic(Function function) { return function < Function::abs; }

// Moves a number on the real axis to the upper side of the branch cut.
inline Complex upper_side(Complex z) { return z.imag() == 0 ? Complex(z.real()) : z; }

inline Complex divide(Complex a, Complex b) { return b.imag() == 0 ? a / b.real() : a / b; }

// Whether z is an integer that fits an Index.
bool is_whole(Complex z);

Complex power(Complex base, Complex exponent);
Complex apply(Function function, Complex z);

// base^count for count >= 1, by repeated squaring.
template <class Number, class Multiply>
Number repeated_product(Number base, Index count, const Multiply &multiply) {
  for (; count % 2 == 0; count /= 2) {
    base = multiply(base, base);
  }
  Number product = base;
  while ((count /= 2) > 0) {
    base = multiply(base, base);
    if (count % 2 == 1) {
      product = multiply(product, base);
    }
  }
  return product;
}

} // namespace infgmres::elementary
