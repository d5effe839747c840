#pragma once

#include "sweep/centers.hpp"

namespace infgmres {

struct DirectAttempt {
  Complex mu;
  std::optional<Conditioning> conditioning; // none if a coefficient is not finite
  std::optional<PointValue> solution;       // none then, or if A is singular
};

// A residual in working precision is as large as its own rounding errors, and so is the correction
// that it gives. That will do if both are this far below their bounds, and n is too large for them
// to be small by chance.
inline constexpr double working_precision_margin = 1.0 / 30;
bool may_trust_working_precision(const Builder &builder);

// x(mu) by the inner solver, set up at mu, and refined until it meets the goal or gets no better.
// The last correction is the estimate of its error. It touches nothing but that builder.
DirectAttempt attempt_directly(Builder &builder, Complex mu, DirectReason reason);

// Gives up a target that has no solution. With `keep`, the solution becomes the result at its
// target, unless a piece does better.
void record_attempt(DirectAttempt attempt, bool keep, Builder &builder, TargetTable &table,
                    Centers &centers);

} // namespace infgmres
