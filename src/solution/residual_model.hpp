#pragma once

#include "linalg/split_vector.hpp"
#include "problem/formulas.hpp"

namespace infgmres {

// A relative residual, in two parts.
struct Estimate {
  double misfit = infinity; // what the model sees
  double floor = 0;         // what rounding errors can hide from it
  double blank = 1;         // the misfit of x = 0, which row weights can put far above 1

  [[nodiscard]] double total() const;
};

struct RhsSize {
  double norm = 0; // what residuals are relative to; zero if its terms cancel to rounding errors
  double weighted = 0; // |W b|
  double rounding = 0; // the errors in W b
};

// The factor R in Theta W [B, C_1 u_1 .. C_K u_1, C_1 u_2 .. C_K u_2, ...] = Q R. It gives the norm
// of the residual of any x = U y at any mu, with no work of size n.
struct ResidualModel {
  Index terms = 0;
  Index columns = 0; // of the right-hand side
  bool complex = false;
  Index sketch_rows = 0; // 0 if Theta is the identity
  // Raised above 1 if a true residual ever shows that the estimates are too low.
  double caution = 1;
  // Counts the times that R was formed anew, which outdates all that was derived from it.
  Index generation = 0;

  // Columns of R, none shorter than the one before.
  std::vector<SplitVector> loads;
  std::vector<SplitVector> products; // j * terms + k is C_k u_j
  // For each load and each product, the size of its rounding errors.
  std::vector<double> load_rounding;
  std::vector<double> rounding;

  // Residuals are relative to the plain |b(mu)|, so that they bound the plain residual whatever W
  // is. Each right-hand side has a factor R of its loads without W, at column * (number of g_i) +
  // i, and their exact norms.
  std::vector<SplitVector> plain_loads;
  std::vector<double> load_norms;

  [[nodiscard]] Index rank() const { return std::ssize(products) / terms; }
  // The length of the columns that belong to the first `rank` basis vectors.
  [[nodiscard]] Index height(Index rank) const;
  [[nodiscard]] Index bytes() const;

  // target += sum_i g_i (column `column` of B_i)
  void add_rhs(std::span<const Complex> g, Index column, SplitVector &target) const;
  // target += factor sum_k f_k C_k u_j
  void add_image(std::span<const Complex> f, Index j, Complex factor, SplitVector &target) const;

  // The sizes of that right-hand side, given its sketch.
  [[nodiscard]] RhsSize rhs_size(std::span<const Complex> g, Index column,
                                 const SplitVector &rhs) const;

  // The factor from a sketched misfit to the estimate. Minimizing over a sketch of m rows sees
  // about 1 - rank / m of the true residual.
  [[nodiscard]] double misfit_correction() const;
};

} // namespace infgmres
