#pragma once

#include "problem/operators.hpp"

namespace infgmres {

// The size of the rounding errors in W C_k x: epsilon times the root of the sum of |w_i c_ij
// x_j|^2.
class ProductRounding {
public:
  // Empty weights stand for W = I. They outlive this.
  ProductRounding(const Problem &problem, const Buffer<double> &weights, Team &team);

  // For each vector and then each term.
  std::vector<double> of(std::span<const VectorView> x, Operators &operators,
                         Machine &machine) const;

  [[nodiscard]] Index bytes() const;

private:
  // The sums over i of |w_i c_ij / unit|^2, for a term that is a matrix.
  struct ColumnSquares {
    Buffer<double> sums;
    double unit = 0;
  };

  const Problem &problem_;
  const Buffer<double> &weights_;
  std::vector<ColumnSquares> terms_;
};

} // namespace infgmres
