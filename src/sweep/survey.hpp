#pragma once

#include "sweep/builder.hpp"
#include "sweep/target_table.hpp"

namespace infgmres {

// It gets the place in mu, and the piece that serves it unless the result there was known.
using VisitAccuracy = std::function<void(Index, const Accuracy &, std::optional<Index> piece)>;

// What evaluating the run's solution would find at each mu.
void survey(Run &run, std::span<const Complex> mu, const VisitAccuracy &visit);

// Marks the targets that need no steps, or that none can help.
void take_stock(Run &run, Band &band);

} // namespace infgmres
