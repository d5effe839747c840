#pragma once

#include "sweep/builder.hpp"

#include <functional>

// Values between direct targets come from the span of a group of neighbors.
namespace infgmres {

// Without the target that it shares with the group before.
Index group_size(const Problem &problem);

// A direct solution x, and where resonances may be sharp also the response to a random load, which
// brings in the modes that the loads barely drive.
TallMatrix vectors_for_span(Builder &builder, Complex mu, const TallMatrix &x);

// Adds a direct solution to the growing span.
void absorb_solution(Builder &builder, const TallMatrix &x);

// The piece for the values between the members, whose solutions span the growing basis.
std::optional<Piece> piece_between(Builder &builder, const SmallVector &members);

// Gives a solution of that builder the spans that were put off. It no longer needs the builder.
std::function<Solution(Solution)> completion_for(const Builder &builder);

} // namespace infgmres
