#pragma once

#include <infgmres/infgmres.h>

namespace cli {

// Solves, with a progress line while it runs if standard error is a terminal. A signal stops it
// after the current step.
int solve_with_progress(infgmres_solver *solver);

} // namespace cli
