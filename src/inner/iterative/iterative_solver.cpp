#include "inner/iterative/iterative_solver.hpp"

#include <utility>

namespace infgmres {
namespace {

constexpr double first_check = 1e-10;  // relative residual below which drift is looked for
constexpr double check_spacing = 0.03; // and the reduction between two looks
constexpr double divergence = 1e12;
constexpr int most_fruitless_restarts = 4;

} // namespace

template <class T>
IterativeSolver<T>::IterativeSolver(RowBlocks blocks, Index max_iterations,
                                    Communicator *communicator)
    : blocks_(std::move(blocks)), max_iterations_(max_iterations), communicator_(communicator),
      residual_(new_vector()), checked_residual_(new_vector()), best_x_(new_vector()) {}

template <class T> double IterativeSolver<T>::true_residual(const T *x, T *r) {
  multiply(x, r);
  const auto [square] = sum<1>([=, b = rhs_](Index i, auto &sums) {
    r[i] = b[i] - r[i];
    // 0 x turns an infinite x into NaN even where A has an empty column.
    sums[0] += abs_squared(r[i]) + 0 * std::abs(std::real(x[i]) + std::imag(x[i]));
  });
  return std::sqrt(std::real(square));
}

template <class T>
auto IterativeSolver<T>::record(double norm, Index patience, const T *x) -> Stop {
  ++iterations_;
  if (norm <= target_) {
    return Stop::converged;
  }
  if (norm < progress_norm_ / 2) {
    progress_norm_ = norm;
    progress_iteration_ = iterations_;
  }
  if (iterations_ >= max_iterations_) {
    return Stop::out_of_steps;
  }
  if (!(norm < divergence * progress_norm_)) {
    return Stop::breakdown;
  }
  if (iterations_ - progress_iteration_ >= patience) {
    return Stop::stalled;
  }
  if (reads_x(norm)) {
    next_check_ = check_spacing * norm;
    if (true_residual(x, checked_residual_.data()) > 2 * norm) {
      return Stop::converged; // as far as this recurrence can
    }
  }
  return Stop::not_yet;
}

template <class T>
auto IterativeSolver<T>::run(T *x, double norm, double target, int attempt) -> Stop {
  target_ = target;
  progress_norm_ = infinity; // the first step often raises the norm, so progress counts from there
  progress_iteration_ = iterations_;
  const Index before = iterations_;
  const Stop stop = iterate(x, residual_.data(), norm, attempt);
  iterations_ = std::max(iterations_, before + 1);
  return stop;
}

template <class T>
InnerReport IterativeSolver<T>::solve(const double *rhs, double *solution, double tolerance) {
  const T *b = rhs_ = as<T>(rhs);
  T *x = as<T>(solution), *r = residual_.data(), *best_x = best_x_.data();
  const double rhs_norm = std::sqrt(std::real(sum<1>([=](Index i, auto &sums) {
    x[i] = 0;
    r[i] = b[i];
    sums[0] += abs_squared(b[i]);
  })[0]));
  if (rhs_norm == 0) {
    return {0, 0};
  }
  const double goal = tolerance * rhs_norm;
  iterations_ = 0;
  next_check_ = first_check * rhs_norm;

  double best = rhs_norm, target = std::max(goal, epsilon * rhs_norm);
  for (int breakdowns = 0, fruitless = 0;;) {
    const Stop stop = run(x, best, target, breakdowns);
    const double norm = true_residual(x, r);
    if (norm <= goal) {
      return {iterations_, norm / rhs_norm};
    }
    fruitless = norm < best / 2 ? 0 : fruitless + 1;
    const bool last = stop == Stop::stalled || iterations_ >= max_iterations_ ||
                      fruitless > (stop == Stop::breakdown ? most_fruitless_restarts : 0);
    if (norm < best) {
      best = norm;
      blocks_.each([=](Index i) { best_x[i] = x[i]; });
    } else {
      blocks_.each([=, zero = best == rhs_norm](Index i) { x[i] = zero ? T{} : best_x[i]; });
      if (!last) {
        true_residual(x, r);
      }
    }
    if (last) {
      return {iterations_, best / rhs_norm};
    }
    if (stop == Stop::breakdown) {
      ++breakdowns;
    } else {
      target = std::max(goal / 2, best / 10); // one digit at a time, since this may be the floor
    }
  }
}

template class IterativeSolver<double>;
template class IterativeSolver<Complex>;

} // namespace infgmres
