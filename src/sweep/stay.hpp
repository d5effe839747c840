#pragma once

#include "sweep/builder.hpp"
#include "sweep/target_table.hpp"

namespace infgmres {

// The steps at one center. It follows the residuals of a sample of the targets in its window, the
// monitors, since solving the small problem of each after every step would cost more than the
// steps.
class Stay {
public:
  // The run has been expanded at the center.
  Stay(Run &run, Band &band, Stretch window, bool exploring);

  // Picks the monitors anew from the open targets. They are met at their own residual goal, or at
  // this one if it is lower. Returns the cost.
  double watch(double residual_goal, const Prices &prices);

  // One step of at most `room` columns. Returns the cost.
  double step(Index room, const Prices &prices);

  // True if the monitors say that the window is done, or no step can follow.
  [[nodiscard]] bool finished() const;
  // Goes on with residual steps, which can get further. False if it has already, or may not.
  bool change_kind_of_step();

  [[nodiscard]] const StayRecord &record() const { return record_; }
  [[nodiscard]] const Stretch &window() const { return window_; }
  // The open targets at and between monitors that are met.
  [[nodiscard]] std::vector<Index> promising() const;
  // Targets that the monitors stand for: where they are met, and in proportion to their digits.
  [[nodiscard]] double targets_met() const;
  [[nodiscard]] double targets_gained() const;
  // The part of the digits that were missing when the monitors were picked.
  [[nodiscard]] double share_gained() const;
  [[nodiscard]] double worst_residual() const { return worst_residual_; }
  [[nodiscard]] bool blind() const { return blind_; }

private:
  struct Monitor {
    Complex mu;
    Coefficients values;
    double weight = 0; // the open targets that are nearest to it
    double goal = 0;
    double digits = 0;        // from x = 0 to the goal
    double excess = infinity; // the fewest that have been left, in the mean over the columns
    double urgency = 0;       // of its worst column; residual steps for it lower it
    double residual = 0;
    bool met = false;
  };

  Fit fit(const Monitor &monitor, bool thorough) const;
  double look(const Prices &prices);
  [[nodiscard]] std::optional<Index> next_run() const;
  Index residual_step(Index room);

  Run &run_;
  Band &band_;
  Stretch window_;
  SmallVector probes_;
  std::vector<Monitor> monitors_;
  StayRecord record_;
  bool arnoldi_;
  bool blind_ = false;      // the monitors were met when they were picked
  double least_rounds_ = 0; // before the stay may be called finished
  double worst_residual_ = not_a_number;
};

} // namespace infgmres
