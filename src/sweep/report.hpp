#pragma once

#include "sweep/band.hpp"
#include "sweep/options.hpp"

namespace infgmres {

// The status of solve, and for a warning its cause, its place, and what to do. The findings are up
// to date.
Outcome describe(std::span<const Target> targets, const Options &options,
                 const Outcome &interruption);

} // namespace infgmres
