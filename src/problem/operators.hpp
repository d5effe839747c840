#pragma once

#include "linalg/fused_products.hpp"
#include "problem/problem.hpp"

#include <functional>

namespace infgmres {

// One summand factor C_term x.
struct Product {
  Index term;
  Complex factor;
  const double *x;
};

// Some rows of W C_k x for some consecutive terms k, term by term. It is complex exactly if x is.
struct ProductBlock {
  Index first_term;
  Index terms;
  Index first_row;
  Index rows;
  const double *values;
  // For each term, the sum of |w_i c_ij x_j|^2 over these rows, or an unbiased estimate of it.
  // Times epsilon^2, it is the size of the rounding errors in the product.
  MatrixGroup::PerMatrix<double> summand_squares;
};

// Applies the terms: the only place where they meet a vector. Matrices are applied a block of rows
// at a time, all terms in turn, so that x and a shared pattern are read from memory once.
// Vectors must be complex if a term or a factor is.
class Operators {
public:
  Operators(const Problem &problem, Machine &machine) : problem_(problem), machine_(machine) {}

  // Allocates all that the other calls can need.
  void reserve();

  // y += sum of the products.
  void add_products(std::span<const Product> products, double *y, bool complex);

  // y += sign sum_k f_k C_k x.
  void add_combination(std::span<const Complex> f, double sign, const double *x, double *y,
                       bool complex);

  // r = column `column` of b(mu), complex if that is or if asked.
  void right_hand_side(const Coefficients &at_mu, Index column, bool complex, Vector &r) const;

  // Calls visit(block, member) for all rows of all terms, from several members of the team at once.
  // Empty weights stand for W = I. The summands are multiplied by `factor` before they are squared.
  // A deduction over all terms, from y = 0, is made on the way. It needs real matrices and a factor
  // of 1.
  void for_each_product(VectorView x, const Buffer<double> &weights, double factor,
                        const std::function<void(const ProductBlock &, int)> &visit,
                        const Deduction *deduction = nullptr);

  // sizes_i += factor (about the largest entry in row i of the term).
  void add_row_sizes(Index term, double factor, Buffer<double> &sizes);

private:
  void call(Index term, VectorView x, Vector &y);
  void call_once(Index term, const double *x, Vector &y);

  const Problem &problem_;
  Machine &machine_;
  Vector probe_;
  Vector product_;
  Vector part_in_;
  Vector part_out_;
};

// |b - A x| / |b| for each column of each x, as in infgmres_problem_residual.
Outcome true_residuals(const Problem &problem, std::span<const Complex> mu, const double *x,
                       bool x_complex, double *residual);

} // namespace infgmres
