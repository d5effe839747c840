#pragma once

#include "solution/solution.hpp"

namespace infgmres {

// The shape of a solution as the user sees it.
struct Shape {
  Index rows;
  Index columns;
  Index outputs;
};
Shape shape_in_view(const Solution &solution);

// Solution::evaluate, with results in that shape.
Outcome evaluate_in_view(const Solution &solution, MuArray mu, const Results &results);

} // namespace infgmres
