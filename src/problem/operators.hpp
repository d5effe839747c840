#pragma once

#include "linalg/block.hpp"
#include "linalg/sparse_product.hpp"
#include "problem/problem.hpp"

#include <functional>
#include <optional>

namespace infgmres {

// One summand factor C_term x.
struct Product {
  Index term;
  Complex factor;
  Interleaved x;
};

// C_term x. Without a term it is x itself, and a matrix stands in for the term's own.
struct Image {
  std::optional<Index> term;
  Interleaved x;
  const SparseMatrix *matrix = nullptr;
};

// Some rows of the images with those numbers, each column by column. The others are zero there.
struct ProductRows {
  Index first_row;
  Index rows;
  std::span<const Index> images;
  double *values;
};

using VisitProducts = std::function<void(const ProductRows &, int member)>;

// Applies the terms: the only place where they meet a vector. Matrices are applied a few rows at a
// time, all terms in turn, so that x and a shared pattern are read from memory once.
// Vectors must be complex if a term or a factor is.
class Operators {
public:
  static constexpr Index chunk_rows = 256;

  Operators(const Problem &problem, Machine &machine) : problem_(problem), machine_(machine) {}

  // Allocates all the long vectors that the other calls can need.
  void reserve();

  // y += sum of the products, whose columns follow each other in y.
  void add_products(std::span<const Product> products, double *y,
                    Precision precision = Precision::working);

  // y += sign sum_k f_k C_k x.
  void add_combination(std::span<const Complex> f, double sign, const Interleaved &x, double *y);

  // r = column `column` of b(mu), complex if that is or if asked.
  void right_hand_side(const Coefficients &at_mu, Index column, bool complex, Vector &r) const;

  // Visits all rows of those images, from several members of the team at once. All x are alike.
  void for_each_product(std::span<const Image> images, const VisitProducts &visit,
                        Precision precision);

  // An estimate of the root of the sum of |w_i c_ij x_j|^2, for a term that is a callback.
  double size_of_summands(Index term, VectorView x, const Buffer<double> &weights);

  // Whether x^T C y = y^T C x to rounding in every term, for two random vectors.
  bool are_symmetric();
  // sizes_i += factor (about the largest entry in row i of the term).
  void add_row_sizes(Index term, double factor, Buffer<double> &sizes);

private:
  void call(Index term, const Interleaved &x, Index column);
  void call(Index term, VectorView x, Vector &y);
  void call_once(Index term, const double *x, Vector &y);

  const Problem &problem_;
  Machine &machine_;
  Vector probe_;
  Vector product_;
  Vector part_in_;
  Vector part_out_;
  Block images_; // of a block under one callback
};

inline Interleaved alone(VectorView x) { return {x.data, 1, 1, x.complex}; }

// |b - A x| / |b| for each column of each x, as in infgmres_problem_residual.
Outcome true_residuals(const Problem &problem, std::span<const Complex> mu, const double *x,
                       bool x_complex, double *residual);

} // namespace infgmres
