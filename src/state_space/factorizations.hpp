#pragma once

#include "linalg/dense.hpp"

// What the fit of a model needs of LAPACK. The caller holds a BlasThreads.
namespace infgmres {

// Column-major, and zero at first.
struct RealMatrix {
  RealMatrix() = default;
  RealMatrix(Index height, Index breadth) : rows(height), columns(breadth), all(height * breadth) {}

  double &operator()(Index row, Index column) { return all[row + column * rows]; }
  double operator()(Index row, Index column) const { return all[row + column * rows]; }

  Index rows = 0;
  Index columns = 0;
  std::vector<double> all;
};

// The first rows of R in a = Q R, for a matrix with at least that many.
RealMatrix triangular_factor(RealMatrix a, Index rows);
// x = R^-1 x or R^-T x, for the leading square of R.
void solve_triangular(const RealMatrix &r, bool transposed, double *x);

// a = left diag(values) right. Real data give real factors, here and in what follows.
struct SingularTriplets {
  SmallMatrix left;
  std::vector<double> values; // falling; none if the iteration fails
  SmallMatrix right;
};
SingularTriplets singular_triplets(SmallMatrix a);

// Of a real matrix: eigenvalues are exactly real, or come in conjugate pairs. None on failure.
Eigenpairs real_eigenpairs(const SmallMatrix &a, bool with_vectors);

// The upper triangle of (g + g^H) / 2, for g = turn h.
SmallMatrix hermitian_part(const SmallMatrix &h, Complex turn = 1);
// Overwrites a Hermitian matrix with its eigenvectors. The values rise, or are NaN on failure.
std::vector<double> hermitian_eigenpairs(SmallMatrix &a);

} // namespace infgmres
