#pragma once

#include "inner/iterative/amg/k_cycle.hpp"
#include "inner/iterative/iterative_solver.hpp"
#include "linalg/sparse_rows.hpp"

namespace infgmres::amg {

// Conjugate gradients for a preconditioner that varies: each direction is made A-orthogonal to the
// one before explicitly. A direction of no positive curvature is a breakdown, and so is a stall.
// `vectors` is the workspace, which grows to four vectors.
template <class T>
auto flexible_cg(IterativeSolver<T> &solver, SparseRows<T> matrix, KCycle<T> &cycle,
                 std::vector<Buffer<T>> &vectors, T *x, T *r) {
  using Stop = typename IterativeSolver<T>::Stop;
  constexpr Index patience = 15;
  while (vectors.size() < 4) {
    vectors.emplace_back(solver.blocks().rows());
  }
  T *z = vectors[0].data(), *w = vectors[1].data(), *p = vectors[2].data(), *q = vectors[3].data();

  double curvature = infinity; // p^H A p
  for (bool first = true;; first = false) {
    // z = B r,  w = A z
    cycle.apply(r, z);
    const auto [z_w, z_r, q_z] = solver.template sum<3>([=](Index i, auto &sums) {
      const T product = w[i] = matrix.times_vector(i, z);
      sums[0] += inner(z[i], product);
      sums[1] += inner(z[i], r[i]);
      sums[2] += first ? T{} : inner(q[i], z[i]);
    });
    const T beta = q_z / curvature;
    curvature = std::real(z_w - inner(q_z, beta));
    if (!(curvature > 0)) {
      return Stop::breakdown;
    }

    // p = z - beta p,  q = A p,  x += alpha p,  r -= alpha q
    const auto [r_r] = solver.template sum<1>([=, alpha = z_r / curvature](Index i, auto &sums) {
      const T direction = first ? z[i] : z[i] - times(beta, p[i]);
      const T image = first ? w[i] : w[i] - times(beta, q[i]);
      const T residual = r[i] - times(alpha, image);
      x[i] += times(alpha, direction);
      p[i] = direction;
      q[i] = image;
      r[i] = residual;
      sums[0] += abs_squared(residual);
    });
    if (const Stop stop = solver.record(std::sqrt(std::real(r_r)), patience, x);
        stop != Stop::not_yet) {
      return stop == Stop::stalled ? Stop::breakdown : stop;
    }
  }
}

} // namespace infgmres::amg
