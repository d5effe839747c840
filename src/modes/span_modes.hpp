#pragma once

#include "modes/modes.hpp"
#include "modes/path.hpp"

namespace infgmres {

// A pole with less damping makes a peak in the response.
inline constexpr double peak_damping = 0.1;

// The eigenpairs of a span's small problem near its part of the band, each once, whatever their
// residuals. Their shares are not set.
std::vector<Mode> modes_of_span(const Solution &solution, Index span, const Path &path);

} // namespace infgmres
