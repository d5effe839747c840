#pragma once

#include "sweep/builder.hpp"
#include "sweep/target_table.hpp"

namespace infgmres {

// The status of solve, and for a warning its cause, its place, and what to do. It also gives the
// standing its largest residual and error.
Outcome conclude(Builder &builder, const TargetTable &table, const Outcome &interruption,
                 Standing &standing);

// For the counter note. `noise` is the size of rounding errors in outputs whose direct solves have
// cost more than the sweep, or 0.
std::string describe_direct_solves(const StepLog &log, double noise);

} // namespace infgmres
