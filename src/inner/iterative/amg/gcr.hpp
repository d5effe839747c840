#pragma once

#include "inner/iterative/amg/k_cycle.hpp"
#include "inner/iterative/iterative_solver.hpp"
#include "linalg/sparse_rows.hpp"

namespace infgmres::amg {

// Generalized conjugate residuals, restarted: minimizes |r| over the directions z_k = B r_k. Only
// the images c_k are orthogonalized, as A Z = C R with a unit triangle R; x follows when needed.
template <class T> class Gcr {
public:
  using Stop = typename IterativeSolver<T>::Stop;

  // `vectors` is the workspace, which grows by two vectors a step up to the first restart.
  Gcr(IterativeSolver<T> &solver, SparseRows<T> matrix, KCycle<T> &cycle,
      std::vector<Buffer<T>> &vectors)
      : solver_(solver), matrix_(matrix), cycle_(cycle), vectors_(vectors) {}

  Stop iterate(T *x, T *r) {
    while (true) {
      const double norm = step(r);
      const bool restart = steps_ == restart_length;
      if (restart || solver_.reads_x(norm)) {
        update(x);
      }
      steps_ = restart ? 0 : steps_;
      const Stop stop = solver_.record(norm, patience, x);
      if (stop != Stop::not_yet) {
        update(x);
        return stop;
      }
    }
  }

private:
  static constexpr int restart_length = 30;
  static constexpr Index patience = 45;
  static constexpr Index chunk = 1024; // rows of a vector that stay in cache while others pass by
  using Column = std::array<T, restart_length>;

  T *z(int k) { return vectors_[2 * k].data(); }
  T *c(int k) { return vectors_[2 * k + 1].data(); }

  // y += factor x
  static void add(Index begin, Index end, T factor, const T *x, T *y) {
    for_rows(begin, end, [=](Index i) { y[i] += times(factor, x[i]); });
  }

  // Adds up what task(begin, end, sums) finds in each chunk of rows.
  template <class Task> Column sum_chunks(const Task &task) {
    return solver_.blocks().sum_blocks([&](Index begin, Index end, int) {
      Column sums{};
      for (; begin < end; begin += chunk) {
        task(begin, std::min(begin + chunk, end), sums);
      }
      return sums;
    });
  }

  // Returns the new |r|, or NaN if the direction adds nothing.
  double step(T *r) {
    const int k = steps_;
    while (std::ssize(vectors_) < 2 * (k + 1)) {
      vectors_.emplace_back(solver_.blocks().rows());
    }
    // z_k = B r,  w = A z_k,  R_jk = c_j^H w / c_j^H c_j
    T *w = c(k);
    cycle_.apply(r, z(k));
    Column &column = triangle_[k] = sum_chunks([&](Index begin, Index end, Column &sums) {
      for_rows(begin, end,
               [w, a = matrix_, z_k = z(k)](Index i) { w[i] = a.times_vector(i, z_k); });
      for (int j = 0; j < k; ++j) {
        sums[j] += dot(end - begin, c(j) + begin, w + begin) / squares_[j];
      }
    });
    // c_k = w - sum R_jk c_j
    const Column products = sum_chunks([&](Index begin, Index end, Column &sums) {
      for (int j = 0; j < k; ++j) {
        add(begin, end, -column[j], c(j), w);
      }
      sums[0] += dot(end - begin, w + begin, w + begin);
      sums[1] += dot(end - begin, w + begin, r + begin);
    });
    // r -= alpha_k c_k
    squares_[k] = std::real(products[0]);
    const T alpha = alphas_[k] = products[1] / squares_[k];
    if (!is_finite(alpha)) {
      return not_a_number;
    }
    ++steps_;
    return std::sqrt(std::real(solver_.template sum<1>([=](Index i, auto &sums) {
      r[i] -= times(alpha, w[i]);
      sums[0] += abs_squared(r[i]);
    })[0]));
  }

  // x += Z R^-1 alpha
  void update(T *x) {
    for (int k = steps_ - 1; k > 0; --k) {
      for (int j = 0; j < k; ++j) {
        alphas_[j] -= triangle_[k][j] * alphas_[k];
      }
    }
    sum_chunks([&](Index begin, Index end, Column &) {
      for (int k = 0; k < steps_; ++k) {
        add(begin, end, alphas_[k], z(k), x);
      }
    });
    alphas_ = {};
  }

  IterativeSolver<T> &solver_;
  SparseRows<T> matrix_;
  KCycle<T> &cycle_;
  std::vector<Buffer<T>> &vectors_;
  int steps_ = 0;
  std::array<Column, restart_length> triangle_{}; // R, by columns
  std::array<double, restart_length> squares_{};  // c_k^H c_k
  Column alphas_{};
};

} // namespace infgmres::amg
