#pragma once

#include "adjoint/adjoint.hpp"

namespace infgmres {

// Writes the derivatives of the outputs in a named constant, as outputs x columns x count.
Outcome sensitivity(const Adjoint &adjoint, std::string_view constant, MuArray mu, Complex *values);

} // namespace infgmres
