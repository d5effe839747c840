#pragma once

#include "linalg/sparse_matrix.hpp"

#include <memory>
#include <optional>

namespace infgmres {

// metis is nested dissection; automatic takes it where it pays.
enum class Ordering { amd, metis, automatic };

// cholesky is L D L^H of a definite matrix; as a wish, it gives way to lu and not to ldlt. As a
// wish, lu is UMFPACK; otherwise it is mostly the multifrontal LU.
enum class DirectMethod { automatic, lu, cholesky, ldlt };

// Predicted by the analysis, and counted once there are factors.
struct FactorCost {
  // Complex operations count as four.
  double factor_flops = 0;
  double solve_flops = 0;
  double bytes = 0;

  // Model seconds on one nominal core (40 Gflop/s in dgemm), from counts alone and never from a
  // clock. A block solve takes solve_time + count * column_time.
  double factor_time = 0;
  double solve_time = 0;
  double column_time = 0;
};

// Of an LU that stores no zeros, and keeps its pivots on the diagonal.
struct SparseLuSize {
  double entries;
  double multiply_adds;
};

// A sparse direct solver for any number of matrices of one pattern. It holds one set of factors at
// a time. The team outlives it.
class DirectSolver {
public:
  DirectSolver(DirectMethod wish, Ordering ordering, Team &team);
  DirectSolver(const DirectSolver &) = delete;
  DirectSolver &operator=(const DirectSolver &) = delete;
  ~DirectSolver();

  // Chooses the method and orders the unknowns. It is cheap when repeated, even if the scalar type
  // or the symmetry has changed.
  void analyze(const SparseMatrix &matrix);

  // An estimate by minimum degree alone, for deciding whether to factor at all. It is quicker than
  // analyze, which takes its work over, and errs on the high side in 3D.
  FactorCost rough_cost(const SparseMatrix &matrix);

  // Only after analyze or factor.
  [[nodiscard]] FactorCost cost() const;

  // Likewise: an order of the unknowns that keeps the factors of A + A^T sparse.
  std::vector<std::int32_t> order();
  // Likewise, for that order. Nothing if the analysis does not know.
  [[nodiscard]] std::optional<SparseLuSize> sparse_lu_size() const;

  // Returns the smallest pivot over the largest, after scaling, or 0 if the matrix is singular. It
  // analyzes if need be, falls back to UMFPACK by itself, and keeps no reference. It reuses the
  // memory of the last factors.
  double factor(const SparseMatrix &matrix);

  // x = A^-1 rhs for n x count arrays stored by columns, which may be the same array. They must be
  // complex if the factors are, and may be if not.
  void solve(const double *rhs, double *x, Index count, bool complex);
  // The same with the transpose of A, which is not conjugated.
  void solve_transposed(const double *rhs, double *x, Index count, bool complex);

  // The solves were too inexact: the next factor() takes the most stable method, this once.
  void distrust();

  [[nodiscard]] DirectMethod method() const;
  [[nodiscard]] bool multifrontal() const; // whether the factors are our own, and not UMFPACK's
  [[nodiscard]] bool complex() const;
  void release_factors();
  [[nodiscard]] Index bytes() const;

private:
  struct State;
  std::unique_ptr<State> state_;
};

} // namespace infgmres
