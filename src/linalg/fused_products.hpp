#pragma once

#include "linalg/sparse_matrix.hpp"

#include <array>

namespace infgmres {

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

  // Row by row, writes (W C_k x)_i for each k to `block`, and returns the sums of
  // |factor w_i c_ij x_j|^2. Null weights stand for W = I.
  PerMatrix<double> weighted_products(const double *weights, double factor, const double *x,
                                      double *block, bool complex, Index begin, Index end) const;

private:
  const Pattern *pattern_ = nullptr;
  bool complex_ = false;
  Index size_ = 0;
  PerMatrix<const double *> values_{};
};

// Calls body.operator()<count>() for a count from 1 to Most, so that loops over it unroll.
template <Index Most, class Body> void with_count(Index count, const Body &body) {
  if (count == Most) {
    body.template operator()<Most>();
  } else if constexpr (Most > 1) {
    with_count<Most - 1>(count, body);
  }
}

} // namespace infgmres
