#pragma once

#include "linalg/householder.hpp"
#include "linalg/sketch.hpp"
#include "problem/workspace.hpp"

namespace infgmres {

// The n x rank matrix U that spans the results of the inner solves.
//
// Its sketch Theta D^-1 U is orthonormal, so U is well conditioned in the scaled unknowns. Finding
// the coefficients of Gram-Schmidt in the sketch takes one pass over U, where exact ones take four.
class Basis {
public:
  // `units` is D^-1, empty for the identity. It outlives the basis.
  Basis(Workspace &space, bool complex, const Buffer<double> &units,
        Index least_sketch_rows = usual_sketch_rows)
      : space_(space), units_(units), columns_(space.problem.rows(), complex), q_(complex),
        least_sketch_rows_(least_sketch_rows) {}

  [[nodiscard]] const TallMatrix &matrix() const { return columns_; }
  [[nodiscard]] Index rank() const { return columns_.columns(); }
  [[nodiscard]] bool complex() const { return columns_.complex(); }
  [[nodiscard]] bool scaled() const { return !units_.empty(); }
  [[nodiscard]] std::vector<VectorView> columns(Index first, Index count) const;
  [[nodiscard]] Index bytes() const;
  [[nodiscard]] Index sketch_rows_for(Index rank) const {
    return infgmres::sketch_rows_for(rank, least_sketch_rows_, space_.problem.distribution());
  }

  // Adds what is new in z, and returns its coordinates. A real basis takes the real and imaginary
  // parts of a complex z as vectors of their own. z is overwritten, and is complex if U is. If it
  // fails, U is as it was. A minor part that is below `slack` times its column is left out.
  SmallMatrix absorb(Block &z, double slack = 0);

  // U^H U, at least to that rank. It grows only when asked for, and so in wide blocks.
  const SmallMatrix &gram(Index rank);
  [[nodiscard]] Index gram_rank() const { return gram_.rows(); }
  // Takes the next columns of U^H U, down to the diagonal, from one who passes over U anyway.
  void extend_gram(const SmallMatrix &border);

  // To and from coordinates in the orthonormal basis U T^-1, where T^H T = U^H U. With units, these
  // do nothing.
  void to_orthonormal(SmallMatrix &coordinates);
  void from_orthonormal(SmallMatrix &coordinates);

private:
  std::vector<SplitVector> sketch(std::span<const VectorView> vectors);
  void renew_sketch(Index rank);
  std::vector<VectorView> parts_of(Block &z);
  SmallMatrix absorb(std::span<const VectorView> z, std::vector<SplitVector> &sketches,
                     std::span<const double> negligible);
  std::vector<Index> keep_independent(Index count);
  void extend_cholesky();

  Workspace &space_;
  const Buffer<double> &units_;
  TallMatrix columns_;
  // Theta D^-1 U = Q R
  Householder q_;
  std::vector<SplitVector> r_;
  Index least_sketch_rows_;
  Index sketch_rows_ = -1;
  SmallMatrix gram_;
  std::vector<SmallVector> cholesky_; // the columns of T
};

} // namespace infgmres
