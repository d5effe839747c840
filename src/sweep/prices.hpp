#pragma once

#include "sweep/builder.hpp"
#include "sweep/plan.hpp"

namespace infgmres {

// For the run's inner solver and its growing span. They are the same on all processes.
Prices prices_of(const Run &run);

} // namespace infgmres
