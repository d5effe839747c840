#pragma once

#include "linalg/sparse_matrix.hpp"

#include <optional>

namespace infgmres::amg {

// The direct solver of the coarsest level.
template <class T> class DenseLu {
public:
  // Empty if the matrix is singular.
  static std::optional<DenseLu> factorize(const SparseMatrix &matrix);

  void solve(const T *r, T *x) const;

  [[nodiscard]] Index bytes() const { return bytes_of(factors_) + bytes_of(pivots_); }

private:
  Buffer<T> factors_;
  std::vector<std::int32_t> pivots_;
};

} // namespace infgmres::amg
