#pragma once

#include "basis/arnoldi_factors.hpp"
#include "linalg/team.hpp"

namespace infgmres {

enum class Relaxation { dynamic, fixed };

// |r~| / |b| of the run so far, at the target where it is largest; 1 without targets.
double worst_outer_residual(const ArnoldiFactors &run, std::span<const Complex> targets,
                            Team &team);

// The bound on the next inner residual: |p_i| <= ell epsilon / |r~_(i-1)|. The fixed rule keeps
// |r~| at its first value, 1. Epsilon and r~ are relative to |b|.
double inner_bound(Relaxation rule, double ell_times_epsilon, const ArnoldiFactors &run,
                   std::span<const Complex> targets, Team &team);

} // namespace infgmres
