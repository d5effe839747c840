#include "krylov/relaxation.hpp"

namespace infgmres {

double worst_outer_residual(const ArnoldiFactors &run, std::span<const Complex> targets) {
  double worst = targets.empty() ? 1 : 0;
  for (const Complex mu : targets) {
    worst = std::max(worst, fit_gmres(run, mu, run.steps()).residual);
  }
  return worst;
}

double inner_bound(Relaxation rule, double ell_times_epsilon, const ArnoldiFactors &run,
                   std::span<const Complex> targets) {
  const double outer = rule == Relaxation::dynamic ? worst_outer_residual(run, targets) : 1;
  // The inner residual of alpha A is alpha times ours, from the second step on.
  return ell_times_epsilon / (std::max(outer, abs_squared(epsilon)) * run.alpha());
}

} // namespace infgmres
