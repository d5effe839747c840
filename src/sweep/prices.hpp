#pragma once

#include "sweep/builder.hpp"
#include "sweep/plan.hpp"

namespace infgmres {

// For the inner solver and the growing span. They are the same on all processes.
Prices prices_of(const Builder &builder);

} // namespace infgmres
