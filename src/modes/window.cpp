// With T(t) = sum_j T_j t^j, the map v -> [-T_0^-1 sum_j T_j v_(j-1); v_0; v_1; ...] has the
// eigenvalues 1 / t. Arnoldi's method finds the largest first, so that no eigenvalue is missing
// from the disc that reaches to the first Ritz value that has not converged.
#include "modes/window.hpp"

#include "linalg/blas_threads.hpp"
#include "linalg/orthonormal.hpp"

#include <numeric>

namespace infgmres {
namespace {

constexpr Index highest_degree = 24;
constexpr double negligible_tail = 1e-8;
constexpr Index first_steps = 80;
constexpr Index most_steps = 320;
constexpr Index enough_pairs = 10;
constexpr double converged = 1e-8;
// Rounding errors blur eigenvalues that are this many times as far away as the nearest.
constexpr double depth_of_field = 1e6;

LocalSeries convergent_series(const Formulas &formulas, Complex center, double farthest) {
  LocalSeries series(formulas, center, farthest, highest_degree + 8);
  for (int tries = 0; tries < 100 && series.degree(negligible_tail) > highest_degree; ++tries) {
    series = LocalSeries(formulas, center, 0.7 * series.scale, highest_degree + 8);
  }
  return series;
}

class CompanionArnoldi {
public:
  CompanionArnoldi(std::span<const SmallMatrix> terms, const LocalSeries &series, Index degree)
      : terms_(terms), rank_(terms[0].rows()), size_(rank_ * degree),
        weights_(series.coefficients.part(1, degree, 0, std::ssize(terms))),
        lu_(combination(terms, series.values(series.center))), basis_(size_, 1) {
    add_multiple(1 / std::sqrt(static_cast<double>(size_)), random_block(size_, 1).all(),
                 basis_.all());
  }

  [[nodiscard]] bool complete() const { return complete_; }

  void extend_to(Index steps) {
    steps = std::min(steps, size_);
    basis_ = basis_.enlarged(size_, steps + 1);
    hessenberg_ = hessenberg_.enlarged(steps + 1, steps);
    for (; steps_ < steps && !complete_; ++steps_) {
      SmallMatrix w = image(basis_.column(steps_));
      const double before = euclidean_norm(w.all());
      hessenberg_.assign(0, steps_, remove_part_in(basis_.part(0, size_, 0, steps_ + 1), w));
      const double left = euclidean_norm(w.all());
      complete_ = steps_ + 1 == size_ || !(left > 1e-4 * epsilon * before);
      if (!complete_) {
        hessenberg_(steps_ + 1, steps_) = left;
        add_multiple(1 / left, w.all(), basis_.column(steps_ + 1));
      }
    }
  }

  // The eigenpairs in the largest disc |t| < radius <= 1 in which all have converged.
  std::vector<Eigenpair> nearest(double &radius) const {
    radius = 0;
    const auto ritz = eigenpairs(SmallMatrix(hessenberg_.part(0, steps_, 0, steps_)));
    if (!ritz) {
      return {};
    }
    std::vector<Index> order(steps_);
    std::iota(order.begin(), order.end(), 0);
    std::ranges::sort(order, std::greater(), [&](Index i) { return std::abs(ritz->values[i]); });
    radius = std::min(1.0, depth_of_field / std::abs(ritz->values[order[0]]));
    std::vector<Eigenpair> pairs;
    for (const Index i : order) {
      const double distance = 1 / std::abs(ritz->values[i]);
      const Complex residual = hessenberg_(steps_, steps_ - 1) * ritz->vectors(steps_ - 1, i);
      if (distance >= radius || std::abs(residual) * distance > converged) {
        radius = std::min(radius, distance);
        break;
      }
      pairs.push_back({1.0 / ritz->values[i], product(basis_.part(0, rank_, 0, steps_),
                                                      ritz->vectors.part(0, steps_, i, 1))});
    }
    return pairs;
  }

private:
  [[nodiscard]] SmallMatrix image(std::span<const Complex> v) const {
    const SmallMatrix mixed = product({v.data(), rank_, weights_.rows(), rank_}, weights_);
    SmallMatrix w(size_, 1);
    for (Index k = 0; k < mixed.columns(); ++k) {
      add_product(-1, terms_[k], mixed.part(0, rank_, k, 1), w);
    }
    lu_.solve(w);
    std::ranges::copy(v.first(size_ - rank_), w.all().begin() + rank_);
    return w;
  }

