#pragma once

#include "linalg/sparse_rows.hpp"
#include "linalg/vector_kernels.hpp"

namespace infgmres {

// 1 / pivot. The row's largest entry stands in for a pivot that is zero or nearly so.
template <class T> T inverse_pivot(T pivot, const SparseRows<T> &matrix, Index row) {
  double largest = 0;
  matrix.each(row, [&](Index, T value) { largest = std::max(largest, magnitude(value)); });
  if (magnitude(pivot) > 1e-10 * largest && is_finite(pivot)) {
    return 1.0 / pivot;
  }
  return largest > 0 ? 1 / largest : 1;
}

// Incomplete LU without fill of each diagonal block, so that the blocks are solved at once.
// The diagonal always belongs to the pattern.
template <class T> class Ilu0 {
public:
  Ilu0(const SparseMatrix &matrix, const RowBlocks &blocks);

  // z = (L U)^-1 r
  void apply(const T *r, T *z) const;

  [[nodiscard]] Index bytes() const;

private:
  struct Triangle {
    Buffer<Index> offsets; // by row within the block
    Buffer<std::int32_t> columns;
    Buffer<T> values;
  };
  // The block is about (I + lower) D (I + upper).
  struct Factors {
    Triangle lower, upper;
  };

  void factorize(const SparseRows<T> &matrix, Index begin, Index end, Factors &factors);

  RowBlocks blocks_;
  std::vector<Factors> factors_;
  Buffer<T> inverse_pivots_;
};

} // namespace infgmres
