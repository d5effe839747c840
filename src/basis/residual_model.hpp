#pragma once

#include "formula/formulas.hpp"
#include "linalg/split_vector.hpp"

namespace infgmres {

struct RhsSize {
  double norm = 0; // what residuals are relative to; zero if its terms cancel to rounding errors
  double weighted = 0; // |W b|
  double rounding = 0; // the errors in W b
};

// The rounding errors in sum_k f_k C_k u_j, given those of each C_k u_j.
inline double image_rounding(std::span<const double> rounding, std::span<const Complex> f,
                             Index j) {
  double sum = 0;
  for (std::size_t k = 0; k < f.size(); ++k) {
    sum += (std::abs(f[k].real()) + std::abs(f[k].imag())) * rounding[j * f.size() + k];
  }
  return sum;
}

// The same in sum_k f_k C_k U y, for each column of y.
std::vector<double> rounding_in_images(std::span<const double> rounding, std::span<const Complex> f,
                                       const SmallMatrix &y);

// The factor R in Theta W [B, C_1 u_1 .. C_K u_1, C_1 u_2 .. C_K u_2, ...] = Q R. It gives the norm
// of the residual of any x = U y at any mu, with no work of size n.
struct ResidualModel {
  // Each of the many reflections that b passes through rounds it again.
  static constexpr double roundings_of_a_load = 4;

  Index terms = 1;
  Index columns = 0; // of the right-hand side
  bool complex = false;
  Index sketch_rows = 0; // 0 if Theta is the identity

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

  // target -= sum_k f_k R_k y, for a target of height(y.rows()) rows. The caller holds a
  // BlasThreads.
  void subtract_images(std::span<const Complex> f, const SmallMatrix &y, SmallMatrix &target) const;
};

} // namespace infgmres
