#pragma once

#include "krylov/arnoldi_factors.hpp"
#include "linalg/householder.hpp"
#include "solution/residual_model.hpp"

namespace infgmres {

enum class Extraction { minres, gmres };

// All of x~(mu) = U y(mu) but U.
struct Approximation {
  Formulas formulas;
  ResidualModel model;
  Extraction extraction = Extraction::minres;
  std::vector<ArnoldiFactors> runs; // one for each load, for gmres
};

// y, with one column and one estimate for each right-hand side.
struct Coordinates {
  SmallMatrix y;
  std::vector<Estimate> estimates;

  [[nodiscard]] double worst_residual() const;
};

// min |rhs - sum_k f_k R_k y| for one mu. When the model grows, only the new columns are factored.
class ReducedSystem {
public:
  ReducedSystem(SmallVector f, bool complex) : f_(std::move(f)), q_(complex) {}

  [[nodiscard]] bool complex() const { return q_.complex(); }
  [[nodiscard]] Index reflectors() const { return q_.size(); }

  void extend(const ResidualModel &model);

  // Writes y and returns the misfit. rhs has met the first `done` reflectors, and meets the rest.
  double solve(const ResidualModel &model, SplitVector &rhs, Index done,
               std::span<Complex> y) const;

private:
  SmallVector f_;
  Householder q_;
  Index rank_ = 0;
  std::vector<Index> used_; // the basis vectors whose images are independent
  SmallVector triangle_;    // their columns of the triangular factor, packed
};

// y(mu) for one mu, by the approximation's extraction.
class Fit {
public:
  Fit(Complex mu, Coefficients coefficients) : mu_(mu), coefficients_(std::move(coefficients)) {}

  [[nodiscard]] const Coefficients &coefficients() const { return coefficients_; }
  [[nodiscard]] const Coordinates &result() const { return result_; }
  // After an update: what that column's residual is relative to.
  [[nodiscard]] double rhs_norm(Index column) const { return rhs_sizes_[column].norm; }

  // Catches up with the approximation. Where a coefficient is not finite, y is NaN.
  const Coordinates &update(const Approximation &approximation);

  // After an update: the y' that minimizes the residual of A U y' = b' - A' U y.
  [[nodiscard]] Coordinates derivative(const ResidualModel &model,
                                       const Coefficients &slopes) const;

private:
  void restart(const ResidualModel &model);
  [[nodiscard]] double fit_column(const Approximation &approximation, Index column, Index done);

  Complex mu_;
  Coefficients coefficients_;
  Index generation_ = -1;
  ReducedSystem system_{{}, false};
  std::vector<SplitVector> rhs_;
  std::vector<RhsSize> rhs_sizes_;
  Coordinates result_;
};

// About the multiply-adds of one Fit from scratch.
Index fit_work(const ResidualModel &model);

} // namespace infgmres
