#pragma once

#include "linalg/small_matrix.hpp"

#include <optional>

// BLAS and LAPACK on small matrices. The caller holds a BlasThreads.
namespace infgmres {

// c += factor a b, on the first rows of c.
void add_product(Complex factor, SmallView a, SmallView b, SmallMatrix &c);

SmallMatrix product(SmallView a, SmallView b);

// y^H G y for each column of y, with the leading part of a Hermitian G.
std::vector<double> quadratic_forms(const SmallMatrix &g, const SmallMatrix &y);

// LU with partial pivoting. If the matrix is singular, solutions are not finite.
class DenseLu {
public:
  DenseLu() = default;
  explicit DenseLu(SmallMatrix matrix);

  // Overwrites the first rows of b.
  void solve(SmallMatrix &b) const { substitute('N', b); }
  void solve_transposed(SmallMatrix &b) const { substitute('T', b); }

private:
  void substitute(char operation, SmallMatrix &b) const;

  SmallMatrix factors_;
  std::vector<int> pivots_;
};

struct Eigenpairs {
  SmallVector values;
  SmallMatrix vectors; // of length 1
};

// Nothing if the matrix is not finite, or the iteration fails.
std::optional<Eigenpairs> eigenpairs(SmallMatrix matrix);
// Of a x = value b x, for real symmetric matrices, with x^T b x = 1. Nothing unless b is definite.
std::optional<Eigenpairs> definite_eigenpairs(const SmallMatrix &a, const SmallMatrix &b);

} // namespace infgmres
