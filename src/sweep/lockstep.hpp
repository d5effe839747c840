#pragma once

#include "inner/direct/lockstep_lu.hpp"
#include "sweep/direct_solve.hpp"

#include <deque>

namespace infgmres {

// In model seconds, for one value by Lockstep. Nothing if that cannot be used.
std::optional<double> price_in_lockstep(const Builder &builder);

// Direct values where a factorization is nearly free. Neighbors are solved for together, and keep
// one order of pivots while that serves. There is no refinement: a value counts only if its
// residual and its correction are far below their bounds.
class Lockstep {
public:
  // Its inner solver has factored, and price_in_lockstep has a price for it.
  explicit Lockstep(Builder &builder);

  // For the first of these values. The others are those that will be asked for next. Nothing if
  // it must be left to attempt_directly.
  std::optional<DirectAttempt> attempt(std::span<const Complex> mu);

private:
  struct LoadEntry {
    Index step;
    Index load;
    Complex value;
  };

  bool choose_pivots(const Coefficients &values);
  void solve(std::span<const Complex> mu, std::span<const Coefficients> values);
  void solve_columns(Index first, Index count, std::span<const Coefficients> values,
                     std::span<PointValue> results);
  [[nodiscard]] std::vector<LockstepLu::Entry> loads_of(Index first,
                                                        std::span<const Coefficients> values) const;

  Builder &builder_;
  std::shared_ptr<const Pattern> pattern_;
  std::vector<std::int32_t> rows_; // in the order of elimination
  Index most_entries_;             // of the factors
  std::optional<LockstepLu> lu_;
  std::vector<std::vector<LoadEntry>> loads_; // of each block of columns, by step and then column
  Buffer<Quad> x_;
  Buffer<Quad> correction_;
  std::deque<DirectAttempt> ready_;
  Index pause_ = 0; // values that are left out, after a failure with pivots of their own
  Index next_pause_ = 0;
};

} // namespace infgmres
