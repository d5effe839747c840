// Random problems, judged by residuals and solutions that are formed here in extended precision.
#include "faults/exact_solution.hpp"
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

struct Tally {
  int problems = 0;
  int converged = 0;
  int well_conditioned = 0;
  int missed = 0; // of those
  std::string misses;
  int warned_of_errors = 0;
  int needless = 0;  // of those
  int estimates = 0; // of errors well above the rounding of x
  int too_low = 0;   // by more than a factor of 10
  int too_high = 0;
};

// The true errors at one mu, as far as the exact solution is sure of them.
struct TrueErrors {
  std::vector<double> of_x; // for each column
  double worst = 0;         // of x and the outputs
};

TrueErrors true_errors(const RandomCase &run, Complex mu, const Dense &x) {
  TrueErrors errors;
  const auto sure = [](long double error, long double doubt, long double size) {
    return error <= 10 * doubt || !(size > 1e-290) ? 0 : static_cast<double>(error / size);
  };
  for (Index column = 0; column < x.columns; ++column) {
    const ExactSolution exact = exact_solution(run.problem, mu, column);
    std::array<long double, 3> squares{};
    for (Index i = 0; i < x.rows; ++i) {
      squares[0] += std::norm(Wide(x(i, column)) - exact.x[i]);
      squares[1] += std::norm(exact.doubt[i]);
      squares[2] += std::norm(exact.x[i]);
    }
    errors.of_x.push_back(
        sure(std::sqrt(squares[0]), std::sqrt(squares[1]), std::sqrt(squares[2])));
    errors.worst = errors.of_x.back() <= errors.worst ? errors.worst : errors.of_x.back();
    for (const Index row : run.outputs) {
      errors.worst =
          std::max(errors.worst, sure(std::abs(Wide(x(row, column)) - exact.x[row]),
                                      std::abs(exact.doubt[row]), std::abs(exact.x[row])));
    }
  }
  return errors;
}

// Wherever evaluate or solve claims the tolerances, the residual must be within twice of its own
// and the errors within ten times; a hundred, if only the estimates do. Returns the worst error.
double check_claims(const RandomCase &run, const Solution &solution, const Vector &values_of_mu,
                    bool claimed_by_solve, Tally &tally) {
  double worst = 0;
  for (const Complex mu : values_of_mu) {
    const Values values = solution.evaluate({mu});
    const Errors estimates = solution.errors({mu});
    const TrueErrors errors = true_errors(run, mu, values.x);
    worst = errors.worst <= worst ? worst : errors.worst;
    const double residual = std::ranges::max(run.problem.residuals({mu}, values.x));
    const bool bad_residual =
        (claimed_by_solve || values.status == INFGMRES_OK) && !(residual <= 2 * run.tolerance);
    const auto claim = [&](double estimate) { return estimate <= run.error_tolerance; };
    const bool claimed = std::ranges::all_of(estimates.of_x, claim) &&
                         std::ranges::all_of(estimates.of_outputs, claim);
    const bool success = claimed_by_solve || estimates.status == INFGMRES_OK;
    const bool bad_error =
        (success || claimed) && !(errors.worst <= (success ? 10 : 100) * run.error_tolerance);
    if (bad_residual || bad_error) {
      ADD_FAILURE() << run.description << "\n  at mu = " << mu << ": residual " << residual
                    << ", reported " << std::ranges::max(values.residuals) << "; error "
                    << errors.worst << ", of x " << std::ranges::max(errors.of_x) << ", reported "
                    << std::ranges::max(estimates.of_x) << "; solve "
                    << (claimed_by_solve ? "claimed it" : "did not claim it");
      break;
    }
    for (std::size_t j = 0; j < errors.of_x.size() && claimed_by_solve; ++j) {
      if (errors.of_x[j] > 1e-13) {
        ++tally.estimates;
        tally.too_low += estimates.of_x[j] < errors.of_x[j] / 10 ? 1 : 0;
        tally.too_high += estimates.of_x[j] > errors.of_x[j] * 10 ? 1 : 0;
      }
    }
  }
  return worst;
}

