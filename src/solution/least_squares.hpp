#pragma once

#include "basis/model.hpp"
#include "linalg/householder.hpp"
#include "solution/small_solution.hpp"

namespace infgmres {

// min |rhs - sum_k f_k R_k y| for one mu. When it is extended, only the new columns are factored.
class LeastSquares {
public:
  // It must be complex if the model, f or a right-hand side is.
  LeastSquares(const ResidualModel &model, std::span<const Complex> f, bool complex)
      : model_(model), f_(f), q_(complex) {}

  void extend(Index rank);

  // y for each column of rhs, which is at most model.height(rank) long.
  [[nodiscard]] SmallMatrix solve(const SmallMatrix &rhs) const;

  [[nodiscard]] bool has_left_out() const { return q_.size() < rank_; }

  // As in SmallSolution, where the first vectors are so many.
  [[nodiscard]] SmallMatrix noise() const;
  [[nodiscard]] SmallMatrix shapes(Index first_vectors) const;

private:
  void back_substitute(SmallVector reduced, std::span<Complex> y) const;

  const ResidualModel &model_;
  std::span<const Complex> f_;
  Householder q_;
  Index rank_ = 0;
  std::vector<Index> used_; // the basis vectors whose images are independent
  SmallVector triangle_;    // their columns of the triangular factor, packed
};

} // namespace infgmres