  std::span<const SmallMatrix> terms_;
  Index rank_;
  Index size_;
  SmallMatrix weights_; // the series from order 1 on
  DenseLu lu_;
  SmallMatrix basis_;
  SmallMatrix hessenberg_;
  Index steps_ = 0;
  bool complete_ = false;
};

} // namespace

LocalSeries::LocalSeries(const Formulas &formulas, Complex about, double radius, Index order)
    : center(about), scale(radius), coefficients(order + 1, std::ssize(formulas.terms)) {
  for (Index k = 0; k < coefficients.columns(); ++k) {
    std::ranges::copy(formulas.terms[k].series(center, scale, order),
                      coefficients.column(k).begin());
  }
}

SmallVector LocalSeries::values(Complex mu) const {
  SmallVector f(coefficients.columns());
  for (Index k = 0; k < std::ssize(f); ++k) {
    for (Index j = coefficients.rows() - 1; j >= 0; --j) {
      f[k] = f[k] * ((mu - center) / scale) + coefficients(j, k);
    }
  }
  return f;
}

SmallVector LocalSeries::slopes(Complex mu) const {
  SmallVector f(coefficients.columns());
  for (Index k = 0; k < std::ssize(f); ++k) {
    for (Index j = coefficients.rows() - 1; j > 0; --j) {
      f[k] = f[k] * ((mu - center) / scale) + coefficients(j, k) * (static_cast<double>(j) / scale);
    }
  }
  return f;
}

Index LocalSeries::degree(double negligible) const {
  if (!all_finite(coefficients.all())) {
    return coefficients.rows();
  }
  Index degree = 1;
  for (Index k = 0; k < coefficients.columns(); ++k) {
    const double bound = negligible * euclidean_norm(coefficients.column(k));
    for (Index j = degree + 1; j < coefficients.rows(); ++j) {
      degree = std::abs(coefficients(j, k)) > bound ? j : degree;
    }
  }
  return degree;
}

Window::Window(std::span<const SmallMatrix> terms, const Formulas &formulas, Complex center,
               double farthest)
    : series(convergent_series(formulas, center, farthest)) {
  if (series.degree(negligible_tail) > highest_degree) {
    return;
  }
  const BlasThreads serial;
  CompanionArnoldi arnoldi(terms, series, std::min(series.degree(epsilon), highest_degree));
  double radius = 0;
  for (Index steps = first_steps; steps <= most_steps; steps *= 2) {
    arnoldi.extend_to(steps);
    pairs = arnoldi.nearest(radius);
    if (arnoldi.complete() || radius == 1 || std::ssize(pairs) >= enough_pairs) {
      break;
    }
  }
  // Half of the chord at the distance of the nearest eigenvalue, so that those behind it fit too.
  const double nearest = pairs.empty() ? 0 : std::abs(pairs[0].value);
  width = series.scale * std::max(std::sqrt(radius * radius - nearest * nearest) / 2, radius / 8);
  for (Eigenpair &pair : pairs) {
    pair.value = center + series.scale * pair.value;
  }
}

bool Window::covers(const Formulas &formulas, Complex mu) const {
  if (!(std::abs(mu - series.center) < width)) {
    return false;
  }
  // A table or a kink leaves the series without notice.
  const SmallVector expected = series.values(mu);
  for (Index k = 0; k < std::ssize(expected); ++k) {
    const Complex value = formulas.terms[k].value(mu);
    const double size = std::abs(value) + std::abs(series.coefficients(0, k));
    if (std::abs(value - expected[k]) > 1e-4 * size) {
      return false;
    }
  }
  return true;
}

} // namespace infgmres
