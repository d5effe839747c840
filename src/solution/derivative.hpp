#pragma once

#include "solution/piece.hpp"

namespace infgmres {

// dx/dmu for a fit of that fitter, with the estimated errors of it and of the outputs' derivatives,
// and with their shortfall from the goal's error_tolerance. Where the piece has no estimate, the
// shortfall is that of the residual from the root of the tolerance. The caller holds a BlasThreads.
Fit judged_derivative(const Fitter &fitter, const Coefficients &values, const Coefficients &slopes,
                      const Fit &fit);

} // namespace infgmres
