#pragma once

#include "black_box/dense_solver.hpp"
#include "black_box/sampling.hpp"
#include "solver/solver.hpp"

namespace infgmres::black_box {

// The outputs of a dense black box that has no short sum. Each term of a sum is as large as A, and
// a few passes over them all cost as much as a factorization. So this solves at each sample, and
// fits the outputs in place of the entries.
class SolvedBox {
public:
  // Whether the outputs at the targets are all that the solver is asked for.
  static bool may_serve(const Solver &solver, Index columns);
  // Whether that is better than going on with those samples of A.
  static bool is_cheaper(const Samples &samples, Index rows);

  // `listen` is called before each assembly. If either throws, the solves so far are kept for
  // the next call. Nothing if A is singular at a target.
  std::optional<std::pair<Solution, Outcome>> sweep(const Problem &problem, const Solver &solver,
                                                    const std::function<void()> &listen);

private:
  DenseSolver dense_;
};

} // namespace infgmres::black_box
