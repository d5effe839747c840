#include "sweep/pace.hpp"

#include <numeric>

namespace infgmres {
namespace {

// Dense kernels do this many operations in the time of one in a sparse product or triangular solve.
constexpr double dense_speedup = 8;
constexpr double start_up_windows = 4;
// In digits a step.
constexpr double least_rate = 0.01;

} // namespace

double Pace::recent_rate() const {
  return std::accumulate(gains_.end() - window_, gains_.end(), 0.0) / static_cast<double>(window_);
}

bool Pace::stalled() const { return window_full() && recent_rate() < least_rate; }

bool Pace::worth_moving(double remaining, double set_up_steps) const {
  // The first steps at a center gain least, while the Krylov space finds the nearest poles.
  const auto start_up = start_up_windows * static_cast<double>(window_);
  const auto steps = static_cast<double>(gains_.size());
  if (!window_full() || steps < start_up) {
    return false;
  }
  const double steps_to_finish = remaining / std::max(recent_rate(), 1e-9);
  if (steps_to_finish < set_up_steps + start_up) {
    return false;
  }
  // A new center can be expected to do as this one has, set-up included.
  const double mean_rate =
      std::accumulate(gains_.begin(), gains_.end(), 0.0) / (steps + set_up_steps);
  const bool far_from_done = steps > set_up_steps && steps_to_finish > 5 * (steps + set_up_steps);
  return recent_rate() < mean_rate || far_from_done;
}

double set_up_in_steps(const Run &run, Index targets) {
  // An iterative solver is quick to set up, but a new center is often one where it does worse.
  if (!run.inner().exact()) {
    return 20;
  }
  const Problem &problem = run.space().problem;
  const ResidualModel &model = run.approximation().model;
  const FactorCost cost = run.inner().cost();
  const double parts = model.complex ? 4 : 1;
  const double products = 4 * parts * static_cast<double>(problem.stored_entries());
  const double basis = 10 * parts * static_cast<double>(problem.rows() * model.rank());
  // One more vector also makes the small problem of every target larger.
  const double small = 6 * static_cast<double>(targets * fit_work(model)) / (model.rank() + 1);
  const double step = cost.solve_flops + products + (basis + small) / dense_speedup;
  // Assembling the fronts takes about as long as ten solves.
  return (cost.factor_flops / dense_speedup + 10 * cost.solve_flops) / step;
}

} // namespace infgmres
