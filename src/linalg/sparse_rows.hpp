#pragma once

#include "linalg/sparse_matrix.hpp"

#include "linalg/vector_kernels.hpp"

#include <algorithm>

namespace infgmres {

// A view of a matrix whose values are of type T, cheap to copy into a loop.
template <class T> struct SparseRows {
  explicit SparseRows(const SparseMatrix &matrix)
      : offsets(matrix.pattern->offsets.data()), columns(matrix.pattern->columns.data()),
        values(as<T>(matrix.values.data())) {}

  // visit(column, value) for each stored entry of the row.
  template <class Visit> void each(Index row, const Visit &visit) const {
    for (Index entry = offsets[row]; entry < offsets[row + 1]; ++entry) {
      visit(columns[entry], values[entry]);
    }
  }

  // The place of the row's first entry in that column or a later one.
  [[nodiscard]] Index seek(Index row, Index column) const {
    return std::lower_bound(columns + offsets[row], columns + offsets[row + 1], column) - columns;
  }

  // Null if the entry is not stored.
  [[nodiscard]] const T *find(Index row, Index column) const {
    const Index entry = seek(row, column);
    return entry < offsets[row + 1] && columns[entry] == column ? values + entry : nullptr;
  }

  [[nodiscard]] T diagonal(Index row) const {
    const T *entry = find(row, row);
    return entry != nullptr ? *entry : T{};
  }

  [[nodiscard]] T times_vector(Index row, const T *x) const {
    prefetch(values + offsets[row], sparse_lookahead);
    prefetch(columns + offsets[row], sparse_lookahead);
    prefetch(values + offsets[row] + 8, sparse_lookahead);
    T sum{};
    each(row, [&](Index column, T value) { sum += times(value, x[column]); });
    return sum;
  }

  const Index *offsets;
  const std::int32_t *columns;
  const T *values;
};

// |re| + |im|: as good as the modulus for comparing sizes, and far cheaper.
inline double magnitude(double x) { return std::abs(x); }
inline double magnitude(Complex x) { return std::abs(x.real()) + std::abs(x.imag()); }

} // namespace infgmres
