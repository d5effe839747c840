#pragma once

#include "sweep/centers.hpp"

namespace infgmres {

// One solve, for one set of targets and options. It can be left after any step and resumed.
class Driver {
public:
  // The builder is prepared.
  Driver(Builder &builder, const Targets &targets);
  Driver(const Driver &) = delete;
  Driver &operator=(const Driver &) = delete;
  virtual ~Driver() = default;

  [[nodiscard]] virtual bool done() const = 0;
  // The steps that the next call of advance needs room for.
  [[nodiscard]] virtual Index steps_needed() const = 0;
  virtual void advance(Index room) = 0;
  [[nodiscard]] virtual Standing standing() const = 0;

  // What to tell the user, once it is done or `interruption` has ended it.
  Outcome report(const Outcome &interruption, Standing &standing);

protected:
  // For a center that has gained so many targets, which are still open.
  [[nodiscard]] Standing standing_with(double gained, double residual) const;
  [[nodiscard]] SmallVector open_probes() const {
    return choose_probes(table_.open_values(table_.all()));
  }

  Builder &builder_;
  TargetTable table_;
  Centers centers_;
  Index open_at_first_;
};

} // namespace infgmres
