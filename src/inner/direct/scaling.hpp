// Scales that make a factorization independent of the units of the rows and the unknowns.
#pragma once

#include "linalg/sparse_matrix.hpp"

#include <bit>
#include <span>

namespace infgmres {

// floor(log2(x)), and -1023 below the normal numbers.
inline int exponent_of(double x) {
  return static_cast<int>(std::bit_cast<std::uint64_t>(x) >> 52 & 0x7ff) - 1023;
}

inline double power_of_two(Index exponent) {
  return std::bit_cast<double>((std::clamp<Index>(exponent, -1000, 1000) + 1023) << 52);
}

// For diag(rows) A diag(columns). They are powers of two, which are exact.
struct Scales {
  Buffer<double> rows;
  Buffer<double> columns;
};

// For a symmetric matrix: a row gets the scale of the pivot that it will probably have, if the rows
// are eliminated in that order. This favors those pivots, so that few are delayed.
Buffer<double> scales_of_pivots(const SparseMatrix &matrix, std::span<const std::int32_t> order,
                                Team &team);

// For any matrix: no entry is much above 1, and each row and column has one near 1.
Scales balanced_scales(const SparseMatrix &matrix);

// Moreover, there are n entries near 1 in different rows and columns.
Scales matched_scales(const SparseMatrix &matrix);

// The row of that entry in each column. Empty if there are no such entries, or the search is long.
Buffer<std::int32_t> matched_rows(const SparseMatrix &matrix);

// Matched scales for a symmetric matrix, equal on both sides.
Buffer<double> symmetric_matched_scales(const SparseMatrix &matrix);

} // namespace infgmres
