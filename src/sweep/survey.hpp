#pragma once

#include "sweep/builder.hpp"
#include "sweep/target_table.hpp"

namespace infgmres {

// It gets the place in mu, and the piece that serves it unless the result there was known.
using VisitAccuracy = std::function<void(Index, const Accuracy &, std::optional<Index> piece)>;

// What evaluating the solution would find at each mu.
void survey(Builder &builder, std::span<const Complex> mu, const VisitAccuracy &visit);

// Marks the targets that need no steps, or that none can help.
void take_stock(Builder &builder, TargetTable &table);

} // namespace infgmres
