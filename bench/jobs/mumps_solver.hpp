#pragma once

#include "common/assembler.hpp"

namespace bench {

// Sequential MUMPS with METIS's permutation and one analysis: LDL^T if every term is symmetric.
// Only one thread of a process may use MUMPS.
class Mumps {
public:
  // The workload outlives it. A lower threshold delays fewer pivots, and 0 none.
  static std::unique_ptr<Mumps> make(const Workload &workload, double pivot_threshold);
  virtual ~Mumps() = default;

  virtual void factor(double mu) = 0;
  // Writes x for all loads, and makes use of their zeros.
  virtual void solve_loads(double *x) = 0;
  // Replaces right-hand sides by their solutions.
  virtual void solve(double *x, Index count) = 0;
};

} // namespace bench
