#pragma once

#include "diagnostics.hpp"
#include "library.hpp"
#include "mu_values.hpp"

namespace cli {

// After an interrupted solve: keeps the values of mu at which the solution meets its tolerances,
// and names the others in a warning. No range is left for --adaptive to fill in.
void drop_unfinished(MuValues &mu, const Solution &solution, const Solution &outputs,
                     Diagnostics &diagnostics);

} // namespace cli
