#include "sweep/candidate.hpp"

#include "base/hash.hpp"
#include "linalg/blas_threads.hpp"
#include "solution/error_estimate.hpp"
#include "sweep/blind_spot.hpp"

namespace infgmres {
namespace {

constexpr Index most_samples = 5;
constexpr Index most_samples_at_high_rank = 3;
constexpr int most_cures = 40;
constexpr int most_rounds = 4;
constexpr Index least_error_vectors = 3; // of a sound estimate
// Below this price, in model seconds, solves are made for the estimate's own sake.
constexpr double negligible_price = 1e-3;
// What a diagonalization costs in small problems, with definite terms and without.
constexpr double fits_for_definite = 25;
constexpr double fits_for_general = 300;

// An iteration that stops early leaves out the smooth part of the error, which is most of it. It
// must also get to the residual in the small rows.
double inner_tolerance(Builder &builder) {
  const Inverse &inverse = builder.inverse;
  const double spread =
      inverse.traits().accurate ? 1 : builder.space.scaling.row_spread(!inverse.has_callback());
  return std::clamp(0.1 / spread, 1e-12, 3e-3);
}

// The largest error of one right-hand side that steps can remove, over its bound.
double risk_of(const Accuracy &accuracy, Index column, const Goal &goal) {
  double risk = goal.bounds_x ? accuracy.errors[column].misfit / goal.error_tolerance : 0;
  const Index outputs = accuracy.outputs.rows();
  for (Index place = column * outputs; place < (column + 1) * outputs; ++place) {
    if (accuracy.output_errors[place].curable(0)) {
      risk = std::max(risk, goal.output_shortfall(accuracy, place));
    }
  }
  return accuracy.slope && !accuracy.slope->errors.empty()
             ? std::max(risk, risk_of(*accuracy.slope, column, goal))
             : risk;
}

} // namespace

Candidate::Candidate(Builder &builder, const SmallVector &samples, Index rank, const Prices &prices)
    : builder_(builder), prices_(prices),
      goal_(goal_with_margin(builder)), piece_{0, rank, builder.span().model().rank(),
                                               builder.span().caution},
      harmless_floor_(0.3 * goal_.error_tolerance) {
  for (const Index place :
       spread(std::ssize(samples), rank < 100 ? most_samples : most_samples_at_high_rank)) {
    samples_.push_back(samples[place]);
  }
  doubtful_.assign(samples_.size() * builder.space.problem.columns(), 1);
  piece_.guarded = builder.span().guarded;
  piece_.center_response = response_at_center(builder);
  if (builder.span().products() == Precision::extended) {
    piece_.rank = piece_.extent; // only solves with its residuals show errors below the usual floor
  } else if (piece_.extent > rank) {
    const std::vector<Fit> fits = fit(piece_, samples_, false);
    if (std::ranges::any_of(fits, [&](const Fit &fit) { return harmful_floor(fit) > 0; })) {
      piece_.rank = piece_.extent; // it may need cures, which must join it
    } else {
      review(fits);
    }
  }
}

std::vector<Fit> Candidate::fit(const Piece &piece, std::span<const Complex> mu, bool thorough) {
  spent_ += static_cast<double>(mu.size()) * price_of_fit(piece.rank) / (piece.pencil ? 4 : 1);
  return builder_.fit(piece, goal_, mu, thorough);
}

// The floor of the error of x, if it is in the way; otherwise 0.
double Candidate::harmful_floor(const Fit &fit) const {
  const std::vector<Estimate> &errors = fit.accuracy.errors;
  const double floor = errors.empty() ? 0 : std::ranges::max(errors, {}, &Estimate::floor).floor;
  return floor > harmless_floor_ && (goal_.bounds_x || !fit.shortfall.met()) ? floor : 0;
}

// Where rounding errors seem to spoil x, the fault may be the basis's. It is while cures help. They
// join the piece at first, and its error vectors once it has those.
std::vector<Fit> Candidate::fits_without_blind_spots(bool first) {
  double least = infinity;
  for (int cures = 0, futile = 0;; ++cures) {
    piece_.extent = builder_.span().basis.rank();
    piece_.rank = first ? piece_.extent : piece_.rank;
    std::vector<Fit> fits = fit(piece_, samples_, false);
    const auto worst =
        std::ranges::max_element(fits, {}, [&](const Fit &fit) { return harmful_floor(fit); });
    const double floor = worst == fits.end() ? 0 : harmful_floor(*worst);
    futile = floor < least / 2 ? 0 : futile + 1;
    least = std::min(least, floor);
    if (floor == 0 || !builder_.span().has_projection() || cures == most_cures ||
        futile > (least > 0.01 ? 8 : 1) ||
        !add_image_of_blind_spot(
            builder_.span(), builder_.coefficients({&samples_[worst - fits.begin()], 1}).front())) {
      // Only a floor that solves have raised is worth further cures.
      harmless_floor_ = std::max(harmless_floor_, 10 * floor);
      return fits;
    }
  }
}

// The right-hand sides are random sums of the doubtful residuals, each of about length 1. The
// residuals at all mu span few directions, so these stand for the others too.
void Candidate::solve_for_errors(Index room) {
  const Problem &problem = builder_.space.problem;
  const Index columns = problem.columns();
  const bool first = rounds_ == 0 && piece_.rank == piece_.extent;
  const std::vector<Fit> fits =
      first ? fits_without_blind_spots(true) : fit({0, piece_.extent}, samples_, false);
  const Index rank = piece_.extent;
  const std::vector<Coefficients> values = builder_.coefficients(samples_);
  // A first look needs few. If that leaves doubt, each right-hand side may have its own residual.
  const std::span<const ArnoldiFactors> runs = builder_.current_runs();
  const Index independent = runs.size() == 1 ? std::min(runs.front().width, columns) : columns;
  const Index wanted =
      (first && builder_.span().products() == Precision::working) || !prices_.accurate
          ? std::min<Index>(columns, 2)
          : std::clamp<Index>(std::ranges::count(doubtful_, 1), 1, std::max<Index>(independent, 2));
  Combination sums =
      sums_of_residuals(problem, rank, std::min({wanted, room, Builder::widest_step}));
  for (Index i = 0; i < std::ssize(doubtful_); ++i) {
    const Fit &fit = fits[i / columns];
    const double length = fit.balanced_residuals[i % columns].total();
    for (Index j = 0; j < sums.columns && doubtful_[i] != 0 && std::isnormal(length); ++j) {
      const double random = random_number(i, j + Builder::widest_step * rounds_);
      add_residual(sums, j, (std::copysign(0.5, random) + random) / length, values[i / columns],
                   fit.y, i % columns);
    }
  }
  builder_.residual_step(sums, INFGMRES_STEP_CHECK, inner_tolerance(builder_));
  spent_ += prices_.step(static_cast<double>(sums.columns), static_cast<double>(rank));
  const bool added = builder_.span().basis.rank() > rank;
  review(fits_without_blind_spots(false));
  wants_solves_ = wants_solves_ && added && ++rounds_ < most_rounds;
}

// More solves are wanted where an estimate that is not sound might decide, unless the errors are so
// large that more steps must follow anyway.
void Candidate::review(std::span<const Fit> fits) {
  const Index columns = builder_.space.problem.columns();
  const bool cheap =
      prices_.accurate && prices_.step(1, static_cast<double>(piece_.rank)) < negligible_price;
  const bool few = piece_.extent - piece_.rank < least_error_vectors;
  for (Index i = 0; i < std::ssize(doubtful_); ++i) {
    const Fit &fit = fits[i / columns];
    doubtful_[i] = static_cast<char>(
        !fit.unexplained.empty() && (few || fit.unexplained[i % columns] > most_unexplained) &&
        (cheap || !(risk_of(fit.accuracy, i % columns, goal_) < safe_share)));
  }
  wants_solves_ =
      std::ranges::count(doubtful_, 1) > 0 &&
      !std::ranges::all_of(fits, [](const Fit &fit) { return fit.shortfall.curable > 10; });
}

bool Candidate::diagonalize_for(double cost) {
  const Model &model = builder_.span().model();
  const double fits = cost / price_of_fit(piece_.rank);
  if (model.projection.terms.size() == 2 && piece_.extent > 0 && piece_.rank >= 24 &&
      fits >= 2 * fits_for_definite) {
    const BlasThreads serial;
    piece_.pencil = diagonalize(model, piece_.rank, piece_.extent, builder_.inverse.coefficients(),
                                fits < fits_for_general);
  }
  return piece_.pencil != nullptr;
}

bool Candidate::confirm(const Piece &piece, Complex mu) {
  const Fit result = fit(piece, {&mu, 1}, true).front();
  const std::vector<Estimate> &estimates = result.accuracy.residuals;
  const Index column =
      std::ranges::max_element(estimates, {}, &Estimate::total) - estimates.begin();
  if (result.rhs_norms[column] == 0 || estimates[column].total() > goal_.tolerance) {
    return true;
  }
  const double residual = builder_.span().true_residual(builder_.coefficients({&mu, 1}).front(),
                                                        result.y.column(column), column) /
                          result.rhs_norms[column];
  spent_ += prices_.step(0, static_cast<double>(piece.rank)) / 4;
  if (residual > goal_.tolerance) {
    builder_.span().caution *= std::clamp(residual / estimates[column].total(), 1.2, 1e6);
    return false;
  }
  return true;
}

} // namespace infgmres
