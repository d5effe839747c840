#pragma once

#include "sweep/watch.hpp"

namespace infgmres {

// True if the residual is so large that, where no step helps, A(mu) is singular to working
// precision.
bool looks_singular(const Target &target);

// The status of solve, and for a warning its cause and place. The targets are up to date.
Outcome describe(std::span<const Target> targets, double tolerance, const Outcome &interruption);

} // namespace infgmres
