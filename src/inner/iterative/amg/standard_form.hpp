#pragma once

#include "linalg/sparse_matrix.hpp"

namespace infgmres::amg {

// A x = b as W y = c, in the form that aggregation expects: the diagonal leans to the positive real
// axis, the entries off it are at most about 1, and neighbors have nearby numbers. With
// k = original_row(i):   c_i = signs[i] phase b_k,   x_k = scale y_i.   Residuals keep their norm.
template <class T> struct StandardForm {
  // Fails with INFGMRES_ERROR_INNER_SOLVER if the diagonal has a zero.
  StandardForm(SparseMatrix original, Team &team);

  [[nodiscard]] Index original_row(Index i) const { return order.empty() ? i : order[i]; }
  [[nodiscard]] Index bytes() const;

  SparseMatrix matrix;
  Buffer<std::int32_t> order; // empty if the rows keep their numbers
  Buffer<std::int8_t> signs;
  T phase = 1;
  double scale = 1;

  std::vector<std::int32_t> fixed_rows; // with nothing but a diagonal entry
  bool hermitian = false;               // apart from the columns of the fixed rows
};

} // namespace infgmres::amg