void solve_and_check(const RandomCase &run, Tally &tally) {
  const Solver solver = run.problem.solver(run.inner, run.options);
  if (run.interval) {
    solver.set_interval(run.targets.front(), run.targets.back());
  } else {
    solver.set_targets(run.targets);
  }
  Dense c(run.problem.size(), std::ssize(run.outputs));
  for (Index j = 0; j < c.columns; ++j) {
    c(run.outputs[j], j) = 1;
  }
  solver.set_outputs(c);
  const int status = solver.solve();
  const std::string message = infgmres_last_error();
  // No problem here is singular everywhere, or has a coefficient that is nowhere analytic.
  EXPECT_TRUE(status >= 0 || status == INFGMRES_ERROR_INNER_SOLVER)
      << run.description << "\n  " << message;
  const Solution solution = solver.solution();
  const double worst = check_claims(run, solution, run.targets, status == INFGMRES_OK, tally);
  check_claims(run, solution, run.others, false, tally);

  ++tally.problems;
  tally.converged += status == INFGMRES_OK ? 1 : 0;
  tally.well_conditioned += run.well_conditioned ? 1 : 0;
  if (run.well_conditioned && status != INFGMRES_OK) {
    ++tally.missed;
    tally.misses += run.description + "\n  " + message + "\n";
  }
  if (status == INFGMRES_WARNING_ACCURACY && !run.interval) {
    ++tally.warned_of_errors;
    tally.needless += worst <= run.error_tolerance ? 1 : 0;
  }
  if (run.interval && status == INFGMRES_OK && run.outputs.empty()) {
    check_claims(run, solution, linspace(run.targets.front(), run.targets.back(), 24), true, tally);
  }
  if (std::getenv("INFGMRES_VERBOSE") != nullptr) {
    std::cout << run.description << ": status " << status << ", " << solver.count("steps")
              << " steps, " << solver.count("factorizations") << " set-ups, error " << worst << " "
              << (status != INFGMRES_OK ? message : "") << '\n';
  }
}

// INFGMRES_FIRST_SEED and INFGMRES_SEEDS choose other problems, or a single one.
Tally run_all(RandomCase (*make)(int), int count) {
  const int first = from_environment("INFGMRES_FIRST_SEED", 1);
  Tally tally;
  for (int seed = first; seed < first + from_environment("INFGMRES_SEEDS", count); ++seed) {
    solve_and_check(make(seed), tally);
  }
  std::cout << tally.converged << " of " << tally.problems << " problems converged, and "
            << tally.well_conditioned - tally.missed << " of the " << tally.well_conditioned
            << " well-conditioned ones. Of " << tally.estimates << " error estimates, "
            << tally.too_low << " were too low and " << tally.too_high
            << " too high by a factor of 10. Of " << tally.warned_of_errors
            << " warnings of an error, " << tally.needless << " were needless.\n";
  return tally;
}

// x_0 is 0 to 30 digits in the second column, but 1 in the first, whose basis it shares.
TEST(Residual, OfALoadBesideAPenaltyIsThePlainOne) {
  BandProblem problem = delay_problem(40, 1, 2);
  problem.terms[0].matrix(0, 0) = problem.loads[0].vectors(0, 0) = 1e30;
  problem.loads[0].vectors(0, 1) = 0;
  const Solver solver = problem.solver(Inner::lu, "direct=never");
  EXPECT_GT(solver.solve({0.2, 0.7}), INFGMRES_OK);
  EXPECT_LT(solver.real("error"), 1e-10);
  const Values values = solver.solution().evaluate({0.7});
  EXPECT_LE(values.residuals[0], 1e-8);
  EXPECT_GE(2 * values.residuals[1], problem.residuals({0.7}, values.x)[1]);
}

TEST(RandomProblems, NoSuccessIsFalseAndTheWellConditionedConverge) {
  const Tally tally = run_all(random_case, 2000);
  EXPECT_LE(100 * tally.missed, tally.well_conditioned) << tally.misses;
}

TEST(RandomProblems, NoSuccessOfAPhysicalModelHasALargeError) {
  const Tally tally = run_all(physical_case, 500);
  EXPECT_GE(3 * tally.converged, tally.problems / 100 * 100);
}

TEST(RandomProblems, AnInexactSolverSeesTheErrorInSmallRows) {
  Tally tally;
  for (const int seed : {10296, 10545, 14538, 15608, 26543}) {
    solve_and_check(random_case(seed), tally);
  }
}

// Their residuals are small, and their errors stay large: a penalty, with equilibrate=0.
TEST(RandomProblems, TargetsThatKeepFailingTheirCheckAreGivenUp) {
  Tally tally;
  for (const int seed : {23773, 41224, 45206}) {
    solve_and_check(random_case(seed), tally);
  }
}

TEST(RandomProblems, GradientsFarBelowTheCenterAreNotOverlooked) {
  Tally tally;
  for (const int seed : {9545, 11046}) {
    solve_and_check(physical_case(seed), tally);
  }
}

} // namespace
} // namespace faults
