// All six kinds follow from I and K in the right half-plane. There K starts at an order of at most
// 1/2 and is carried up by its recurrence, and I follows from the Wronskian. The formulas are those
// of Temme (J. Comput. Phys. 19, 1975) and of DLMF chapter 10. Long double gives the range that the
// recurrences need, and digits to spare near zeros.
#include "formula/functions/bessel.hpp"

#include <numbers>

namespace infgmres::bessel {
namespace {

using Real = long double;
using Wide = std::complex<Real>;

constexpr Real pi = std::numbers::pi_v<Real>;
constexpr Real negligible = 1e-20L;
constexpr Wide unit(0, 1);

// exp(i pi x), exact at multiples of 1/2.
Wide half_turns(Real x) {
  const Real quarters = std::round(2 * x);
  Wide turn = std::polar<Real>(1, pi * (x - quarters / 2));
  for (int left = (static_cast<int>(std::fmod(quarters, 4)) + 4) % 4; left > 0; --left) {
    turn = {-turn.imag(), turn.real()};
  }
  return turn;
}

// K at an order and at the next.
struct Neighbors {
  Wide lower;
  Wide upper;
};

// (1 / Gamma(1 - nu) - 1 / Gamma(1 + nu)) / (2 nu), which cancels for a small nu.
Real odd_part_of_gamma(Real nu) {
  if (std::abs(nu) > 0.01L) {
    return (1 / std::tgamma(1 - nu) - 1 / std::tgamma(1 + nu)) / (2 * nu);
  }
  const Real s = nu * nu;
  return -std::numbers::egamma_v<Real> +
         s * (0.042002635034095236L + s * (0.04219773455554434L - s * 0.0072189432466631L));
}

// For |nu| <= 1/2 and |w| <= 2: K_nu = sum c_k f_k and K_(nu+1) = 2/w sum c_k (p_k - k f_k).
Neighbors k_by_power_series(Real nu, Wide w) {
  const Wide logarithm = -std::log(w / 2.0L);
  const Wide s = nu * logarithm;
  const Real plus = std::tgamma(1 + nu);
  const Real minus = std::tgamma(1 - nu);
  Wide f = plus * minus *
           (odd_part_of_gamma(nu) * std::cosh(s) +
            (1 / plus + 1 / minus) / 2 * (nu == 0 ? logarithm : std::sinh(s) / nu));
  Wide p = std::exp(s) * plus / 2.0L;
  Wide q = std::exp(-s) * minus / 2.0L;
  Wide c = 1;
  Neighbors sums{f, p};
  for (int step = 1; step <= 16; ++step) { // |c_k| <= 1 / k!, and f_k falls as fast
    const Real k = step;
    f = (k * f + p + q) / (k * k - nu * nu);
    p /= k - nu;
    q /= k + nu;
    c *= w * w / (4 * k);
    sums.lower += c * f;
    sums.upper += c * (p - k * f);
  }
  return {sums.lower, 2.0L * sums.upper / w};
}

// For |nu| <= 1/2 and |w| > 2, by backward recurrence on the ratios of U(nu + 1/2 + k, 2 nu + 1,
// 2w).
Neighbors k_by_recurrence(Real nu, Wide w) {
  const auto a = [nu](Real k) { return (k + 0.5L) * (k + 0.5L) - nu * nu; };
  Wide ratio = 0;
  Wide sum = 1;
  for (int step = 30 + static_cast<int>(600 / std::abs(w)); step >= 1; --step) {
    const Real k = step;
    ratio = 1.0L / (2.0L * (k + w) - a(k) * ratio);
    sum = 1.0L + a(k - 1) / k * ratio * sum;
  }
  const Wide lower = std::sqrt(pi / (2.0L * w)) * std::exp(-w) / sum;
  return {lower, lower * (nu + 0.5L + w - a(0) * ratio) / w};
}

// Here and in the next two, nu >= 0, Re w >= 0 and w is not 0.
Neighbors modified_k(Real nu, Wide w) {
  const auto steps = static_cast<Index>(std::round(nu));
  const Real start = nu - steps;
  Neighbors k = std::abs(w) <= 2 ? k_by_power_series(start, w) : k_by_recurrence(start, w);
  for (Index step = 1; step <= steps; ++step) {
    k = {k.upper, k.lower + 2 * (start + step) / w * k.upper};
  }
  return k;
}

// Hankel's expansion, DLMF 10.40.5.
Wide i_far_out(Real nu, Wide w) {
  Wide growing = 0;
  Wide decaying = 0;
  Wide term = 1;
  for (int k = 1; std::abs(term) > negligible; ++k) {
    growing += k % 2 == 1 ? term : -term;
    decaying += term;
    term *= (4 * nu * nu - (2 * k - 1) * (2 * k - 1)) / (8.0L * k * w);
  }
  const Wide phase = w.imag() == 0 ? 0 : half_turns(w.imag() > 0 ? nu + 0.5L : -nu - 0.5L);
  return (std::exp(w) * growing + phase * std::exp(-w) * decaying) / std::sqrt(2 * pi * w);
}

// I_nu K_(nu+1) + I_(nu+1) K_nu = 1 / w
Wide modified_i(Real nu, Wide w, const Neighbors &k) {
  const Real size = std::abs(w);
  if (size > std::max<Real>(40, nu * nu / 4)) {
    return i_far_out(nu, w);
  }
  if (!std::isfinite(std::abs(k.upper))) {
    return 0;
  }
  Wide ratio = 0; // I_(nu+1) / I_nu
  for (auto step = static_cast<Index>(size + 10 * std::cbrt(size)) + 20; step >= 1; --step) {
    ratio = w / (2 * (nu + step) + w * ratio);
  }
  return 1.0L / (w * (k.upper + ratio * k.lower));
}

// A factor of zero removes its term, even if that has overflowed.
Wide weighted(Wide factor, Wide term) { return factor == 0.0L ? 0 : factor * term; }

// J, Y, H1 or H2 at a z that is not 0.
Wide cylinder(Kind kind, Real nu, Wide z) {
  const bool hankel = kind == Kind::hankel1 || kind == Kind::hankel2;
  if (z.imag() < 0) {
    const Kind mirrored = kind == Kind::hankel1 ? Kind::hankel2 : Kind::hankel1;
    return std::conj(cylinder(hankel ? mirrored : kind, nu, std::conj(z)));
  }
  const Real order = std::abs(nu);
  const Wide w(z.imag(), -z.real());
  const Neighbors k = modified_k(order, w);
  const Wide j = half_turns(order / 2) * modified_i(order, w, k);
  const Wide h1 = 2 / pi * half_turns(-(order + 1) / 2) * k.lower;
  const Wide turn = half_turns(nu < 0 ? order : 0); // the reflection formulas, DLMF 10.4.6 to 8
  if (hankel) {
    return kind == Kind::hankel1 ? turn * h1 : std::conj(turn) * (2.0L * j - h1);
  }
  const Wide y = unit * (j - h1);
  const Wide result = kind == Kind::j ? weighted(turn.real(), j) - weighted(turn.imag(), y)
                                      : weighted(turn.imag(), j) + weighted(turn.real(), y);
  const bool real = z.imag() == 0 && (z.real() > 0 || (kind == Kind::j && nu == std::round(nu)));
  return real ? result.real() : result;
}

// I or K at a z that is not 0, DLMF 10.27.6 and 10.27.8.
Wide modified(Kind kind, Real nu, Wide z) {
  if (z.imag() < 0) {
    return std::conj(modified(kind, nu, std::conj(z)));
  }
  const Wide turned(z.imag(), -z.real());
  const Wide result =
      kind == Kind::i ? half_turns(nu / 2) * cylinder(Kind::j, nu, turned)
                      : pi / 2 * half_turns(-(nu + 1) / 2) * cylinder(Kind::hankel2, nu, turned);
  return z.imag() == 0 && z.real() > 0 ? result.real() : result;
}

bool is_modified(Kind kind) { return kind == Kind::i || kind == Kind::k; }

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
  const Wide point(z.real(), z.imag());
  return Complex(is_modified(kind) ? modified(kind, nu, point) : cylinder(kind, nu, point));
}

Series expand(Kind kind, double nu, Complex z, double scale, Index order) {
  const bool entire = (kind == Kind::j || kind == Kind::i) && nu == std::round(nu);
  return entire ? by_neighbors(kind, nu, z, scale, order) : by_equation(kind, nu, z, scale, order);
}

} // namespace infgmres::bessel
