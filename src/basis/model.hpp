#pragma once

#include "basis/arnoldi_factors.hpp"
#include "basis/residual_model.hpp"
#include "linalg/sparse_product.hpp"
#include "linalg/tall_matrix.hpp"

#include <memory>

namespace infgmres {

// Galerkin's system: sum_k f_k terms_k y = loads g.
struct Projection {
  std::vector<SmallMatrix> terms; // U^H L C_k U, or U^T C_k U if every C_k is symmetric
  SmallMatrix loads;
  bool symmetric = false; // every term, exactly
};

// A random load sum_k f_k C_k U y. Unlike the user's, it drives every mode.
struct RandomLoad {
  SmallVector f;
  SmallMatrix y;
};

// All that is needed of a basis U to find y(mu) and to judge U y, with no work of size n. The
// leading parts of it serve the leading columns of U.
struct Model {
  ResidualModel residual;
  Projection projection; // without terms if only least squares is available
  // In odd units the plain residual sees only the largest rows, and says little of the error. These
  // are the residual model's rounding errors in balanced rows; none if the rows are even.
  std::vector<double> balanced_rounding;
  // Random sums of the balanced rows of C_k U and B, which keep norms to about 20%.
  static constexpr Index witness_rows = 16;
  Projection witness;
  double noise_share = 1;                  // three times share_of_a_direction, as files have it
  SmallMatrix gram;                        // U^H U; empty for the identity
  bool scaled = false;                     // whether U is orthogonal in other units than the user's
  Precision products = Precision::working; // C_k U
  std::optional<RandomLoad> random_load;   // only where resonances are sharp
  std::vector<ArnoldiFactors> runs;        // at the latest center

  [[nodiscard]] Index rank() const { return residual.rank(); }
  // The part of a long random vector that falls on one direction.
  [[nodiscard]] double share_of_a_direction() const { return noise_share / 3; }
  [[nodiscard]] bool has_projection() const { return !projection.terms.empty(); }
  [[nodiscard]] bool serves_random_load(Index vectors) const {
    return random_load && vectors >= random_load->y.rows();
  }
  // The paper's extraction needs a run of its own for each load.
  [[nodiscard]] bool has_run_for_each_load() const {
    return runs.size() == residual.loads.size() && runs.front().rhs_norm >= 0;
  }
};

// One basis, which several pieces share.
struct Span {
  std::shared_ptr<const Model> model;
  TallMatrix vectors;  // U; c^T U in a solution of outputs
  SmallMatrix outputs; // c^T U
};

// The witness's rows for those columns, which are sketches or columns of R.
SmallMatrix witnessed(std::span<const SplitVector> columns);
// In even rows the witness follows from R. This extends it to all of that.
Projection witness_of_even_rows(Projection witness, const ResidualModel &residual);
// The witness of b - A U y, for the given coefficients. Without g, b is left out.
SmallMatrix witnessed_residual(const Projection &witness, std::span<const Complex> f,
                               std::span<const Complex> g, const SmallMatrix &y);
// The size of the rounding errors in that column of b, in balanced rows.
double rounding_in_balanced_load(const Model &model, std::span<const Complex> g, Index column);

Index bytes_of_model(const Model &model);

} // namespace infgmres
