#pragma once

#include "basis/subspace.hpp"

namespace infgmres {

// Galerkin's system can be singular where A is not, as when the basis holds a multiplier but
// nothing that violates its constraint. This adds A u for the u that the system hardly sees, and
// returns whether that was new.
bool add_image_of_blind_spot(Subspace &span, const Coefficients &values);

} // namespace infgmres
