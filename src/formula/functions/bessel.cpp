// All six kinds follow from I and K in the right half-plane. There K starts at an order of at most
// 1/2 and is carried up by its recurrence, and I follows from the Wronskian. The formulas are those
// of Temme (J. Comput. Phys. 19, 1975) and of DLMF chapter 10.
#include "formula/functions/bessel.hpp"

#include "formula/functions/unbounded.hpp"

#include <numbers>

namespace infgmres::bessel {
namespace {

using std::numbers::pi;

constexpr double negligible = 1e-20;
constexpr Complex unit(0, 1);

// exp(i pi x), exact at multiples of 1/2.
Complex half_turns(double x) {
  const double quarters = std::round(2 * x);
  Complex turn = std::polar(1.0, pi * (x - quarters / 2));
  for (int left = (static_cast<int>(std::fmod(quarters, 4)) + 4) % 4; left > 0; --left) {
    turn = {-turn.imag(), turn.real()};
  }
  return turn;
}

// K has no zeros in the right half-plane, so a quotient can stand for the next order.
struct Neighbors {
  Unbounded value; // K_nu
  Complex growth;  // w K_(nu+1) / K_nu
};

// (1 / Gamma(1 - nu) - 1 / Gamma(1 + nu)) / (2 nu) for |nu| <= 1/2, by its Taylor series.
double odd_part_of_gamma(double nu) {
  double sum = 0;
  for (const double coefficient :
       {-7.782263439905071e-12, 1.18127457048702e-09, -6.116095104481416e-09,
        -1.133027231981696e-06, 2.013485478078824e-05, 0.00021524167411495098, -0.0072189432466631,
        0.04219773455554433, 0.04200263503409524, -0.5772156649015329}) {
    sum = sum * nu * nu + coefficient;
  }
  return sum;
}

// For |nu| <= 1/2 and |w| <= 2: K_nu = sum c_k f_k and K_(nu+1) = 2/w sum c_k (p_k - k f_k).
Neighbors k_by_power_series(double nu, Complex w) {
  const Complex logarithm(std::numbers::ln2 - std::log(std::abs(w)), -std::arg(w)); // of 2 / w
  const Complex s = nu * logarithm;
  const double plus = std::tgamma(1 + nu);
  const double minus = std::tgamma(1 - nu);
  Complex f = plus * minus *
              (odd_part_of_gamma(nu) * std::cosh(s) +
               (1 / plus + 1 / minus) / 2 * (nu == 0 ? logarithm : std::sinh(s) / nu));
  Complex p = std::exp(s) * plus / 2.0;
  Complex q = std::exp(-s) * minus / 2.0;
  Complex c = 1;
  Complex lower = f;
  Complex upper = p;
  for (int step = 1; step <= 16; ++step) { // |c_k| <= 1 / k!, and f_k falls as fast
    const double k = step;
    f = (k * f + p + q) / (k * k - nu * nu);
    p /= k - nu;
    q /= k + nu;
    c *= w * w / (4 * k);
    lower += c * f;
    upper += c * (p - k * f);
  }
  return {lower, 2.0 * upper / lower};
}

// For |nu| <= 1/2 and |w| > 2, by backward recurrence on the ratios of U(nu + 1/2 + k, 2 nu + 1,
// 2w).
Neighbors k_by_recurrence(double nu, Complex w) {
  const auto a = [nu](double k) { return (k + 0.5) * (k + 0.5) - nu * nu; };
  Complex ratio = 0;
  Complex sum = 1;
  for (int step = 30 + static_cast<int>(600 / std::abs(w)); step >= 1; --step) {
    const double k = step;
    ratio = 0.5 / (k + w - a(k) / 2 * ratio);
    sum = 1.0 + a(k - 1) / k * ratio * sum;
  }
  return {Unbounded::exp(-w) * (std::sqrt(pi / 2) / (std::sqrt(w) * sum)),
          nu + 0.5 + w - a(0) * ratio};
}

// Here and in the next two, nu >= 0, Re w >= 0 and w is not 0.
Neighbors modified_k(double nu, Complex w) {
  const auto steps = static_cast<int>(std::round(nu));
  const double start = nu - steps;
  Neighbors k = std::abs(w) <= 2 ? k_by_power_series(start, w) : k_by_recurrence(start, w);
  for (int step = 1; step <= steps; ++step) {
    k = {k.value * k.growth / w, w * (w / k.growth) + 2 * (start + step)};
  }
  return k;
}

// Hankel's expansion, DLMF 10.40.5.
Unbounded i_far_out(double nu, Complex w) {
  Complex growing = 0;
  Complex decaying = 0;
  Complex term = 1;
  for (int k = 1; std::abs(term) > negligible; ++k) {
    growing += k % 2 == 1 ? term : -term;
    decaying += term;
    term *= (2 * nu - (2 * k - 1)) * (2 * nu + (2 * k - 1)) / (8 * k) / w;
  }
  const Complex phase = w.imag() == 0  ? 0
                        : w.imag() > 0 ? unit * half_turns(nu)
                                       : -unit * half_turns(-nu);
  return (Unbounded::exp(w) * growing + Unbounded::exp(-w) * (phase * decaying)) /
         (std::sqrt(2 * pi) * std::sqrt(w));
}

// I_nu K_(nu+1) + I_(nu+1) K_nu = 1 / w
Unbounded modified_i(double nu, Complex w, const Neighbors &k) {
  const double size = std::abs(w);
  if (size > std::max(40.0, nu * nu / 4)) {
    return i_far_out(nu, w);
  }
  Complex ratio = 0; // I_(nu+1) / I_nu
  for (auto step = static_cast<int>(size + 10 * std::cbrt(size)) + 20; step >= 1; --step) {
    // At a zero of I, rounding can leave nothing at all of the divisor.
    const Complex divisor = 2 * (nu + step) + w * ratio;
    ratio = w / (divisor == 0.0 ? epsilon : divisor);
  }
  return 1.0 / (k.growth + w * ratio) / k.value;
}

// J, Y, H1 or H2 at a z that is not 0, with Im z >= 0.
Unbounded cylinder(Kind kind, double nu, Complex z) {
  const double order = std::abs(nu);
  const Complex w(z.imag(), -z.real());
  const Neighbors k = modified_k(order, w);
  const Unbounded h1 = 2 / pi * -unit * half_turns(-order / 2) * k.value;
  const Complex turn = half_turns(nu < 0 ? order : 0); // the reflection formulas, DLMF 10.4.6 to 8
  if (kind == Kind::hankel1) {
    return turn * h1;
  }
  const Unbounded j = half_turns(order / 2) * modified_i(order, w, k);
  if (kind == Kind::hankel2) {
    return std::conj(turn) * (j + j - h1);
  }
  const Unbounded y = unit * (j - h1);
  const Complex cosine = turn.real(), sine = turn.imag();
  return kind == Kind::j ? cosine * j - sine * y : sine * j + cosine * y;
}

// Any kind at such a z. For I and K see DLMF 10.27.6 and 10.27.8.
Unbounded above_the_axis(Kind kind, double nu, Complex z) {
  if (kind != Kind::i && kind != Kind::k) {
    return cylinder(kind, nu, z);
  }
  if (z.real() < 0) {
    const Complex turned(z.imag(), -z.real());
    return kind == Kind::i
               ? half_turns(nu / 2) * cylinder(Kind::j, nu, turned)
               : pi / 2 * -unit * half_turns(-nu / 2) * cylinder(Kind::hankel2, nu, turned);
  }
  const double order = std::abs(nu);
  const Neighbors k = modified_k(order, z);
  const Complex reflected = nu < 0 ? 2 / pi * half_turns(order).imag() : 0; // DLMF 10.27.2
  return kind == Kind::k ? k.value : modified_i(order, z, k) + reflected * k.value;
}

bool is_modified(Kind kind) { return kind == Kind::i || kind == Kind::k; }

bool is_entire(Kind kind, double nu) {
  return (kind == Kind::j || kind == Kind::i) && nu == std::round(nu);
}

// The derivative of a function, from its values at the orders below and above.
Complex slope(Kind kind, Complex below, Complex above) {
  return (kind == Kind::k ? -0.5 : 0.5) * (is_modified(kind) ? below + above : below - above);
}

// For J and I of whole order, which have no singular point: the differential equation would let in
// the solution that has one.
Series by_neighbors(Kind kind, double nu, Complex z, double scale, Index order) {
  Index last = 0; // later coefficients underflow
  for (double bound = 1; last < order && bound > 1e-300 && bound < infinity;) {
    bound *= scale / static_cast<double>(++last);
  }
  Series row(2 * last + 1); // coefficient k at the orders nu - last + k .. nu + last - k
  for (Index m = 0; m <= 2 * last; ++m) {
    row[m] = value(kind, nu + static_cast<double>(m - last), z);
  }
  Series f(order + 1);
  f[0] = row[last];
  for (Index k = 1; k <= last; ++k) {
    for (Index m = 0; m <= 2 * (last - k); ++m) {
      row[m] = scale / static_cast<double>(k) * slope(kind, row[m], row[m + 2]);
    }
    f[k] = row[last - k];
  }
  return f;
}

// (1 + qt)^2 f'' + q (1 + qt) f' + (s (1 + qt)^2 - q^2 nu^2) f = 0, where q = scale / z, and s is
// scale^2, or its negative for I and K.
Series by_equation(Kind kind, double nu, Complex z, double scale, Index order) {
  Series f(order + 1);
  f[0] = value(kind, nu, z);
  const Complex q = elementary::divide(scale, z);
  const double s = is_modified(kind) ? -scale * scale : scale * scale;
  if (order > 0) {
    f[1] = z == 0.0 ? not_a_number
                    : scale * slope(kind, value(kind, nu - 1, z), value(kind, nu + 1, z));
  }
  for (Index at = 0; at + 2 <= order; ++at) {
    const auto k = static_cast<double>(at);
    Complex sum = (k + 1) * (2 * k + 1) * q * f[at + 1] + ((k * k - nu * nu) * q * q + s) * f[at];
    sum += at >= 1 ? 2 * s * q * f[at - 1] : 0;
    sum += at >= 2 ? s * q * q * f[at - 2] : 0;
    f[at + 2] = -sum / ((k + 1) * (k + 2));
  }
  return f;
}

} // namespace

Complex value(Kind kind, double nu, Complex z) {
  if (!is_finite(z)) {
    return not_a_number;
  }
  if (z == 0.0) {
    const bool regular = (kind == Kind::j || kind == Kind::i) && (nu > 0 || nu == std::round(nu));
    return regular ? (nu == 0 ? 1 : 0) : infinity;
  }
  const bool hankel = kind == Kind::hankel1 || kind == Kind::hankel2;
  if (z.imag() < 0) {
    const Kind mirrored = kind == Kind::hankel1 ? Kind::hankel2 : Kind::hankel1;
    return std::conj(value(hankel ? mirrored : kind, nu, std::conj(z)));
  }
  const Complex result = above_the_axis(kind, nu, z).rounded();
  return !hankel && z.imag() == 0 && (z.real() > 0 || is_entire(kind, nu)) ? result.real() : result;
}

Series expand(Kind kind, double nu, Complex z, double scale, Index order) {
  return is_entire(kind, nu) ? by_neighbors(kind, nu, z, scale, order)
                             : by_equation(kind, nu, z, scale, order);
}

} // namespace infgmres::bessel
