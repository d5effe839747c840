#pragma once

#include "linalg/dense.hpp"
#include "problem/problem.hpp"
#include "solution/solution.hpp"

#include <map>

namespace infgmres::black_box {

// Solves a dense system at one mu after another, each as accurately as its own LU would. It
// iterates with the latest factors while that is cheaper, from the span of the nearest solutions.
class DenseSolver {
public:
  struct Solved {
    SmallMatrix x;
    SmallMatrix correction; // the solution for its residual; not finite if A is singular
  };

  // Null unless it has solved there.
  [[nodiscard]] const Solved *find(Complex mu) const;
  // All terms of the problem are matrices.
  const Solved &solve(const Problem &frozen, Complex mu, int threads);
  [[nodiscard]] Index factorizations() const { return factorizations_; }

private:
  [[nodiscard]] SmallMatrix nearest_solutions(Complex mu) const;

  std::map<Complex, Solved, Precedes> solved_;
  std::optional<DenseLu> factors_; // of the transpose
  Index factorizations_ = 0;
};

} // namespace infgmres::black_box
