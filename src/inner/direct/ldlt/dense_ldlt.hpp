#pragma once

#include "inner/direct/ldlt/factors.hpp"
#include "linalg/small_matrix.hpp"

#include <optional>

namespace infgmres::ldlt {

// L D L^T of a dense complex symmetric matrix, as one front. It takes half the operations of LU,
// which LAPACK's zsytrf does not turn into half the time.
class DenseLdlt {
public:
  // Of the first `size` rows and columns of sum_k f_k terms_k. Nothing if some row finds no stable
  // pivot, or the entries are near the ends of the range of doubles.
  static std::optional<DenseLdlt> of(std::span<const SmallMatrix> terms, std::span<const Complex> f,
                                     Index size, Index leading = 0);

  DenseLdlt(DenseLdlt &&) = default;
  DenseLdlt &operator=(DenseLdlt &&) = default;

  // Overwrites the first rows of b.
  void solve(SmallMatrix &b) const { solve(b, front_.rows); }
  // Whether the `leading` rows and columns could be eliminated by themselves, and so whether this
  // solves with their block too.
  [[nodiscard]] bool has_leading() const { return leading_ > 0; }
  void solve_leading(SmallMatrix &b) const { solve(b, leading_); }

private:
  DenseLdlt() = default;
  void solve(SmallMatrix &b, Index size) const;

  Arena memory_;
  Labels order_; // the row of each pivot
  Labels slots_;
  Front front_{};
  Index leading_ = 0;
};

} // namespace infgmres::ldlt
