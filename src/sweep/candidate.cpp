#include "sweep/candidate.hpp"

#include "linalg/blas_threads.hpp"
#include "sweep/targets.hpp"

#include <utility>

namespace infgmres {
namespace {

constexpr Index most_samples = 5;
constexpr Index most_samples_at_high_rank = 3;
constexpr int most_cures = 40;
constexpr int most_rounds = 4;
// One solve can underestimate the error some hundred times. With more room than that, it will do.
constexpr double safe_margin = 1e-3;
// Below this price, in model seconds, further solves are made for the estimate's own sake.
constexpr double negligible_price = 1e-3;

// A sharp resonance that the basis does not know yet can still make an estimate many times too low.
// The default tolerances leave more room than this by themselves.
constexpr double error_margin = 10;
constexpr double tightest_inner_tolerance = 1e-12;

// A pencil takes as long as some 300 small problems.
constexpr Index least_targets_for_pencil = 300;

// An iteration that stops early leaves out the smooth part of the error, which is most of it. It
// must also get to the residual in the small rows.
double inner_tolerance(Run &run) {
  const double spread = run.inverse.exact() ? 1 : run.space.row_spread(!run.inverse.has_callback());
  return std::clamp(0.1 / spread, tightest_inner_tolerance, 3e-3);
}

double error_floor(const Fit &fit) {
  const std::vector<Estimate> &errors = fit.accuracy.errors;
  return errors.empty() ? 0 : std::ranges::max(errors, {}, &Estimate::floor).floor;
}

} // namespace

Candidate::Candidate(Run &run, const SmallVector &samples, const Prices &prices)
    : run_(run), prices_(prices), goal_(run.goal()), harmless_floor_(0.3 * goal_.error_tolerance) {
  goal_.margin = std::isnan(run.options.error_tolerance) ? 1 : error_margin;
  run.update_model();
  piece_.rank = run.span().model.rank();
  piece_.caution = run.span().caution;
  for (const Index place :
       spread(std::ssize(samples), piece_.rank < 100 ? most_samples : most_samples_at_high_rank)) {
    samples_.push_back(samples[place]);
  }
}

// Where rounding errors seem to spoil x, the fault may be the basis's. It is while cures help. They
// join the piece before its first solves, and its estimate after those.
std::vector<Fit> Candidate::fits_without_blind_spots() {
  GrowingSpan &span = run_.span();
  const bool projected = span.model.has_projection();
  Index &size = rounds_ == 0 ? piece_.rank : piece_.extent;
  double least = infinity;
  for (int cures = 0, futile = 0;; ++cures) {
    const Piece judged =
        rounds_ == 0 ? Piece{0, piece_.rank, projected ? piece_.rank : 0, 0, 1, {}} : piece_;
    std::vector<Fit> fits = fit(samples_, judged, false);
    const auto worst = std::ranges::max_element(fits, {}, error_floor);
    if (!projected || worst == fits.end() || !(error_floor(*worst) > harmless_floor_) ||
        cures == most_cures) {
      return fits;
    }
    futile = error_floor(*worst) < least / 2 ? 0 : futile + 1;
    least = std::min(least, error_floor(*worst));
    if (futile > (least > 0.01 ? 8 : 1)) {
      return fits;
    }
    span.add_images_of_blind_spots(run_.coefficients({&samples_[worst - fits.begin()], 1}).front());
    run_.update_model();
    if (span.model.rank() == std::exchange(size, span.model.rank())) {
      return fits;
    }
  }
}

std::vector<Fit> Candidate::fit(std::span<const Complex> mu, const Piece &piece, bool thorough) {
  const std::vector<Coefficients> values = run_.coefficients(mu);
  const GrowingSpan &span = run_.span();
  const Fitter fitter{span.model, span.outputs(), piece, goal_, run_.options.extraction};
  const double cost = static_cast<double>(mu.size()) * prices_.fit(static_cast<double>(piece.rank));
  spent_ += piece.pencil ? cost / 4 : cost;
  std::vector<Fit> fits(mu.size());
  const BlasThreads serial;
  run_.space.machine.team.deal(std::ssize(mu), static_cast<Index>(2e8 * cost), [&](Index i, int) {
    fits[i] = fitter.fit(mu[i], values[i], thorough);
    if (!span.model.scaled) {
      fits[i].accuracy.norms = norms_of(span.model, fits[i].y);
    }
  });
  return fits;
}

// The right-hand sides are random sums of the samples' residuals, each of about length 1. The
// residuals at all mu span few directions, so these stand for the others too.
void Candidate::solve_for_errors(Index room) {
  const Problem &problem = run_.space.problem;
  const std::vector<Fit> fits = rounds_ == 0
                                    ? fits_without_blind_spots()
                                    : fit(samples_, {0, piece_.extent, 0, 0, 1, {}}, false);
  // Only a floor that the solves have raised is worth further cures.
  for (const Fit &each : fits) {
    harmless_floor_ = std::max(harmless_floor_, 10 * error_floor(each));
  }
  const Index rank = run_.span().model.rank();
  const std::vector<Coefficients> values = run_.coefficients(samples_);
  const bool cheap = prices_.exact && prices_.step(1, static_cast<double>(rank)) < negligible_price;
  const Index wanted = problem.columns() > 1 || run_.span().model.scaled || cheap ? 2 : 1;
  Combination sums = sums_of_residuals(problem, rank, std::min(wanted, room));
  double count = 0;
  for (Index i = 0; i < std::ssize(fits) * problem.columns(); ++i) {
    const Fit &fit = fits[i / problem.columns()];
    const Index column = i % problem.columns();
    const double length = fit.balanced_residuals[column].total();
    for (Index j = 0; j < sums.columns && std::isnormal(length); ++j) {
      const double random = random_number(i, j + 2 * rounds_);
      add_residual(sums, j, (std::copysign(0.5, random) + random) / length,
                   values[i / problem.columns()], fit.y, column);
      ++count;
    }
  }
  const SmallMatrix results = run_.residual_step(sums, INFGMRES_STEP_CHECK, inner_tolerance(run_));
  run_.update_model();
  spent_ += prices_.step(static_cast<double>(sums.columns), static_cast<double>(rank));

  const Index added = results.rows() - rank;
  if (rounds_++ == 0 && count > 0) {
    // Galerkin's condition finds the error within the span, but least squares may overlook it.
    const Index seen = run_.span().model.has_projection() ? rank : 0;
    const SmallMatrix unseen(results.part(seen, results.rows() - seen, 0, results.columns()));
    piece_.leverage = euclidean_norm(unseen.all()) / std::sqrt(count);
  }
  piece_.extent = results.rows();
  if (added == 0 || !cheap || rounds_ > 1) {
    const bool settled = estimate_is_settled(fits_without_blind_spots());
    wants_solves_ = !settled && added > 0 && rounds_ < most_rounds;
  }
}

// True if the errors are far below their bounds, or so far above that more steps must follow.
bool Candidate::estimate_is_settled(std::span<const Fit> fits) const {
  double risk = 0;
  for (const Fit &fit : fits) {
    const Accuracy &accuracy = fit.accuracy;
    for (const Estimate &error : accuracy.errors) {
      risk = std::max(risk, error.misfit / goal_.error_tolerance);
    }
    for (Index place = 0; place < std::ssize(accuracy.output_errors); ++place) {
      const Estimate &error = accuracy.output_errors[place];
      if (error.curable(0)) {
        risk = std::max(risk, goal_.output_shortfall(accuracy, place));
      }
    }
  }
  const auto fails = [](const Fit &fit) { return fit.shortfall.curable > 1; };
  return risk < safe_margin || std::ranges::all_of(fits, fails);
}

void Candidate::describe_center() {
  const Complex *center = run_.inverse.center();
  if (center == nullptr || piece_.extent == 0) {
    return;
  }
  const double response = fit({center, 1}, piece_, false).front().response;
  if (std::isnormal(response)) {
    piece_.center_response = response;
    for (const Complex f : run_.inverse.coefficients()) {
      piece_.center_sizes.push_back(std::abs(f));
    }
  }
}

void Candidate::complete(Index fits) {
  const Model &model = run_.span().model;
  if (model.projection.terms.size() == 2 && piece_.extent > 0 && piece_.rank >= 24 &&
      fits >= least_targets_for_pencil) {
    const BlasThreads serial;
    piece_.pencil =
        diagonalize(model.projection, piece_.rank, piece_.extent, run_.inverse.coefficients());
  }
  describe_center();
}

bool Candidate::confirm(Complex mu) {
  const Fit result = fit({&mu, 1}, true).front();
  const std::vector<Estimate> &estimates = result.accuracy.residuals;
  const Index column =
      std::ranges::max_element(estimates, {}, &Estimate::total) - estimates.begin();
  if (result.rhs_norms[column] == 0 || estimates[column].total() > goal_.tolerance) {
    return true;
  }
  const double residual = run_.span().true_residual(run_.coefficients({&mu, 1}).front(),
                                                    result.y.column(column), column) /
                          result.rhs_norms[column];
  spent_ += prices_.step(0, static_cast<double>(piece_.rank)) / 4;
  if (residual > goal_.tolerance) {
    piece_.caution *= std::clamp(residual / estimates[column].total(), 1.2, 1e6);
    run_.span().caution = piece_.caution;
    return false;
  }
  return true;
}

} // namespace infgmres
