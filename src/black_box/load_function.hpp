#pragma once

#include "solver/solver.hpp"

namespace infgmres {

// The outputs w(mu)^T b(mu) at the targets, for a black box that gives many loads and no part of A.
// They need one assembly at each target, and no fit. Nothing if that is not the cheaper way to all
// that was asked for.
std::optional<std::pair<Solution, Outcome>> sweep_load_function(const Problem &problem,
                                                                Solver &solver);

} // namespace infgmres
