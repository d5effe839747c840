#include "basis/relaxation.hpp"

namespace infgmres {

double worst_outer_residual(const ArnoldiFactors &run, std::span<const Complex> targets,
                            Team &team) {
  const Index count = std::ssize(targets);
  std::vector<double> worst(team.size(), targets.empty() ? 1 : 0);
  team.deal(count, 4 * count * run.steps() * run.steps(), [&](Index i, int member) {
    worst[member] = std::max(worst[member], fit_gmres(run, targets[i], run.steps()).residual);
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
