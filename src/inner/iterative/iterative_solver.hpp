#pragma once

#include "inner/inner_solver.hpp"
#include "linalg/communicator.hpp"
#include "linalg/vector_kernels.hpp"

namespace infgmres {

// What the Krylov methods share. It restarts a method from the true residual after a breakdown or
// when the recurrence has drifted, keeps the best x, and stops at the rounding floor.
template <class T> class IterativeSolver : public InnerSolver {
public:
  InnerReport solve(const double *rhs, double *x, double tolerance) override;

  // The rest is for the methods.
  enum class Stop { not_yet, converged, breakdown, stalled, out_of_steps };

  RowBlocks &blocks() { return blocks_; }

  // body(i, sums) over the rows of all processes.
  template <std::size_t count, class Body> std::array<T, count> sum(const Body &body) {
    std::array<T, count> sums = blocks_.sum<T, count>(body);
    if (communicator_ != nullptr) {
      communicator_->sum(std::span<T>(sums));
    }
    return sums;
  }

  // Counts one iteration that left a residual of that norm. The run has stalled when `patience`
  // iterations have not halved it. x need be up to date only if reads_x(norm).
  Stop record(double norm, Index patience, const T *x);
  [[nodiscard]] bool reads_x(double norm) const { return norm < next_check_; }

protected:
  IterativeSolver(RowBlocks blocks, Index max_iterations, Communicator *communicator);

  virtual void multiply(const T *x, T *y) = 0;

  // Improves x, whose residual r has that norm, until `record` or a breakdown stops it. r may be
  // overwritten. `attempt` counts the earlier breakdowns of this solve.
  virtual Stop iterate(T *x, T *r, double norm, int attempt) = 0;

  // r = b - A x, and its norm.
  double true_residual(const T *x, T *r);

  [[nodiscard]] double target() const { return target_; }
  [[nodiscard]] Index workspace_bytes() const { return 3 * bytes_of(residual_); }

  // An unset vector, with an address even on a process that has no rows.
  [[nodiscard]] Buffer<T> new_vector() const {
    return Buffer<T>(std::max<Index>(blocks_.rows(), 1));
  }

private:
  Stop run(T *x, double norm, double target, int attempt);

  RowBlocks blocks_;
  Index max_iterations_;
  Communicator *communicator_; // null if this process has all rows
  Buffer<T> residual_, checked_residual_, best_x_;

  const T *rhs_ = nullptr;
  Index iterations_ = 0;
  double target_ = 0;
  double next_check_ = 0;    // the norm at which the recurrence is next compared with the truth
  double progress_norm_ = 0; // the norm after the latest halving
  Index progress_iteration_ = 0;
};

} // namespace infgmres
