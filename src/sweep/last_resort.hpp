#pragma once

#include "sweep/direct_queue.hpp"

namespace infgmres {

// What is left to do for the targets that no basis could serve.

// An output that fails at all targets may simply be zero. Direct solves at these values can tell.
struct Suspects {
  std::vector<char> outputs;
  SmallVector places;
};
Suspects suspect_zero_outputs(Builder &builder, const TargetTable &table, const Prices &prices);
// `zeros` says at how many of the places each output was zero. Judges the failed targets anew.
void accept_zero_outputs(const Suspects &suspects, std::span<const int> zeros, Builder &builder,
                         TargetTable &table);

// The positions of those that rounding errors keep from their error bound, if a span with products
// in extended precision is a cheaper cure than direct solves.
std::vector<Index> choose_extended(const Builder &builder, const TargetTable &table,
                                   const Prices &prices, double spent);

// Those for which a direct solve can help, and is worth its price after a sweep that cost `spent`.
std::vector<DirectRequest> choose_direct(const Builder &builder, const TargetTable &table,
                                         const Prices &prices, double spent);

} // namespace infgmres
