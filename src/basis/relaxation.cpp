#include "basis/relaxation.hpp"

#include "linalg/vector_kernels.hpp"

namespace infgmres {
namespace {

// That of fit_gmres, without its factorization: the part of e_1 along the v with v^H (I - t H) = 0,
// which each column extends.
double gmres_residual(const ArnoldiFactors &run, Complex mu) {
  const Complex t = std::conj(run.scaled(mu));
  SmallVector v{1.0};
  v.reserve(run.steps() + 1);
  for (Index j = 0; j < run.steps(); ++j) {
    const SmallVector &h = run.hessenberg[j];
    const Complex factor = j == 0 ? t / run.alpha() : t;
    const Complex above = v[j] - factor * dot(j + 1, h.data(), v.data());
    const Complex below = factor * std::conj(h[j + 1]);
    if (below == 0.0 && above == 0.0) {
      break; // a zero column fits nothing
    }
    // v stays of length 1.
    const double length = std::hypot(std::abs(above), std::abs(below));
    for_rows(0, j + 1, [shrink = below / length, all = v.data()](Index i) {
      all[i] = times(shrink, all[i]);
    });
    v.push_back(above / length);
  }
  return std::abs(v[0]);
}

} // namespace

double worst_outer_residual(const ArnoldiFactors &run, std::span<const Complex> targets,
                            Team &team) {
  const Index count = std::ssize(targets);
  std::vector<double> worst(team.size(), targets.empty() ? 1 : 0);
  team.deal(count, count * run.steps() * run.steps(), [&](Index i, int member) {
    worst[member] = std::max(worst[member], gmres_residual(run, targets[i]));
  });
  return std::ranges::max(worst);
}

double inner_bound(Relaxation rule, double ell_times_epsilon, const ArnoldiFactors &run,
                   std::span<const Complex> targets, Team &team) {
  const double outer = rule == Relaxation::dynamic ? worst_outer_residual(run, targets, team) : 1;
  // The inner residual of alpha A is alpha times ours, from the second step on.
  return ell_times_epsilon / (std::max(outer, abs_squared(epsilon)) * run.alpha());
}

} // namespace infgmres
