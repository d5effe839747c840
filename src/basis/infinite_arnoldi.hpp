#pragma once

#include "basis/arnoldi_factors.hpp"
#include "basis/basis.hpp"

namespace infgmres {

// How a run begins: its first vectors are B weights, for the loads from the first on.
struct ArnoldiStart {
  Index first_load = 0;
  SmallMatrix weights;
  // True for the printed algorithm. Otherwise the vectors end with the series of A, or are cut off,
  // and are orthogonal in the sketch: the run then only has to find a good span.
  bool as_printed = true;
  // If not empty, b depends on mu, start vector c is that multiple of its column c at the center,
  // and the run follows its series too.
  std::vector<double> load_factors = {};
  // So many of the last start vectors are random, and have weights of zero.
  Index companions = 0;
};

// Replaces each column by about A(center)^-1 times it.
using ApplyInverse = std::function<void(Block &)>;

// Algorithm 1 of Correnty, Jarlebring and Soodhalter, in compact form and for a block of vectors.
class InfiniteArnoldi {
public:
  // The run is recorded in `factors`, which has a center and a scale but no steps.
  InfiniteArnoldi(Workspace &space, Basis &basis, ArnoldiStart start, ArnoldiFactors &factors);

  // The vectors that the next step can take. Dependent ones are dropped, until none is left.
  [[nodiscard]] Index block_size() const {
    return factors_.width + std::ssize(vectors_) - factors_.steps();
  }
  [[nodiscard]] Index bytes() const;

  // Advances the first `count` of them, with right-hand sides that are complex if asked. If it
  // fails, the run is as it was. `slack` is as in Basis::absorb, and acts as an inner error.
  void step(Index count, bool complex, const ApplyInverse &apply_inverse, double slack = 0);

private:
  // Null for a start vector.
  [[nodiscard]] const SmallMatrix *waiting(Index place) const;
  void extend_series(Index order);
  Combination inner_rhs(Index count);
  void add_load_series(const SmallMatrix &q, std::span<Complex> load_weights) const;
  SmallMatrix first_blocks(const SmallMatrix &z);
  [[nodiscard]] SmallMatrix shift_down(std::span<const Complex> result, const SmallMatrix *q) const;
  void orthogonalize(SmallMatrix &y, SmallVector &h, std::span<const SmallMatrix> newest) const;
  void append(std::vector<SmallMatrix> q, const SmallMatrix &z, std::vector<SmallVector> h);

  Workspace &space_;
  Basis &basis_;
  ArnoldiStart start_;
  ArnoldiFactors &factors_;
  SmallMatrix series_;
  SmallMatrix load_series_;
  std::vector<double> load_units_; // what an extra unknown of size 1 multiplies its column of b by
  Index most_blocks_;
  // The vectors after the start: column l - 1 holds the coordinates of block l in U.
  std::vector<SmallMatrix> vectors_;
};

} // namespace infgmres
