#pragma once

#include "basis/arnoldi_factors.hpp"
#include "basis/residual_model.hpp"

namespace infgmres {

// Galerkin's system: sum_k f_k terms_k y = loads g.
struct Projection {
  std::vector<SmallMatrix> terms; // U^H L C_k U, or U^T C_k U if every C_k is symmetric
  SmallMatrix loads;
  bool symmetric = false; // every term, exactly
};

// All that is needed of a basis U to find y(mu) and to judge U y, with no work of size n. The
// leading parts of it serve the leading columns of U.
struct Model {
  ResidualModel residual;
  Projection projection; // without terms if only least squares is available
  // In odd units the plain residual sees only the largest rows, and says little of the error. So in
  // balanced rows, as the projection has them, these are the residual model's rounding errors and
  // random sums of the rows of C_k U and B. Both are empty if the rows are even.
  std::vector<double> balanced_rounding;
  static constexpr Index witness_rows = 16;
  Projection witness;
  // The part of the rounding errors of a long vector that falls on one direction.
  double noise_share = 1;
  SmallMatrix gram;                 // U^H U; empty for the identity
  bool scaled = false;              // whether U is orthogonal in other units than the user's
  std::vector<ArnoldiFactors> runs; // at the latest center

  [[nodiscard]] Index rank() const { return residual.rank(); }
  [[nodiscard]] bool has_projection() const { return !projection.terms.empty(); }
  // The paper's extraction needs a run of its own for each load.
  [[nodiscard]] bool has_run_for_each_load() const {
    return runs.size() == residual.loads.size() && runs.front().rhs_norm >= 0;
  }
};

// y on the first vectors of a basis, and what the vectors after them say of its error.
struct SmallSolution {
  SmallMatrix y;
  SmallMatrix extended; // the solution with all vectors
  SmallMatrix shuffled; // extended - y, with the new vectors' weights turned at random; or empty
  SmallMatrix noise;    // responses to random right-hand sides with entries of size 1
};

// A number of modulus 1.
Complex random_phase(Index row, Index column);

} // namespace infgmres
