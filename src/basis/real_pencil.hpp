#pragma once

#include "linalg/small_matrix.hpp"

#include <optional>

namespace infgmres {

class Problem;
struct Formulas;

// With two terms, A(mu) is a multiple of C_0 + rho(mu) C_1 for rho = f_1 / f_0, and the Krylov
// space does not depend on how rho moves. If the matrices are real and rho nearly is, as with a
// small loss factor, a run on C_0 + (ratio + slope t) C_1 finds the same modes in real arithmetic:
// a quarter of the operations, in half the memory.
struct RealPencil {
  double size; // |f_0| at the center
  double ratio;
  double slope;

  // Row l holds the coefficients of t^l.
  [[nodiscard]] SmallMatrix series() const;
  [[nodiscard]] SmallVector at_center() const { return {size, size * ratio}; }

  // The mu near `start` at which rho is ratio + slope t, or NaN.
  [[nodiscard]] Complex mu_at(Complex t, Complex start, const Formulas &formulas) const;
};

// Nothing if the problem is not of that kind at the center, or is real there anyway.
std::optional<RealPencil> real_pencil(const Problem &problem, Complex center, double scale);

} // namespace infgmres
