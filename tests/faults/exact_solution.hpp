#pragma once

#include "faults/banded.hpp"

namespace faults {

// x by Gaussian elimination in extended precision, and its last refinement, which bounds its error.
struct ExactSolution {
  std::vector<Wide> x;
  std::vector<Wide> doubt;
};

ExactSolution exact_solution(const BandProblem &problem, Complex mu, Index column);

} // namespace faults
