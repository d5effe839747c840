#pragma once

#include "sweep/builder.hpp"
#include "sweep/target_table.hpp"

namespace infgmres {

// A mode that the loads barely drive leaves no trace in their residuals, and yet it can be most of
// x at its resonance. Where resonances are that sharp, the basis must therefore also serve a random
// load, which drives every mode.

// Of those that the current Arnoldi run has found among the targets: any is sharp, or all are
// broad.
enum class Resonances { unknown, broad, sharp };
Resonances resonances_near_center(Builder &builder, const TargetTable &table);

// The same question where there is no such run, from a direct solution.
bool is_nearly_lossless(Builder &builder, Complex mu, VectorView x);
// At the center. The result is in the workspace.
void solve_for_random_load(Builder &builder);

// For Goal::sharp_loss: the least loss factor of x at those coefficients, or Inf.
double sharp_loss(Workspace &space, VectorView x, std::span<const Coefficients> values);

// With all vectors, as in unresolved_share. The caller holds a BlasThreads.
double miss_of_random_load(const Model &model, const Coefficients &values);

// One solve with its residual at those coefficients. The first gives the span its random load.
void step_for_random_load(Builder &builder, const Coefficients &values);

} // namespace infgmres
