#pragma once

#include "inner/iterative/amg/dense_lu.hpp"
#include "inner/iterative/amg/smoother.hpp"

namespace infgmres::amg {

// The hierarchy of levels, and the cycle that approximates A^-1 on it. A cycle smooths, corrects
// from the next level and smooths again. That level's system gets two Krylov steps, each with a
// cycle of its own, which makes up for the crude interpolation (Notay and Vassilevski's K-cycle).
template <class T> class KCycle {
public:
  KCycle(const SparseMatrix &matrix, bool hermitian, Team &team);

  // z is about A^-1 r, and is no linear function of r.
  void apply(const T *r, T *z);

  [[nodiscard]] Index bytes() const;

private:
  struct Level {
    Smoother<T> smoother;
    Buffer<std::int32_t> aggregate_of;
    // The next level's residual, and its solution behind one zero for rows without an aggregate.
    Buffer<T> coarse_r, coarse_x;
    // A times the first Krylov direction, and the second direction. Empty where one cycle must do.
    Buffer<T> product, second;
  };

  void cycle(std::size_t depth, const T *r, T *x);
  void solve_level(std::size_t depth, T *r, T *x);

  std::vector<Level> levels_;
  std::optional<DenseLu<T>> coarsest_; // below the last level, unless that has no aggregates
};

} // namespace infgmres::amg
