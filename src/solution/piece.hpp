#pragma once

#include "solution/accuracy.hpp"
#include "solution/galerkin.hpp"

namespace infgmres {

enum class Extraction { minres, gmres, automatic };

// x~(mu) = U y(mu) on the first columns of one basis. The columns that follow them, up to the
// extent, were solved for from its residuals, and give the estimate of its error.
struct Piece {
  Index basis = 0; // which of the solution's
  Index rank = 0;
  Index extent = 0; // 0 if there is no estimate
  // The error that a balanced residual of norm 1 caused in those solves; with a projection, the
  // part of it outside the span.
  double leverage = 0;
  double caution = 1; // raised if a true residual shows that the estimates are too low
  std::shared_ptr<const Pencil> pencil;
  // At the center of those solves: the response of a fit, and each |f_k|. Empty if unknown.
  double center_response = 0;
  std::vector<double> center_sizes = {};
};

struct Fit {
  SmallMatrix y;
  Accuracy accuracy;
  Shortfall shortfall;
  std::vector<double> rhs_norms; // what the residuals are relative to
  // The absolute residuals in rows of equal weight, as far as the model knows those.
  std::vector<Estimate> balanced_residuals;
  double response = 0; // |y| for a random right-hand side, if there is an estimate
  bool galerkin = false;
};

// Finds y(mu) of a piece, and judges it. The caller holds a BlasThreads.
struct Fitter {
  const Model &model;
  const SmallMatrix &outputs; // c^T U, or empty
  const Piece &piece;
  const Goal &goal;
  Extraction extraction;

  // Where Galerkin's y misses the goal, a thorough fit also tries least squares, which costs
  // several times as much. Where a coefficient is not finite, y is NaN.
  [[nodiscard]] Fit fit(Complex mu, const Coefficients &values, bool thorough) const;

  // y' and the residual of A U y' = b' - A' U y.
  [[nodiscard]] Fit derivative(const Coefficients &values, const Coefficients &slopes,
                               const Fit &fit) const;
};

// |U y| for each column of y.
std::vector<double> norms_of(const Model &model, const SmallMatrix &y);

} // namespace infgmres
