#pragma once

#include "inner/direct/analysis.hpp"
#include "inner/direct/scaling.hpp"

namespace infgmres {

// UMFPACK, for the matrices of one pattern and one scalar type. It is analyzed when made.
class UmfpackLu {
public:
  UmfpackLu(const SparseMatrix &matrix, Analysis &analysis, Team &team);

  // As in DirectSolver. `strict` prefers large pivots to sparse factors.
  double factor(const SparseMatrix &matrix, bool strict);
  void solve(const double *rhs, double *x, Index count, bool complex, bool transposed) const;

  void release_factors() { numeric_.reset(); }
  [[nodiscard]] bool complex() const { return complex_; }
  [[nodiscard]] FactorCost cost() const { return cost_; }
  [[nodiscard]] Index bytes() const { return numeric_ ? static_cast<Index>(cost_.bytes) : 0; }

  // For factors with that many operations and entries.
  static FactorCost cost_of(double flops, double entries, const SparseMatrix &matrix);

private:
  struct Release {
    void (*free_object)(void **);
    void operator()(void *object) const { free_object(&object); }
  };

  Team &team_;
  Index rows_;
  bool complex_;
  std::unique_ptr<void, Release> symbolic_;
  std::unique_ptr<void, Release> numeric_;
  FactorCost cost_;
  Scales scales_;
};

} // namespace infgmres
