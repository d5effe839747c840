// Random problems, judged by residuals that are formed here in extended precision.
#include "faults/random_case.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <cstdlib>
#include <iostream>

namespace faults {
namespace {

int from_environment(const char *name, int otherwise) {
  const char *text = std::getenv(name);
  return text != nullptr ? std::stoi(text) : otherwise;
}

// Every mu at which evaluate or solve claims the tolerance must be within twice of it.
void check_claims(const RandomCase &run, const Solution &solution, const Vector &values_of_mu,
                  bool claimed_by_solve) {
  for (const Complex mu : values_of_mu) {
    const Values values = solution.evaluate({mu});
    if (values.status != INFGMRES_OK && !claimed_by_solve) {
      continue;
    }
    const double residual = std::ranges::max(run.problem.residuals({mu}, values.x));
    if (!(residual <= 2 * run.tolerance)) {
      ADD_FAILURE() << run.description << "\n  true residual " << residual << " at mu = " << mu
                    << ", reported " << std::ranges::max(values.residuals) << ", solve "
                    << (claimed_by_solve ? "succeeded" : "warned");
      return;
    }
  }
}

int solve_and_check(const RandomCase &run, std::string &message) {
  const Solver solver = run.problem.solver(run.inner, run.options);
  if (run.interval) {
    solver.set_interval(run.targets.front(), run.targets.back());
  } else {
    solver.set_targets(run.targets);
  }
  const int status = solver.solve();
  message = infgmres_last_error();
  // No problem here is singular everywhere, or has a coefficient that is nowhere analytic.
  EXPECT_TRUE(status >= 0 || status == INFGMRES_ERROR_INNER_SOLVER)
      << run.description << "\n  " << message;
  const Solution solution = solver.solution();
  check_claims(run, solution, run.targets, status == INFGMRES_OK);
  check_claims(run, solution, run.others, false);
  if (run.interval && status == INFGMRES_OK) {
    check_claims(run, solution, linspace(run.targets.front(), run.targets.back(), 24), true);
  }
  return status;
}

// x_0 is 0 to 30 digits in the second column, but 1 in the first, whose basis it shares.
TEST(Residual, OfALoadBesideAPenaltyIsThePlainOne) {
  BandProblem problem = delay_problem(40, 1, 2);
  problem.terms[0].matrix(0, 0) = problem.loads[0].vectors(0, 0) = 1e30;
  problem.loads[0].vectors(0, 1) = 0;
  const Solver solver = problem.solver(Inner::lu);
  EXPECT_EQ(solver.solve({0.2, 0.7}), INFGMRES_WARNING_ROUNDING_FLOOR) << infgmres_last_error();
  const Values values = solver.solution().evaluate({0.7});
  EXPECT_LE(values.residuals[0], 1e-8);
  EXPECT_GE(2 * values.residuals[1], problem.residuals({0.7}, values.x)[1]);
}

// INFGMRES_FIRST_SEED and INFGMRES_SEEDS choose other problems, or a single one.
TEST(RandomProblems, NoSuccessIsFalseAndTheWellConditionedConverge) {
  const int first = from_environment("INFGMRES_FIRST_SEED", 1);
  const int count = from_environment("INFGMRES_SEEDS", 2500);
  int converged = 0;
  int well_conditioned = 0;
  int missed = 0;
  std::string misses;
  for (int seed = first; seed < first + count; ++seed) {
    const RandomCase run = random_case(seed);
    std::string message;
    const int status = solve_and_check(run, message);
    converged += status == INFGMRES_OK ? 1 : 0;
    well_conditioned += run.well_conditioned ? 1 : 0;
    if (run.well_conditioned && status != INFGMRES_OK) {
      ++missed;
      misses += run.description + "\n  " + message + "\n";
    }
  }
  EXPECT_LE(100 * missed, well_conditioned) << misses;
  std::cout << converged << " of " << count << " problems converged, and "
            << well_conditioned - missed << " of the " << well_conditioned
            << " well-conditioned ones\n";
}

} // namespace
} // namespace faults
