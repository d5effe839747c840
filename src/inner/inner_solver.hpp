#pragma once

#include "base/types.hpp"

namespace infgmres {

struct InnerReport {
  Index iterations = 0;
  // |rhs - A x| / |rhs|, from a product with A and not from a recurrence. NaN for a factorization.
  double residual = not_a_number;
};

// One way to apply the inverse of one matrix A. Vectors are complex exactly if A is.
class InnerSolver {
public:
  InnerSolver() = default;
  InnerSolver(const InnerSolver &) = delete;
  InnerSolver &operator=(const InnerSolver &) = delete;
  virtual ~InnerSolver() = default;

  // Overwrites x, aiming at |rhs - A x| <= tolerance |rhs|. rhs is finite, of moderate norm, and
  // apart from x. An iteration takes at least one step. If it stalls, diverges or runs out of
  // steps, it does not throw: it returns a finite x (zero at worst) and the residual of that x.
  virtual InnerReport solve(const double *rhs, double *x, double tolerance) = 0;

  // The memory that it holds.
  [[nodiscard]] virtual Index bytes() const = 0;
};

} // namespace infgmres
