#include "sweep/check.hpp"

#include "linalg/blas_threads.hpp"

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

constexpr Index batch_size = 256;
constexpr Index most_confirmations = 16;
constexpr int most_futile_checks = 4;

// A pencil takes as long as some 300 small problems.
constexpr Index least_targets_for_pencil = 300;

// An iteration that stops early leaves out the smooth part of the error, which is most of it. It
// must also get to the residual in the small rows.
double inner_tolerance(Run &run) {
  const double spread = run.inverse.exact() ? 1 : run.space.row_spread(!run.inverse.has_callback());
  return std::min(0.1 / spread, 3e-3);
}

} // namespace

Check::Check(Run &run, const SmallVector &samples, const Prices &prices)
    : run_(run), prices_(prices), goal_(run.goal()) {
  goal_.margin = std::isnan(run.options.error_tolerance) ? 1 : error_margin;
  run.update_model();
  piece_.rank = run.span().model.rank();
  piece_.caution = run.span().caution;
  for (const Index place :
       spread(std::ssize(samples), piece_.rank < 100 ? most_samples : most_samples_at_high_rank)) {
    samples_.push_back(samples[place]);
  }
}

// Where rounding errors seem to spoil x, the fault may be the basis's. It is while cures help.
std::vector<Fit> Check::fits_without_blind_spots() {
  GrowingSpan &span = run_.span();
  const bool projected = span.model.has_projection();
  const auto floor = [](const Fit &each) {
    const std::vector<Estimate> &errors = each.accuracy.errors;
    return errors.empty() ? 0 : std::ranges::max(errors, {}, &Estimate::floor).floor;
  };
  double least = infinity;
  for (int cures = 0, futile = 0;; ++cures) {
    std::vector<Fit> fits =
        fit(samples_, {0, piece_.rank, projected ? piece_.rank : 0, 0, 1, {}}, false);
    const auto worst = std::ranges::max_element(fits, {}, floor);
    if (worst == fits.end() || !(floor(*worst) > 0.3 * goal_.error_tolerance) ||
        cures == most_cures) {
      return fits;
    }
    futile = floor(*worst) < least / 2 ? 0 : futile + 1;
    least = std::min(least, floor(*worst));
    if (futile > (least > 0.01 ? 8 : 1)) {
      return fits;
    }
    span.add_images_of_blind_spots(run_.coefficients({&samples_[worst - fits.begin()], 1}).front());
    run_.update_model();
    if (span.model.rank() == piece_.rank) {
      return fits;
    }
    piece_.rank = span.model.rank();
  }
}

