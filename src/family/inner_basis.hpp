#pragma once

#include "family/design_system.hpp"

// The second reduction, y = V z. The caller holds a BlasThreads.
namespace infgmres {

// Factors of the first rows and columns of sum_k f_k terms_k.
class LeadingFactors {
public:
  LeadingFactors(const Projection &projection, std::span<const Complex> f, Index size,
                 Index nested = 0);

  // Overwrites the first rows of b.
  void solve(SmallMatrix &b) const { ldlt_ ? ldlt_->solve(b) : lu_.solve(b); }
  // Factors that also serve the block of the first `nested` rows and columns, or null.
  [[nodiscard]] const ldlt::DenseLdlt *with_nested() const {
    return ldlt_ && ldlt_->has_leading() ? &*ldlt_ : nullptr;
  }

private:
  std::optional<ldlt::DenseLdlt> ldlt_;
  DenseLu lu_;
};

// Factors of G, and of its block G00 for the piece's own vectors. One elimination mostly gives
// both.
class NestedFactors {
public:
  NestedFactors(const Projection &projection, std::span<const Complex> f, const Piece &piece);

  void solve_whole(SmallMatrix &b) const { whole_.solve(b); }
  void solve_leading(SmallMatrix &b) const {
    leading_ ? leading_->solve(b) : whole_.with_nested()->solve_leading(b);
  }

private:
  LeadingFactors whole_;
  std::optional<LeadingFactors> leading_;
};

// Orthonormal vectors V in the first `rows` coordinates of a family's basis, with Galerkin's system
// on them.
class InnerBasis {
public:
  InnerBasis(const DesignSystem &system, Index rows, Index capacity);

  // Adds what is new in the first rows of the block, as far as there is room.
  void absorb(const SmallMatrix &block);
  // V = I, for a basis that is empty and has the room.
  void fill();

  [[nodiscard]] Index size() const { return size_; }
  // With zeros after the first `size` columns.
  [[nodiscard]] const std::shared_ptr<SmallMatrix> &vectors() const { return vectors_; }
  // G_k V, in all rows.
  [[nodiscard]] const std::vector<SmallMatrix> &images() const { return images_; }

  // z on the first vectors. The responses to `noise` random loads follow its columns.
  [[nodiscard]] SmallMatrix solve(const Coefficients &values, Index vectors, Index noise = 0) const;
  // loads g - G V z, in all rows.
  [[nodiscard]] SmallMatrix residual(const Coefficients &values, SmallView z) const;
  // The system's gauges of V z.
  [[nodiscard]] SmallMatrix gauged(const SmallMatrix &z);
  // As in Model, for the columns of V; as of the latest call of gauged.
  [[nodiscard]] std::span<const double> rounding(bool balanced) const {
    return balanced ? balanced_rounding_ : rounding_;
  }

private:
  void project(Index first);

  const DesignSystem &system_;
  Index size_ = 0;
  std::shared_ptr<SmallMatrix> vectors_;
  std::vector<SmallMatrix> images_;
  Projection projection_;
  SmallMatrix gauges_;
  std::vector<double> rounding_;
  std::vector<double> balanced_rounding_;
};

} // namespace infgmres
