#pragma once

#include "family/small_fit.hpp"

namespace infgmres {

// Solves a design's small problem at all its targets, which are sorted, in the way of a sweep: from
// a few factorizations and a few vectors at each. Where the estimates miss the goal, the family's
// basis is to blame, and not this second reduction. The caller holds a BlasThreads.
std::vector<SmallFit> small_sweep(const DesignSystem &system, const DesignGoal &goal);

} // namespace infgmres