std::vector<Fit> Check::fit(std::span<const Complex> mu, const Piece &piece, bool thorough) {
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
void Check::solve_for_errors(Index room) {
  const Problem &problem = run_.space.problem;
  const std::vector<Fit> fits = rounds_ == 0
                                    ? fits_without_blind_spots()
                                    : fit(samples_, {0, piece_.extent, 0, 0, 1, {}}, false);
  const Index rank = run_.span().model.rank();
  const std::vector<Coefficients> values = run_.coefficients(samples_);
  const double price = prices_.step(1, static_cast<double>(rank));
  const Index wanted = problem.columns() > 1 || run_.span().model.scaled ||
                               (prices_.exact && price < negligible_price)
                           ? 2
                           : 1;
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
  const double tolerance = inner_tolerance(run_);
  // Where no iteration gets that far, the rows still bound the error from below.
  const double in_rows = rounds_ == 0 && tolerance < tightest_inner_tolerance
                             ? run_.space.norm_over_row_sizes(sums, run_.span().basis.matrix())
                             : 0;
  const SmallMatrix results =
      run_.residual_step(sums, INFGMRES_STEP_CHECK, std::max(tolerance, tightest_inner_tolerance));
  run_.update_model();
  spent_ += prices_.step(static_cast<double>(sums.columns), static_cast<double>(rank));

  const Index added = results.rows() - rank;
  if (rounds_++ == 0 && count > 0) {
    // Galerkin's condition finds the error within the span, but least squares may overlook it.
    const Index seen = run_.span().model.has_projection() ? rank : 0;
    const SmallMatrix unseen(results.part(seen, results.rows() - seen, 0, results.columns()));
    piece_.leverage = std::max(euclidean_norm(unseen.all()), in_rows) / std::sqrt(count);
  }
  piece_.extent = results.rows();
  wants_solves_ = added > 0 && rounds_ < most_rounds &&
                  ((prices_.exact && price < negligible_price && rounds_ < 2) ||
                   !estimate_is_settled(fit(samples_, piece_, false)));
}

// True if the errors are far below their bounds, or so far above that more steps must follow.
bool Check::estimate_is_settled(std::span<const Fit> fits) const {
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

// Returns whether any of them needs no more steps.
bool Check::judge_all(std::span<const Complex> mu, std::vector<Judged> &judged) {
  bool any = false;
  for (Index first = 0; first < std::ssize(mu); first += batch_size) {
    const std::span batch = mu.subspan(first, std::min(batch_size, std::ssize(mu) - first));
    std::vector<Fit> fits = fit(batch, piece_, false);
    // Least squares saves the few at which Galerkin's residual has a peak.
    std::vector<Index> near_misses;
    SmallVector again;
    for (Index i = 0; i < std::ssize(fits); ++i) {
      const double curable = fits[i].shortfall.curable;
      if (fits[i].galerkin && curable > 0 &&
          (prices_.fit(static_cast<double>(piece_.rank)) < 1e-4 ||
           (curable < 10 && 32 * std::ssize(again) < std::ssize(batch) - 16))) {
        near_misses.push_back(i);
        again.push_back(batch[i]);
      }
    }
    std::vector<Fit> better = fit(again, piece_, true);
    for (std::size_t i = 0; i < better.size(); ++i) {
      fits[near_misses[i]] = std::move(better[i]);
    }
    for (std::size_t i = 0; i < batch.size(); ++i) {
      any = any || fits[i].shortfall.curable == 0;
      const Finding finding(fits[i].accuracy, goal_);
      judged.push_back(
          {batch[i], finding,
           std::make_shared<PointValue>(PointValue{false, {}, std::move(fits[i].accuracy)})});
    }
  }
  return any;
}

void Check::judge_while_passing(const SmallVector &mu, std::vector<Judged> &judged) {
  Index count = 2;
  for (Index first = 0; first < std::ssize(mu); first += count) {
    count = std::min(std::max<Index>(first / 4 * 2, 2), std::ssize(mu) - first);
    if (!judge_all(std::span(mu).subspan(first, count), judged)) {
      return;
    }
  }
}

// Forms the true residual at the worst target that has passed, and at more of them where rounding
// errors, which are only known roughly, could matter. If an estimate was too low, all are raised.
bool Check::confirm(std::span<const Judged> judged) {
  std::vector<const Judged *> passed;
  for (const Judged &each : judged) {
    if (goal_.bounds_residual && each.finding.shortfall.residual <= 1) {
      passed.push_back(&each);
    }
  }
  const auto risk = [](const Judged *each) {
    return each->finding.residual.misfit + 4 * each->finding.residual.floor;
  };
  std::ranges::stable_sort(passed, std::greater(), risk);
  for (Index i = 0; i < std::min<Index>(most_confirmations, std::ssize(passed)); ++i) {
    if (i > 0 && risk(passed[i]) <= goal_.tolerance) {
      break;
    }
    const std::span mu(&passed[i]->mu, 1);
    const Fit result = fit(mu, piece_, true).front();
    const std::vector<Estimate> &estimates = result.accuracy.residuals;
    const Index column =
        std::ranges::max_element(estimates, {}, &Estimate::total) - estimates.begin();
    if (result.rhs_norms[column] == 0 || estimates[column].total() > goal_.tolerance) {
      continue;
    }
    const double residual =
        run_.span().true_residual(run_.coefficients(mu).front(), result.y.column(column), column) /
        result.rhs_norms[column];
    spent_ += prices_.step(0, static_cast<double>(piece_.rank)) / 4;
    if (residual > goal_.tolerance) {
      piece_.caution *= std::clamp(residual / estimates[column].total(), 1.2, 1e6);
      run_.span().caution = piece_.caution;
      return false;
    }
  }
  return true;
}

void Check::describe_center() {
  const Complex *center = run_.inverse.center();
  if (center == nullptr || piece_.extent == 0) {
    return;
  }
  const Fit at_center = fit({center, 1}, piece_, false).front();
  // What an inexact solver leaves there is what it finds hardest, and may be unlike the samples.
  for (Index j = 0; j < at_center.y.columns() && !run_.span().model.has_projection(); ++j) {
    const Estimate &residual = at_center.balanced_residuals[j];
    const double error = at_center.accuracy.errors[j].misfit * at_center.accuracy.norms[j];
    if (residual.curable(0) && is_finite(error / residual.misfit)) {
      piece_.leverage = std::max(piece_.leverage, error / residual.misfit);
    }
  }
  if (std::isnormal(at_center.response)) {
    piece_.center_response = at_center.response;
    for (const Complex f : run_.inverse.coefficients()) {
      piece_.center_sizes.push_back(std::abs(f));
    }
  }
}

void Check::judge(Band &band, std::span<const Index> due, Range bounds) {
  const SmallVector inside = band.values(due);
  // Each run of open targets beside those is walked from that side.
  std::vector<SmallVector> walks;
  std::vector<char> open = band.open_flags();
  for (const Index position : due) {
    open[position] = 0;
  }
  for (const Index position : due) {
    for (const Index step : {-1, 1}) {
      SmallVector walk;
      for (Index i = position + step; i >= bounds.first && i <= bounds.last && open[i] != 0;
           i += step) {
        walk.push_back(band[i].mu);
        open[i] = 0;
      }
      if (!walk.empty()) {
        walks.push_back(std::move(walk));
      }
    }
  }

  const Model &model = run_.span().model;
  if (model.projection.terms.size() == 2 && piece_.extent > 0 && piece_.rank >= 24 &&
      std::ssize(inside) >= least_targets_for_pencil) {
    const BlasThreads serial;
    piece_.pencil =
        diagonalize(model.projection, piece_.rank, piece_.extent, run_.inverse.coefficients());
  }

  describe_center();
  std::vector<Judged> judged;
  do {
    judged.clear();
    judge_all(inside, judged);
    for (const SmallVector &walk : walks) {
      judge_while_passing(walk, judged);
    }
  } while (!confirm(judged));

  while (!judged.empty()) {
    for (const Judged &each : judged) {
      record(band, each, std::ranges::binary_search(inside, each.mu, precedes));
    }
    judged.clear();
    judge_all(band.values(band.refine(goal_.bounds_residual ? goal_.tolerance : 0)), judged);
  }
}

void Check::record(Band &band, const Judged &judged, bool due) {
  const Index position = band.position(judged.mu);
  Target &target = band[position];
  const Finding &finding = judged.finding;
  const Shortfall &shortfall = finding.shortfall;
  if (finding.residual.curable(0) && shortfall.error > 0 && is_finite(shortfall.error)) {
    sufficient_residuals_.push_back(finding.residual.misfit / (goal_.margin * shortfall.error));
  }
  if (shortfall.curable > 0) {
    target.residual_goal =
        std::min(target.residual_goal, 0.4 * ratio(finding.residual.total(), shortfall.curable));
    const bool futile = !(shortfall.curable < 0.7 * target.finding.shortfall.curable);
    if (due) {
      target.futile_checks = futile ? target.futile_checks + 1 : 0;
    }
  }
  // What was found earlier stays where it is better, and that piece goes on serving the target.
  if (shortfall.met() || (!target.served && !target.finding.shortfall.better_than(shortfall))) {
    // An evaluation looks further where steps could do better, and may then return another x~.
    run_.archive.anchor(target.mu, keep_piece(), shortfall.curable == 0 ? judged.value : nullptr);
    target.finding = finding;
  }
  if (shortfall.curable == 0) {
    band.give_up(position, shortfall.met() ? Verdict::met : Verdict::rounding_floor);
  } else if (target.futile_checks >= most_futile_checks) {
    band.give_up(position, Verdict::stalled);
  }
}

Index Check::keep_piece() {
  if (!number_) {
    number_ = run_.archive.add_piece(piece_);
  }
  return *number_;
}

double Check::residual_goal() const {
  std::vector<double> sorted = sufficient_residuals_;
  std::ranges::sort(sorted);
  return sorted.empty() ? infinity : 0.5 * sorted[sorted.size() / 10];
}

} // namespace infgmres
