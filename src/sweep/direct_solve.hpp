#pragma once

#include "sweep/run.hpp"

namespace infgmres {

struct DirectSolution {
  PointValue value;
  std::vector<char> vanishing; // the outputs that are zero to working precision, if that was tested
};

// x(mu) by the inner solver, which has been set up at mu, refined until it meets the goal or gets
// no better. The last correction is the estimate of its error.
DirectSolution solve_directly(Run &run, const Coefficients &values, bool test_outputs);

} // namespace infgmres
