#include "sweep/monitors.hpp"

#include "linalg/blas_threads.hpp"
#include "sweep/sharp_modes.hpp"

namespace infgmres {
namespace {

// Steps go on until the estimate is this far below error_tolerance. The default tolerances leave
// more room than that by themselves.
constexpr double error_margin = 5;
// Between the monitors there are peaks: so much lower they aim. Least squares has none.
constexpr double error_share = 0.5;
constexpr double projected_share = 0.3;
constexpr double least_squares_share = 0.8;
// An error estimate of Inf asks for a residual of 0, but the digits to go must be finite.
constexpr double least_goal = 1e-100;

// Evenly spread ones, and others ever farther from the center, which show that steps gain while
// those are out of reach. A center that is alone in its span may reach only its neighbors.
std::vector<Index> choose_monitors(Index count, Index even, Index center, bool alone) {
  std::vector<Index> places = spread(count, even);
  if (count > 0) {
    places.push_back(std::min(center, count - 1));
  }
  for (Index distance = alone ? 2 : 16; distance * even < 2 * count; distance *= 2) {
    places.push_back(std::max<Index>(center - distance, 0));
    places.push_back(std::min(center + distance - 1, count - 1));
  }
  std::ranges::sort(places);
  places.erase(std::unique(places.begin(), places.end()), places.end());
  return places;
}

// Even the least miss counts.
double digits_of(double over) { return std::log10(std::max(over, 1.01)); }

} // namespace

Goal goal_with_margin(const Builder &builder) {
  Goal goal = builder.goal();
  const bool by_default = std::isnan(builder.options.error_tolerance) && goal.bounds_residual;
  goal.margin = by_default ? 1 : error_margin;
  return goal;
}

double response_at_center(Builder &builder) {
  const Complex *center = builder.inverse.center();
  const Index rank = builder.span().basis.rank();
  const double response =
      center != nullptr ? builder.fit({0, rank, rank}, builder.goal(), {center, 1}).front().response
                        : 0;
  return std::isnormal(response) ? response : 0;
}

Monitors::Monitors(Builder &builder, const TargetTable &table, std::span<const Index> open,
                   Index even, bool alone)
    : builder_(&builder) {
  const Options &options = builder.options;
  follow_errors_ = builder.inverse.traits().accurate && !options.bounds_residual() &&
                   options.extraction != Extraction::gmres;
  const double share = builder.span().has_projection() ? projected_share : least_squares_share;
  const double goal = options.bounds_residual()
                          ? share * options.tolerance
                          : std::min(options.error_bound(), builder.goal().residual_bound()) / 2;

  const Index count = std::ssize(open);
  const Index center =
      std::ranges::lower_bound(open, table.position(builder.expansion()->center)) - open.begin();
  const std::vector<Index> places = choose_monitors(count, even, center, alone);
  SmallVector mu;
  for (const Index place : places) {
    mu.push_back(table[open[place]].mu);
  }
  std::vector<Coefficients> values = builder.coefficients(mu);
  for (Index i = 0; i < std::ssize(places); ++i) {
    const Index before = i > 0 ? places[i - 1] : -1 - places[i];
    const Index after = i + 1 < std::ssize(places) ? places[i + 1] : 2 * count - 1 - places[i];
    monitors_.push_back(
        {mu[i], std::move(values[i]), static_cast<double>(after - before) / 2,
         std::clamp(table[open[places[i]]].residual_goal, least_goal, std::max(goal, least_goal))});
    monitors_.back().random_excess = builder.span().guarded ? infinity : 0;
  }
}

Fit Monitors::fit_residual(const Monitor &monitor, bool thorough) const {
  const Piece piece{0, model_->rank(), 0, builder_->span().caution};
  Goal goal;
  goal.tolerance = follow_errors_ ? least_goal : monitor.residual_goal;
  return Fitter{*model_, {}, piece, goal, builder_->options.extraction}.fit(
      monitor.mu, monitor.values, thorough && !follow_errors_);
}

void Monitors::look_at_residual(Monitor &monitor, bool thorough) const {
  const Fit fit = fit_residual(monitor, thorough);
  const Accuracy &accuracy = fit.accuracy;
  const double goal = monitor.residual_goal;
  double excess = 0;
  for (std::size_t j = 0; j < accuracy.residuals.size(); ++j) {
    const Estimate &residual = accuracy.residuals[j];
    if (residual.total() > goal && residual.curable(goal)) {
      excess += digits_of(std::min(residual.total(), accuracy.blanks[j]) / goal) /
                static_cast<double>(accuracy.residuals.size());
    }
  }
  monitor.digits = std::max(std::log10(std::ranges::max(accuracy.blanks) / goal), 1.0);
  monitor.excess = std::min(monitor.excess, excess);
  monitor.residual = accuracy.worst_residual();
  monitor.urgency = fit.shortfall.curable;
  monitor.rank = monitor.extent = model_->rank();
}

void Monitors::look_at_errors(Monitor &monitor, const Goal &goal) const {
  const Subspace &span = builder_->span();
  const Piece piece{0, span.rank_before_round, model_->rank(), span.caution,
                    1, center_response_,       span.guarded};
  const Fit fit = Fitter{*model_, span.outputs(), piece, goal, builder_->options.extraction}.fit(
      monitor.mu, monitor.values, false);
  // A small output has no right digit for long, while x shows that the steps are not in vain.
  const double most = goal.margin / goal.error_tolerance;
  const double of_x = most * std::min(fit.accuracy.worst_error(), 1.0);
  const double of_all = std::min(fit.shortfall.curable, most);
  monitor.digits = std::log10(most);
  monitor.excess =
      std::min(monitor.excess,
               of_all == 0 ? 0 : (digits_of(of_all) + digits_of(std::min(of_x, of_all))) / 2);
  monitor.residual = fit.accuracy.worst_residual();
  monitor.urgency = fit.shortfall.curable;
  monitor.needed_error = std::min(ratio(of_x, fit.shortfall.curable), 1.0) / most;
  monitor.rank = piece.rank;
  monitor.extent = piece.extent;
}

double Monitors::look(bool thorough) {
  Subspace &span = builder_->span();
  model_ = &span.model();
  center_response_ = follow_errors_ ? response_at_center(*builder_) : 0;
  Goal goal = goal_with_margin(*builder_);
  goal.margin /= error_share;
  std::vector<Monitor *> open;
  for (Monitor &monitor : monitors_) {
    if (!monitor.met()) {
      open.push_back(&monitor);
    }
  }
  const Index count = std::ssize(open);
  const Index n = builder_->space.problem.distribution().global_rows;
  const BlasThreads serial;
  builder_->space.machine.team.deal(count, count * work_of_fit(model_->rank()), [&](Index i, int) {
    Monitor &monitor = *open[i];
    if (monitor.excess > 0) {
      follow_errors_ ? look_at_errors(monitor, goal) : look_at_residual(monitor, thorough);
    }
    if (monitor.random_excess > 0) {
      const double over = miss_of_random_load(*model_, monitor.values);
      const double digits = digits_of(std::min(over, 10 * std::sqrt(static_cast<double>(n))));
      monitor.random_excess = over <= error_share ? 0 : digits;
    }
  });
  if (count > 0) {
    worst_residual_ = std::ranges::max(open, {}, &Monitor::residual)->residual;
  }
  double remaining = 0;
  double weight = 0;
  for (const Monitor &monitor : monitors_) {
    remaining += monitor.weight * (monitor.excess + monitor.random_excess);
    weight += monitor.weight;
  }
  return weight > 0 ? remaining / weight : 0;
}

std::vector<Due> Monitors::promising(const TargetTable &table) const {
  std::vector<Due> due;
  for (std::size_t i = 0; i < monitors_.size(); ++i) {
    const Monitor &monitor = monitors_[i];
    if (!monitor.met()) {
      continue;
    }
    const Monitor &before = i > 0 && monitors_[i - 1].met() ? monitors_[i - 1] : monitor;
    const Index last = table.position(monitor.mu);
    for (const Index position :
         table.open_in({std::min(table.position(before.mu) + 1, last), last})) {
      due.push_back(builder_->span().guarded ? Due{position}
                                             : Due{position, std::max(before.rank, monitor.rank),
                                                   std::max(before.extent, monitor.extent)});
    }
  }
  return due;
}

double Monitors::needed_error() const {
  double least = infinity;
  for (const Monitor &monitor : monitors_) {
    least = monitor.excess > 0 ? std::min(least, monitor.needed_error) : least;
  }
  return is_finite(least) ? least : 0;
}

double Monitors::targets_met() const {
  double targets = 0;
  for (const Monitor &monitor : monitors_) {
    targets += monitor.met() ? monitor.weight : 0;
  }
  return targets;
}

double Monitors::targets_gained() const {
  double targets = 0;
  for (const Monitor &monitor : monitors_) {
    targets += monitor.weight * std::max(1 - monitor.excess / monitor.digits, 0.0);
  }
  return targets;
}

} // namespace infgmres
