#include "formula/functions/series.hpp"

#include <algorithm>
#include <numbers>

namespace infgmres {
namespace {

using elementary::apply;
using elementary::Function;
using std::numbers::pi;

Complex times_i(Complex z) { return {-z.imag(), z.real()}; }

// 1 / cosh^2 or 1 / sinh^2. 1 - tanh^2 cancels for a large real part, and further out cosh
// overflows.
Complex inverse_square(Function hyperbolic, Complex z) {
  const Complex inverse = std::abs(z.real()) < 300
                              ? elementary::divide(1, apply(hyperbolic, z))
                              : 2.0 * apply(Function::exp, z.real() > 0 ? -z : z);
  return times(inverse, inverse);
}

// The derivatives d_k of sin(x) / x obey x d_k + k d_(k-1) = sin(x + k pi / 2). That is stable
// upward while k < |x|, and downward beyond.
Series expand_sinc(Complex z, double scale, Index order) {
  const Complex x = pi * z;
  const auto sine = [s = apply(Function::sin, x), c = apply(Function::cos, x)](Index k) {
    return (k % 4 < 2 ? 1.0 : -1.0) * (k % 2 == 0 ? s : c);
  };
  const auto turn = static_cast<Index>(std::min(std::abs(x), static_cast<double>(order)));
  Series f(order + 1);
  f[0] = apply(Function::sinc, z);
  for (Index k = 1; k <= turn; ++k) {
    f[k] = elementary::divide(sine(k) - static_cast<double>(k) * f[k - 1], x);
  }
  Complex d = 0;
  for (Index k = 2 * order + 60; turn < order && k > turn + 1; --k) {
    d = (sine(k) - x * d) / static_cast<double>(k);
    if (k - 1 <= order) {
      f[k - 1] = d;
    }
  }
  double factor = 1;
  for (Index k = 1; k <= order; ++k) {
    factor *= pi * scale / static_cast<double>(k);
    f[k] *= factor;
  }
  return f;
}

Series each(Function function, Series a) {
  std::ranges::transform(a, a.begin(), [&](Complex c) { return apply(function, c); });
  return a;
}

// a / |a|
Series phase_of(const Series &a, const TaylorArithmetic &arithmetic) {
  const auto leading = std::ranges::find_if(a, [](Complex c) { return c != 0.0; });
  if (leading == a.end()) {
    return {0};
  }
  const Series u = arithmetic.divide(Series(leading, a.end()), {*leading});
  Series first{apply(Function::sign, *leading)};
  if (std::ranges::all_of(
          u, [](Complex c) { return !(std::abs(c.imag()) > 4 * epsilon * std::abs(c)); })) {
    return first;
  }
  const Series modulus = arithmetic.power(arithmetic.multiply(u, each(Function::conj, u)), {0.5});
  return arithmetic.multiply(first, arithmetic.divide(u, modulus));
}

// The derivative of an inverse function or an error function, at a(t).
Series slope_of(Function function, const Series &a, const TaylorArithmetic &arithmetic) {
  const auto one_plus = [&](Complex factor) {
    return TaylorArithmetic::add(arithmetic.multiply({factor}, a), {1});
  };
  // 1 - (factor a)^2, in a form that is accurate near its zeros.
  const auto one_minus_square = [&](Complex factor) {
    return arithmetic.multiply(one_plus(factor), one_plus(-factor));
  };
  const auto inverse_root = [&](const Series &b) { return arithmetic.power(b, {-0.5}); };
  constexpr Complex i(0, 1);
  switch (function) {
  case Function::asin:
    return inverse_root(one_minus_square(1));
  case Function::acos:
    return TaylorArithmetic::negate(inverse_root(one_minus_square(1)));
  case Function::asinh:
    return inverse_root(one_minus_square(i));
  case Function::acosh:
    return arithmetic.multiply(inverse_root(one_plus(1)),
                               inverse_root(TaylorArithmetic::add(a, {-1})));
  case Function::atan:
  case Function::acot:
    return arithmetic.divide({function == Function::atan ? 1.0 : -1.0}, one_minus_square(i));
  case Function::atanh:
  case Function::acoth:
    return arithmetic.divide({1}, one_minus_square(1));
  default:
    return arithmetic.multiply(
        {(function == Function::erf ? 2 : -2) * std::numbers::inv_sqrtpi},
        series_of(Function::exp, TaylorArithmetic::negate(arithmetic.multiply(a, a)), arithmetic));
  }
}

// The function of a series, but for its first coefficient, which the caller sets.
Series analytic(Function function, const Series &a, Complex first,
                const TaylorArithmetic &arithmetic) {
  const Complex z = a[0];
  switch (function) {
  case Function::exp:
    return arithmetic.exponential(a, first);
  case Function::log:
    return arithmetic.logarithm(a);
  case Function::log2:
    return arithmetic.divide(arithmetic.logarithm(a), {std::numbers::ln2});
  case Function::log10:
    return arithmetic.divide(arithmetic.logarithm(a), {std::numbers::ln10});
  case Function::sqrt:
    return arithmetic.power(a, {0.5});
  case Function::sin:
    return arithmetic.wave(a, first, apply(Function::cos, z), -1);
  case Function::cos:
    return arithmetic.wave(a, first, -apply(Function::sin, z), -1);
  case Function::sinh:
    return arithmetic.wave(a, first, apply(Function::cosh, z), 1);
  case Function::cosh:
    return arithmetic.wave(a, first, apply(Function::sinh, z), 1);
  case Function::tan:
    return arithmetic.tangent(a, first, inverse_square(Function::cosh, times_i(z)), 1);
  case Function::cot:
    return arithmetic.tangent(a, first, inverse_square(Function::sinh, times_i(z)), -1);
  case Function::tanh:
    return arithmetic.tangent(a, first, inverse_square(Function::cosh, z), -1);
  case Function::coth:
    return arithmetic.tangent(a, first, -inverse_square(Function::sinh, z), -1);
  case Function::sinc:
    return arithmetic.compose(expand_sinc, a);
  default:
    return arithmetic.integral(a, slope_of(function, a, arithmetic));
  }
}

Series piecewise(Function function, const Series &a, const TaylorArithmetic &arithmetic) {
  switch (function) {
  case Function::sign:
    return phase_of(a, arithmetic);
  case Function::abs:
    return each(Function::real,
                arithmetic.multiply(each(Function::conj, phase_of(a, arithmetic)), a));
  case Function::step:
  case Function::heaviside:
    return {apply(function, leading_real_part(a))};
  default:
    return each(function, a);
  }
}

} // namespace

Series series_of(Function function, const Series &a, const TaylorArithmetic &arithmetic) {
  const Complex first = apply(function, a[0]);
  if (a.size() == 1) {
    return {first};
  }
  if (!elementary::is_analytic(function)) {
    return piecewise(function, a, arithmetic);
  }
  Series f = analytic(function, a, first, arithmetic);
  f[0] = first;
  return f;
}

double leading_real_part(const Series &a) {
  const auto leading = std::ranges::find_if(a, [](Complex c) { return c.real() != 0; });
  return leading == a.end() ? 0 : leading->real();
}

} // namespace infgmres
