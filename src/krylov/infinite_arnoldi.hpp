#pragma once

#include "krylov/arnoldi_factors.hpp"
#include "krylov/basis.hpp"
#include "problem/operators.hpp"

#include <optional>

namespace infgmres {

// Long vectors that all steps share.
struct Workspace {
  static constexpr Index most_blocks = 8;

  Vector rhs;
  Vector result;
  Vector blocks; // up to most_blocks vectors
  Vector next_rhs;

  [[nodiscard]] Index bytes() const {
    return rhs.bytes() + result.bytes() + blocks.bytes() + next_rhs.bytes();
  }
};

// What the steps work on.
struct Subspace {
  explicit Subspace(Problem given)
      : problem(std::move(given)), machine(problem.distribution(), 1), operators(problem, machine),
        basis(problem.distribution(), problem.complex(), machine) {}

  const Problem problem;
  Machine machine;
  Operators operators;
  Basis basis;
  Workspace work;
};

// Sets result to about A(center)^-1 rhs, of the same type. It may overwrite rhs.
using ApplyInverse = std::function<void(Vector &rhs, Vector &result)>;

// Algorithm 1 of Correnty, Jarlebring and Soodhalter, for one right-hand side, in compact form.
class InfiniteArnoldi {
public:
  // The run is recorded in `factors`, which has a center and a scale but no steps.
  InfiniteArnoldi(Subspace &space, Index load, ArnoldiFactors &factors);

  // True if b is zero or the Krylov space is invariant, so that no step can follow.
  [[nodiscard]] bool exhausted() const { return exhausted_; }
  [[nodiscard]] Index bytes() const;

  // If it fails, the run is as it was. It may return the right-hand side of the next step, as a
  // deduction that another pass over the matrices can make on its way. Once that is made,
  // keep_next_rhs() saves the next step its own pass.
  std::optional<Deduction> step(const ApplyInverse &apply_inverse);
  void keep_next_rhs() { has_next_rhs_ = true; }

private:
  void extend_series();
  [[nodiscard]] SmallMatrix block_coordinates(const SmallMatrix &q,
                                              std::span<const Index> terms) const;
  [[nodiscard]] SmallMatrix next_block_coordinates(const SmallMatrix &q) const;
  std::optional<Deduction> extend_basis(const Projection &z, const SmallMatrix &next_q);
  void form_inner_rhs();
  [[nodiscard]] SmallMatrix shift_down(const SmallVector &result) const;
  void orthogonalize(SmallMatrix &y, SmallVector &h) const;
  void append(SmallMatrix q, SmallVector result, SmallVector h);

  Subspace &space_;
  Index load_;
  ArnoldiFactors &factors_;
  SmallMatrix series_;
  // q_2, q_3, ...: column l - 1 holds the coordinates of block l in U.
  std::vector<SmallMatrix> vectors_;
  bool exhausted_;
  bool has_next_rhs_ = false;
};

} // namespace infgmres
