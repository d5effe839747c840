#pragma once

#include "sweep/monitors.hpp"

namespace infgmres {

// The steps at one center, for the open targets in a window.
class Stay {
public:
  // The builder has been expanded at the center.
  Stay(Builder &builder, const TargetTable &table, Stretch window, bool exploring);

  // Picks the monitors anew. Returns the cost.
  double watch(const Prices &prices);
  // One step of at most `room` columns. Returns the cost.
  double step(Index room, const Prices &prices);
  // Goes on with residual steps, which can get further. False if it has already, or may not.
  bool change_kind_of_step();

  // True if the monitors say that the window is done, or no step can follow.
  [[nodiscard]] bool finished() const;
  // The monitors were met when they were picked, although a check had just failed.
  [[nodiscard]] bool blind() const { return record_.rounds < least_rounds_; }
  [[nodiscard]] const StayRecord &record() const { return record_; }
  [[nodiscard]] const Stretch &window() const { return window_; }
  [[nodiscard]] const Monitors &monitors() const { return *monitors_; }
  // All open targets in the window, or only those that the monitors vouch for.
  [[nodiscard]] std::vector<Due> due(bool all) const;
  // The vectors of the next piece. Those after them can be its first error vectors.
  [[nodiscard]] Index rank_to_check() const;

private:
  double look(const Prices &prices);
  [[nodiscard]] std::optional<Index> next_run() const;
  Index step_for_loads(Index room, double slack);
  Index residual_step(Index room);

  Builder &builder_;
  const TargetTable &table_;
  Stretch window_;
  SmallVector probes_;
  std::optional<Monitors> monitors_;
  StayRecord record_;
  bool arnoldi_;
  bool random_turn_ = false;  // the next step is for the random load
  double least_rounds_ = 0;   // before the stay may be called finished
  double rounds_at_mark_ = 0; // when the latest whole round ended
  Index rank_at_mark_;
};

} // namespace infgmres
