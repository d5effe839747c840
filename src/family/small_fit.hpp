#pragma once

#include "family/design_goal.hpp"
#include "family/inner_basis.hpp"

namespace infgmres {

// A design's y = V z at one target.
struct SmallFit {
  std::shared_ptr<const SmallMatrix> vectors;
  SmallMatrix z;
  Accuracy accuracy;
  Shortfall shortfall;
  SmallMatrix witness;         // of the residuals, in balanced rows
  std::vector<double> changes; // |d| for each right-hand side
  double unexplained = 0;      // the largest s
  double response = 0;         // |z| for a random load

  [[nodiscard]] SmallMatrix y() const {
    return product(vectors->part(0, vectors->rows(), 0, z.rows()), z);
  }
};

// Solves on the fine basis at so many targets from the first on, and estimates the errors by the
// change d from the solution on the coarse one. `at_center` has the gauges of the whole system's
// responses to random loads, whose soft directions V may lack. The caller holds a BlasThreads.
std::vector<SmallFit> fit_targets(const DesignSystem &system, InnerBasis &fine, InnerBasis &coarse,
                                  Index first, Index count, const SmallMatrix &at_center,
                                  const DesignGoal &goal);

} // namespace infgmres
