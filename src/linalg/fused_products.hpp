#pragma once

#include "linalg/sparse_matrix.hpp"

#include <array>

namespace infgmres {

// y -= sum_k C_k x_k, for real vectors x_k whose entry j is x[j stride + k].
struct Deduction {
  const double *x;
  Index stride;
  double *y;
};

// Matrices with one pattern and one scalar type, whose products share a pass over that pattern.
class MatrixGroup {
public:
  static constexpr Index capacity = 6;
  template <class T> using PerMatrix = std::array<T, capacity>;

  [[nodiscard]] Index size() const { return size_; }
  [[nodiscard]] bool accepts(const SparseMatrix &matrix) const;
  void add(const SparseMatrix &matrix);

  [[nodiscard]] bool has_entries(Index begin, Index end) const {
    return pattern_->offsets[begin] < pattern_->offsets[end];
  }

  // Both work on the rows [begin, end). Vectors are complex if the matrices or the factors are.

  // y += sum_k factors_k C_k x_k
  void add_products(const PerMatrix<Complex> &factors, const PerMatrix<const double *> &x,
                    double *y, bool complex, Index begin, Index end) const;

  // Writes these rows of W C_k x for one k after the other to `block`, and returns the sums of
  // |factor w_i c_ij x_j|^2. Null weights stand for W = I.
  PerMatrix<double> weighted_products(const double *weights, double factor, const double *x,
                                      double *block, bool complex, Index begin, Index end) const;

  // The same for real data and a factor of 1, with a deduction in the same pass.
  PerMatrix<double> weighted_products(const double *weights, const double *x, double *block,
                                      const Deduction &deduction, Index begin, Index end) const;

private:
  const Pattern *pattern_ = nullptr;
  bool complex_ = false;
  Index size_ = 0;
  PerMatrix<const double *> values_{};
};

} // namespace infgmres
