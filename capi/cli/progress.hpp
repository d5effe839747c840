#pragma once

#include <infgmres/infgmres.h>

#include <functional>

namespace cli {

// Solves, with a progress line while it runs if standard error is a terminal. A signal stops it
// after the current step.
int run_with_progress(infgmres_solver *solver, const std::function<int()> &solve);

} // namespace cli
