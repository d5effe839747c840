#pragma once

#include "inner/direct/direct_solver.hpp"
#include "inner/inner_solver.hpp"
#include "linalg/sparse_matrix.hpp"

#include <memory>

namespace infgmres {

// A sparse direct solver. It analyzes a pattern when made, and then factors any number of matrices
// of that pattern and scalar type, holding one set of factors at a time.
class Factorization : public InnerSolver {
public:
  // Returns the smallest pivot over the largest, after scaling. Zero means that there are no
  // factors: the matrix is singular, or for Cholesky not definite. It may overwrite the values.
  virtual double factor(SparseMatrix &matrix) = 0;

  virtual void release_factors() = 0;

  [[nodiscard]] virtual FactorCost cost() const = 0;

protected:
  // Smaller factorizations gain nothing from threads in BLAS.
  [[nodiscard]] int blas_threads(const Team &team) const {
    return cost().factor_flops > 3e10 ? team.size() : 1;
  }
};

// UMFPACK. The team outlives it.
std::unique_ptr<Factorization> make_lu(const SparseMatrix &matrix, Ordering ordering, Team &team);

// True if the matrix is Hermitian, up to rounding, once each row has the sign of its diagonal
// entry. This covers A, -A, and either with decoupled boundary rows of the other sign.
bool may_be_definite(const SparseMatrix &matrix, Team &team);

// CHOLMOD, for matrices that may be definite. The team outlives it.
std::unique_ptr<Factorization> make_cholesky(const SparseMatrix &matrix, Ordering ordering,
                                             Team &team);

} // namespace infgmres
