#pragma once

#include "solution/accuracy.hpp"

namespace infgmres {

// A design's residual is rough where its materials meet, and so far larger than its error. It is
// therefore held only as for goal=outputs, also where all of x must meet error_tolerance.
struct DesignGoal {
  Goal goal; // whose own bounds_x is false
  bool bounds_x = true;

  [[nodiscard]] DesignGoal with_margin(double margin) const {
    DesignGoal tighter = *this;
    tighter.goal.margin = margin;
    return tighter;
  }

  [[nodiscard]] Shortfall assess(const Accuracy &accuracy) const {
    Shortfall shortfall = goal.assess(accuracy);
    const double bound = goal.error_tolerance;
    for (std::size_t j = 0; bounds_x && j < accuracy.errors.size(); ++j) {
      const Estimate &error = accuracy.errors[j];
      const double over = ratio(error.total(), bound);
      const double curable = std::max(error.curable(bound) ? over : 0,
                                      error.curable(0) ? goal.margin * error.misfit / bound : 0);
      shortfall.error = std::max(shortfall.error, over);
      shortfall.curable = std::max(shortfall.curable, curable > Shortfall::aim ? curable : 0);
    }
    return shortfall;
  }
};

} // namespace infgmres
