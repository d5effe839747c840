#include "inner/iterative/amg/amg.hpp"

#include "linalg/sparse_rows.hpp"

namespace infgmres {

bool suits_multigrid(const SparseMatrix &matrix, Team & /*team*/) {
  return with_scalar(matrix.complex, [&]<class T>() {
    const SparseRows<T> rows(matrix);
    for (Index row = 0; row < matrix.rows(); ++row) {
      if (rows.diagonal(row) == T{}) {
        return false;
      }
    }
    return true;
  });
}

} // namespace infgmres
