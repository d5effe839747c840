#pragma once

#include "black_box/samples.hpp"
#include "black_box/stretch.hpp"

#include <functional>

namespace infgmres::black_box {

// A box that interpolates a table has a kink at each row. Splitting the band around them would
// assemble most targets anyway, and for a small box the rational fits cost far more than that.
bool looks_tabulated(const Samples &samples);

// Assembles one target after another, from the first on, and joins them by polynomials. It ends
// where the kinks do, or where the targets lie too far apart for that. If `listen` or an assembly
// throws, another call repeats no assembly.
std::vector<Stretch> walk_table(Samples &samples, const std::function<void()> &listen);

} // namespace infgmres::black_box
