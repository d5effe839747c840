#pragma once

#include "linalg/sparse_matrix.hpp"
#include "linalg/vector_kernels.hpp"

namespace infgmres::amg {

inline constexpr std::int32_t none = -1;

// Disjoint groups of rows, which stand for the matrix P with P(i, of[i]) = 1.
struct Aggregates {
  Buffer<std::int32_t> of;    // the aggregate of each row, or none
  Buffer<std::int32_t> first; // the first row of each aggregate
  Buffer<std::int32_t> next;  // the next row of the same aggregate, or none

  [[nodiscard]] Index count() const { return std::ssize(first); }
};

// Pairs strongly coupled rows, and then pairs the pairs. Rows that the smoother solves alone stay
// out. No aggregate crosses a block, and they are numbered in the order of their first rows.
template <class T>
Aggregates aggregate(const SparseMatrix &matrix, bool hermitian, const RowBlocks &blocks);

// P^T A P, with every diagonal entry stored.
template <class T>
SparseMatrix galerkin_product(const SparseMatrix &matrix, const Aggregates &aggregates, Team &team);

} // namespace infgmres::amg
