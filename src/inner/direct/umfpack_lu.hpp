#pragma once

#include "inner/direct/analysis.hpp"
#include "inner/direct/scaling.hpp"

namespace infgmres {

// UMFPACK, for the matrices of one pattern and one scalar type. It is analyzed when made. In a
// build without SuiteSparse, without_suitesparse/frontal_lu.cpp stands in for it.
class UmfpackLu {
public:
  // The analysis outlives it.
  UmfpackLu(const SparseMatrix &matrix, Analysis &analysis, Team &team);
  UmfpackLu(const UmfpackLu &) = delete;
  UmfpackLu &operator=(const UmfpackLu &) = delete;
  ~UmfpackLu();

  // As in DirectSolver. `strict` prefers large pivots to sparse factors.
  double factor(const SparseMatrix &matrix, bool strict);
  void solve(const double *rhs, double *x, Index count, bool complex, bool transposed) const;

  void release_factors();
  [[nodiscard]] bool complex() const { return complex_; }
  [[nodiscard]] FactorCost cost() const { return cost_; }
  [[nodiscard]] Index bytes() const;

  // For factors with that many operations and entries.
  static FactorCost cost_of(double flops, double entries, const SparseMatrix &matrix);

private:
  struct State;

  Team &team_;
  bool complex_;
  FactorCost cost_;
  std::unique_ptr<State> state_;
};

} // namespace infgmres
