#pragma once

#include "sweep/builder.hpp"
#include "sweep/target_table.hpp"

namespace infgmres {

// The status of solve, and for a warning its cause, its place, and what to do. It also gives the
// standing its largest residual and error.
Outcome conclude(Run &run, const Band &band, const Outcome &interruption, Standing &standing);

} // namespace infgmres
