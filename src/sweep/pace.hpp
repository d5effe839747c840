#pragma once

#include "sweep/run.hpp"

namespace infgmres {

// Weighs another step at this center against a new center. It counts operations and never reads a
// clock, so that runs are reproducible.
class Pace {
public:
  // A window is the steps over which progress is averaged.
  explicit Pace(Index window = 1) : window_(window) {}

  // A step gained that many digits, summed over the monitors.
  void record(double gain) { gains_.push_back(gain); }
  // Starts a new window, for when the monitors or the kind of step change.
  void start_window() { window_start_ = std::ssize(gains_); }

  [[nodiscard]] bool stalled() const;
  // With `remaining` digits to go, and a set-up that costs as much as `set_up_steps` steps.
  [[nodiscard]] bool worth_moving(double remaining, double set_up_steps) const;

private:
  [[nodiscard]] bool window_full() const { return std::ssize(gains_) - window_start_ >= window_; }
  [[nodiscard]] double recent_rate() const;

  Index window_;
  Index window_start_ = 0;
  std::vector<double> gains_;
};

// The cost of a set-up of the run's inner solver, in steps.
double set_up_in_steps(const Run &run, Index targets);

} // namespace infgmres
