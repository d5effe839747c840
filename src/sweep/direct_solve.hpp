#pragma once

#include "sweep/centers.hpp"

namespace infgmres {

struct DirectSolution {
  PointValue value;
  std::vector<char> vanishing; // the outputs that are zero to working precision, if that was tested
};

struct DirectAttempt {
  Complex mu;
  std::optional<Conditioning> conditioning; // none if a coefficient is not finite
  std::optional<DirectSolution> solution;   // none then, or if A is singular
};

// x(mu) by the inner solver, set up at mu, and refined until it meets the goal or gets no better.
// The last correction is the estimate of its error. It touches nothing but that run.
DirectAttempt attempt_directly(Run &run, Complex mu, bool test_outputs);

// Gives up a target that has no solution.
void note_attempt(const DirectAttempt &attempt, Band &band, Centers &centers);

// Makes its solution the result at its target, unless a piece does better.
void keep_if_better(DirectAttempt attempt, Run &run, Band &band);

} // namespace infgmres
