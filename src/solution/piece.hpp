#pragma once

#include "solution/accuracy.hpp"
#include "solution/galerkin.hpp"

namespace infgmres {

enum class Extraction { minres, gmres, automatic };

// x~(mu) = U y(mu) on the first columns of one basis. The columns that follow them, up to the
// extent, are its error vectors.
struct Piece {
  Index basis = 0; // which of the solution's
  Index rank = 0;
  Index extent = 0;   // 0 if there is no estimate
  double caution = 1; // raised if a true residual shows that those in the sketch are too low
  double doubt = 1;   // raised if a true x shows that the estimates of errors are too low
  double center_response = 0; // that of a fit where the error vectors were solved for, or 0
  bool guarded = false;       // against faint modes: it must also serve the random load
  std::shared_ptr<const Pencil> pencil = {};
};

struct Fit {
  SmallMatrix y;
  Accuracy accuracy;
  Shortfall shortfall;
  std::vector<double> rhs_norms; // what the residuals are relative to
  // The absolute residuals in rows of equal weight, as far as the model knows those.
  std::vector<Estimate> balanced_residuals;
  // With an estimate: its s for each right-hand side, and |y| for a random one.
  std::vector<double> unexplained;
  double response = 0;
  SmallMatrix change; // and its d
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
  // several times as much. Where a coefficient is not finite, y is NaN. If the values come with
  // their slopes, dx/dmu is judged too.
  [[nodiscard]] Fit fit(Complex mu, const Coefficients &values, bool thorough) const;

  // y' and the residual of A U y' = b' - A' U y.
  [[nodiscard]] Fit derivative(const Coefficients &values, const Coefficients &slopes,
                               const Fit &fit) const;
};

// For dealing fits to threads.
inline Index work_of_fit(Index rank) { return 1000 + rank * rank * (rank + 100) / 4; }

// |U y| for each column of y.
std::vector<double> norms_of(const Model &model, const SmallMatrix &y);

} // namespace infgmres
