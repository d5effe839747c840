#include "convergence.hpp"

#include <algorithm>

namespace bench {

cli::Solver start(const Workload &workload, const Setup &setup) {
  Options options = setup.inner;
  options.insert({{"center", "0"},
                  {"scale", option_text(setup.scale)},
                  {"extraction", "gmres"},
                  {"relaxation_ell", "1"},
                  {"relaxation_epsilon", option_text(setup.epsilon)},
                  {"equilibrate", "0"},
                  {"threads", std::to_string(setup.threads)}});
  cli::Solver solver = make_solver(make_problem(workload), options);
  check(infgmres_solver_set_targets(solver.get(), 1, cli::doubles(&setup.mu), INFGMRES_COMPLEX));
  return solver;
}

Convergence follow(const Workload &workload, const cli::Solver &solver, Index steps,
                   const std::vector<double> &mu) {
  const ResidualCheck residual(workload);
  Convergence result{{}, Columns(mu.size())};
  std::vector<double> x(workload.n);
  for (Index step = 1; step <= steps; ++step) {
    if (check(infgmres_solver_iterate(solver.get(), 1)) != INFGMRES_OK) {
      std::printf("warning: %s\n", infgmres_last_error());
    }
    const cli::Solution solution = solution_of(solver);
    result.steps.push_back(static_cast<double>(step));
    for (std::size_t i = 0; i < mu.size(); ++i) {
      check(infgmres_solution_evaluate(solution.get(), 1, &mu[i], x.data(), nullptr, 0));
      result.residuals[i].push_back(residual(mu[i], x.data(), false));
    }
  }
  return result;
}

std::string steps_to(const std::vector<double> &residuals, double level) {
  const auto found = std::ranges::find_if(residuals, [&](double r) { return r <= level; });
  return found == residuals.end() ? "-" : std::to_string(found - residuals.begin() + 1);
}

void set_convergence_axes(Plot &plot, const std::string &quantity) {
  plot.command("set logscale y; set format y '10^{%T}'; set ytics 100; unset mytics");
  plot.command(join("set xlabel 'step'; set ylabel '", quantity, "'"));
}

} // namespace bench
