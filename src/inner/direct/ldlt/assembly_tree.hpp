#pragma once

#include "linalg/sparse_matrix.hpp"

#include <span>

namespace infgmres::ldlt {

using Labels = Buffer<std::int32_t>;
inline constexpr std::int32_t none = -1;

// The fronts of a multifrontal factorization, each after its descendants. A row is labelled by its
// place in the order of elimination. A front eliminates a run of rows, and updates its border.
struct AssemblyTree {
  // `graph` is a symmetric pattern. The order changes, but only in ways that keep the fill.
  AssemblyTree(const Pattern &graph, const Buffer<Index> &wanted_order);
  // One front, for a dense matrix.
  explicit AssemblyTree(Index rows);

  [[nodiscard]] Index fronts() const { return std::ssize(parent); }
  [[nodiscard]] Index pivots(Index front) const { return first[front + 1] - first[front]; }
  [[nodiscard]] std::span<const std::int32_t> border(Index front) const {
    return {borders.data() + border_offsets[front], borders.data() + border_offsets[front + 1]};
  }
  [[nodiscard]] Index bytes() const;

  Labels order; // the row of A that has each label
  Labels label; // of each row of A

  Labels first; // label that each front eliminates, and then the number of rows
  Labels parent;
  Labels first_child;
  Labels next_sibling; // ascending
  Buffer<Index> border_offsets;
  Labels borders; // ascending for each front
};

// Sums over the fronts, from which costs are predicted.
struct Counts {
  double rows = 0;
  double fronts = 0;
  double entries = 0; // of L
  double multiply_adds = 0;
  double border_rows = 0;
  double border_entries = 0; // which pass from a front to its parent
  double tallest = 0;

  void add_front(double pivots, double border);
};

Counts counts_of(const AssemblyTree &tree);

} // namespace infgmres::ldlt
