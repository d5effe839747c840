// Chebyshev interpolation on ever shorter stretches, until the coefficients fall off.
#include "formula/functions/local_fit.hpp"

#include <algorithm>
#include <numbers>
#include <utility>

namespace infgmres {
namespace {

constexpr int node_count = 16;
constexpr int most_stretches = 14;
constexpr double converged = 1e-11;
constexpr double usable = 1e-6;

// sum c_k T_k(x), with x from -1 to 1 on the stretch.
struct Interpolant {
  Series c;
  double half_width = 0;       // in t
  double roughness = infinity; // the last coefficients beyond rounding, over the largest but c_0
};

struct Line {
  const std::function<Complex(Complex)> &f;
  Complex z;
  Complex step;

  // On the stretch around t = side half_width, for a side of -1, 0 or 1.
  [[nodiscard]] Interpolant interpolate(int side, double half_width) const {
    Series c(node_count);
    double largest = 0;
    for (int node = 0; node < node_count; ++node) {
      const double angle = std::numbers::pi * (node + 0.5) / node_count;
      const Complex value = f(z + half_width * (side + std::cos(angle)) * step);
      if (!is_finite(value)) {
        return {};
      }
      largest = std::max(largest, std::abs(value));
      for (int k = 0; k < node_count; ++k) {
        c[k] += value * ((k == 0 ? 1.0 : 2.0) / node_count * std::cos(k * angle));
      }
    }
    const auto size_from = [&](int first) {
      return std::abs(*std::ranges::max_element(c.begin() + first, c.end(), {},
                                                [](Complex x) { return std::abs(x); }));
    };
    const double variation = size_from(1);
    const double tail = size_from(node_count - 3);
    const double rounding =
        16 * epsilon * (largest + variation * std::abs(z) / (half_width * std::abs(step)));
    while (c.size() > 1 && std::abs(c.back()) <= std::max(tail, rounding)) {
      c.pop_back();
    }
    return {c, half_width, tail <= rounding ? 0 : tail / variation};
  }

  [[nodiscard]] Interpolant smoothest(int side) const {
    Interpolant best;
    double half_width = 0.125;
    for (int stretch = 0; stretch < most_stretches && best.roughness > converged; ++stretch) {
      if (Interpolant next = interpolate(side, half_width); next.roughness < best.roughness) {
        best = std::move(next);
      }
      half_width /= 4;
      if (half_width * std::abs(step) < 1e-7 * std::abs(z)) {
        break;
      }
    }
    return best;
  }
};

// Clenshaw's recurrence on polynomials, for x = t / half_width - side.
Series in_powers(const Interpolant &fit, int side, Complex direction) {
  const TaylorArithmetic arithmetic(node_count);
  const Series x{-1.0 * side, std::conj(direction) / fit.half_width};
  Series next{0};
  Series after{0};
  for (Index k = std::ssize(fit.c) - 1; k >= 0; --k) {
    Series sum = arithmetic.multiply(arithmetic.multiply({k == 0 ? 1.0 : 2.0}, x), next);
    sum = TaylorArithmetic::add(std::move(sum), TaylorArithmetic::negate(after));
    sum[0] += fit.c[k];
    after = std::exchange(next, std::move(sum));
  }
  next.resize(fit.c.size());
  return next;
}

} // namespace

LocalFit fit_locally(const std::function<Complex(Complex)> &f, Complex z, Complex value_at_z,
                     double scale, Complex direction) {
  const Line line{f, z, scale * direction};
  LocalFit rough{{value_at_z}};
  double least_roughness = 0.1;
  for (const int side : {0, 1, -1}) {
    const Interpolant fit = line.smoothest(side);
    if (fit.roughness >= least_roughness) {
      continue;
    }
    Series series = in_powers(fit, side, direction);
    // One side has its own limit, which shows a jump.
    if (side == 0 || fit.roughness > usable) {
      series[0] = value_at_z;
    }
    if (fit.roughness <= usable) {
      return {series, true};
    }
    rough.series = series;
    least_roughness = fit.roughness;
  }
  return rough;
}

} // namespace infgmres
