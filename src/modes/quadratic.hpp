#pragma once

#include "linalg/sparse_matrix.hpp"
#include "solution/solution.hpp"

namespace infgmres {

// x~^H Q x~, from the small matrices U^H Q U.
class Quadratic {
public:
  Quadratic(const Solution &solution, const SparseMatrix &q);

  // As infgmres_quadratic_evaluate.
  Outcome evaluate(MuArray mu, double *values, bool complex, double *errors) const;

  [[nodiscard]] Index columns() const { return solution_.columns; }

private:
  // For each right-hand side.
  struct Forms {
    SmallVector values;
    std::vector<double> errors; // absolute
  };

  [[nodiscard]] Forms of_direct_value(const PointValue &point, const SparseMatrix &q,
                                      Team &team) const;
  [[nodiscard]] Forms of_basis(Complex mu, const Coefficients &coefficients) const;

  Solution solution_; // without its long vectors
  bool hermitian_;
  std::vector<SmallMatrix> projected_; // for each span
  std::map<Complex, Forms, Precedes> direct_;
};

} // namespace infgmres
