#include "inner/iterative/amg/dense_lu.hpp"

#include "linalg/blas_threads.hpp"
#include "linalg/lapacke.hpp"
#include "linalg/sparse_rows.hpp"

namespace infgmres::amg {

// LAPACK sees the transpose. It then picks each pivot within a row of the matrix, which the sizes
// of the rows cannot mislead.
template <class T> std::optional<DenseLu<T>> DenseLu<T>::factorize(const SparseMatrix &matrix) {
  const auto n = static_cast<lapack_int>(matrix.rows());
  DenseLu lu;
  lu.factors_.assign(matrix.rows() * n, T{});
  lu.pivots_.resize(n);
  const SparseRows<T> rows(matrix);
  for (Index i = 0; i < n; ++i) {
    rows.each(i, [&](Index j, T value) { lu.factors_[i * n + j] = value; });
  }
  const BlasThreads serial;
  lapack_int info = 0;
  if constexpr (is_complex<T>) {
    info = LAPACKE_zgetrf_work(LAPACK_COL_MAJOR, n, n, lu.factors_.data(), n, lu.pivots_.data());
  } else {
    info = LAPACKE_dgetrf_work(LAPACK_COL_MAJOR, n, n, lu.factors_.data(), n, lu.pivots_.data());
  }
  return info == 0 ? std::optional(std::move(lu)) : std::nullopt;
}

template <class T> void DenseLu<T>::solve(const T *r, T *x) const {
  const auto n = static_cast<lapack_int>(pivots_.size());
  std::copy_n(r, n, x);
  const BlasThreads serial;
  if constexpr (is_complex<T>) {
    LAPACKE_zgetrs_work(LAPACK_COL_MAJOR, 'T', n, 1, factors_.data(), n, pivots_.data(), x, n);
  } else {
    LAPACKE_dgetrs_work(LAPACK_COL_MAJOR, 'T', n, 1, factors_.data(), n, pivots_.data(), x, n);
  }
}

template class DenseLu<double>;
template class DenseLu<Complex>;

} // namespace infgmres::amg
