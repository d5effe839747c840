#pragma once

#include "sweep/builder.hpp"

#include <functional>

namespace infgmres {

// infgmres_solver_iterate: steps of the paper's Algorithm 1, with a run for each load.

// Unlike solve, it takes the center as given. Without a scale, it chooses one for the probes.
void open_for_iterate(Builder &builder, Complex center, std::optional<double> scale,
                      std::span<const Complex> probes);

// After each step, `report` gets the largest residual among the probes, and may end the call.
Outcome take_printed_steps(Builder &builder, Index steps, std::span<const Complex> probes,
                           const std::function<Outcome(double)> &report);

} // namespace infgmres
