#pragma once

#include "solution/piece.hpp"

namespace infgmres {

// An estimate is sound if its error vectors explain the residual so that s is below this.
inline constexpr double most_unexplained = 2;
// One that is not can be some hundred times too low. With more room than that, it will do.
inline constexpr double safe_share = 1e-3;

// Of the response to a random load, from the center. Damped resonances stay below it.
inline constexpr double harmless_rise = 100;

// The residual of the random load for Galerkin's response to it, over a tenth of what one missing
// mode would leave. Above 1, a mode may be missing or have its pole in the wrong place.
double unresolved_share(const Model &model, std::span<const Complex> f, const SmallMatrix &noise);

// Adds the errors of x and of the outputs to a fit that has all else. `projected` says whether the
// judge is Galerkin's or that of least squares.
void estimate_errors(const Fitter &fitter, const Coefficients &values, std::span<const RhsSize> rhs,
                     const SmallSolution &judge, bool projected, Fit &fit);

} // namespace infgmres
