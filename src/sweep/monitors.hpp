#pragma once

#include "sweep/builder.hpp"
#include "sweep/target_table.hpp"

namespace infgmres {

// A target that a check is to judge, and the fewest vectors that are expected to serve it.
struct Due {
  Index position;
  Index rank = 0; // 0 for as many as there are
  Index extent = 0;
};

// A sample of the open targets in a window. Solving the small problem of each target after every
// step would cost more than the steps.
class Monitors {
public:
  struct Monitor {
    Complex mu;
    Coefficients values;
    double weight = 0;        // the open targets that are nearest to it
    double residual_goal = 0; // unless errors are followed
    double digits = 1;        // from x = 0 to the goal
    double excess = infinity; // the fewest digits that have been left
    double random_excess = 0; // the same for the random load
    double urgency = 0;       // of its worst column; residual steps for it lower it
    double residual = 0;
    double needed_error = 0;
    Index rank = 0; // and extent, at which the loads were met
    Index extent = 0;

    [[nodiscard]] bool met() const { return excess == 0 && random_excess == 0; }
  };

  // `alone` says that no other center helps.
  Monitors(Builder &builder, const TargetTable &table, std::span<const Index> open, Index even,
           bool alone);

  // Whether they follow errors, with the latest round of steps for error vectors. Loose solves are
  // no use for that, and a bound on the residual is met by all vectors: they then follow residuals.
  [[nodiscard]] bool follow_errors() const { return follow_errors_; }
  // Judges those that are not met yet, and returns the digits that remain, in the mean.
  double look(bool thorough);
  [[nodiscard]] Fit fit_residual(const Monitor &monitor, bool thorough) const;

  std::span<Monitor> all() { return monitors_; }
  [[nodiscard]] Index open() const { return std::ranges::count(monitors_, false, &Monitor::met); }
  [[nodiscard]] double worst_residual() const { return worst_residual_; }
  // The error of x at which all would meet the goal, if their errors fell alike. 0 if not known.
  [[nodiscard]] double needed_error() const;
  // The open targets at and between monitors that are met.
  [[nodiscard]] std::vector<Due> promising(const TargetTable &table) const;
  // Targets that they stand for: where they are met, and in proportion to their digits.
  [[nodiscard]] double targets_met() const;
  [[nodiscard]] double targets_gained() const;

private:
  void look_at_residual(Monitor &monitor, bool thorough) const;
  void look_at_errors(Monitor &monitor, const Goal &goal) const;

  Builder *builder_;
  const Model *model_ = nullptr;
  std::vector<Monitor> monitors_;
  bool follow_errors_;
  double center_response_ = 0;
  double worst_residual_ = not_a_number;
};

// The goal of a check. This is where the one margin on errors comes in.
Goal goal_with_margin(const Builder &builder);
// For Piece::center_response.
double response_at_center(Builder &builder);

} // namespace infgmres
