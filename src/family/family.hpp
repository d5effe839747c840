#pragma once

#include "family/parameters.hpp"
#include "solution/solution.hpp"

namespace infgmres {

// Random sums of rows that the witness of a model lacks. They too keep norms to about 20%.
struct Gauges {
  Projection residual; // of C_k U and B, in the user's units
  SmallMatrix lengths; // of U
};

// x~(mu) for all designs in a box: one basis, with Galerkin's system term by term.
struct Family {
  Parameters parameters;
  // It has one span and one piece, which serves all targets. It is that of the middle design.
  Solution common;
  bool bounds_x = true; // as in DesignGoal
  Gauges gauges;
  Index designs = 0; // that solve has tried

  // With no work of size n. It warns as solve does.
  [[nodiscard]] std::pair<Solution, Outcome> at(const Design &design) const;
};

} // namespace infgmres
