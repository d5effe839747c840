#pragma once

#include "linalg/sparse_matrix.hpp"

#include <optional>
#include <span>

namespace infgmres {

// The pivots of a sparse LU, and the patterns of its factors, for other matrices to be factored
// alike. Rows and columns are numbered by the step that eliminates them.
struct PivotOrder {
  std::vector<std::int32_t> step_of_row;
  std::vector<std::int32_t> step_of_column;
  Pattern lower; // both without the diagonal, and with sorted rows
  Pattern upper;
  std::vector<double> scales; // of the columns, in which the pivots were chosen
};

// Eliminates the rows in that order. Each takes its diagonal for a pivot unless that is small.
// Nothing if the matrix is singular, or the factors would have more entries than that.
std::optional<PivotOrder> find_pivot_order(const SparseMatrix &matrix,
                                           std::span<const std::int32_t> rows, Index most_entries);

} // namespace infgmres
