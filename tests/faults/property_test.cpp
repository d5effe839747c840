// Random problems, judged by residuals and solutions that are formed here in extended precision.
#include "faults/exact_solution.hpp"
#include "faults/random_case.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <cstdlib>
#include <iostream>
#include <numeric>

namespace faults {
namespace {

int from_environment(const char *name, int otherwise) {
  const char *text = std::getenv(name);
  return text != nullptr ? std::stoi(text) : otherwise;
}

// Those of errors well above rounding, and how many were far off.
struct Estimates {
  int count = 0;
  int too_low = 0;      // by a factor of 10
  int too_high = 0;     // likewise
  int far_too_high = 0; // by a factor of 100

  void add(const std::vector<double> &estimates, const std::vector<double> &errors) {
    for (std::size_t i = 0; i < errors.size(); ++i) {
      if (errors[i] > 1e-12) {
        ++count;
        too_low += estimates[i] < errors[i] / 10 ? 1 : 0;
        too_high += estimates[i] > errors[i] * 10 ? 1 : 0;
        far_too_high += estimates[i] > errors[i] * 100 ? 1 : 0;
      }
    }
  }

  friend std::ostream &operator<<(std::ostream &out, const Estimates &each) {
    return out << each.count << ", with " << each.too_low << " too low and " << each.too_high
               << " too high by a factor of 10, and " << each.far_too_high << " by 100";
  }
};

struct Tally {
  int problems = 0;
  int converged = 0;
  int well_conditioned = 0;
  int missed = 0; // of those
  std::string misses;
  int warned_of_errors = 0;
  int needless = 0; // of those
  Estimates of_x;
  Estimates of_outputs;
};

// The true errors at one mu, as far as the exact solution is sure of them.
struct TrueErrors {
  std::vector<double> of_x; // for each column
  std::vector<double> of_outputs;
  double worst = 0; // of them all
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
    if (!run.outputs_only && !(errors.of_x.back() <= errors.worst)) {
      errors.worst = errors.of_x.back();
    }
    for (const Index row : run.outputs) {
      errors.of_outputs.push_back(sure(std::abs(Wide(x(row, column)) - exact.x[row]),
                                       std::abs(exact.doubt[row]), std::abs(exact.x[row])));
      errors.worst = std::max(errors.worst, errors.of_outputs.back());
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
                    << std::ranges::max(estimates.of_x) << ", for outputs "
                    << std::accumulate(estimates.of_outputs.begin(), estimates.of_outputs.end(),
                                       0.0, [](double a, double b) { return std::max(a, b); })
                    << "; solve " << (claimed_by_solve ? "claimed it" : "did not claim it");
      break;
    }
    if (claimed_by_solve) {
      tally.of_x.add(estimates.of_x, errors.of_x);
      tally.of_outputs.add(estimates.of_outputs, errors.of_outputs);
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
            << " well-conditioned ones. Error estimates of x: " << tally.of_x
            << "; of outputs: " << tally.of_outputs << ". Of " << tally.warned_of_errors
            << " warnings of an error, " << tally.needless << " were needless.\n";
  // In a short run, the many targets of one interval can decide a share.
  if (tally.of_x.count >= 2000) {
    EXPECT_LE(100 * tally.of_x.far_too_high, 3 * tally.of_x.count);
    EXPECT_LE(10 * tally.of_outputs.far_too_high, tally.of_outputs.count);
  }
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
  EXPECT_LE(100 * tally.missed, tally.well_conditioned) << tally.misses;
}

TEST(RandomProblems, NoSuccessOfAResonantModelHasALargeError) {
  const Tally tally = run_all(resonant_case, 300);
  EXPECT_GE(3 * tally.converged, tally.problems / 100 * 100);
  EXPECT_LE(100 * tally.missed, tally.well_conditioned) << tally.misses;
}

// Returns how many of them converged.
int check_seeds(RandomCase (*make)(int), std::initializer_list<int> seeds) {
  Tally tally;
  for (const int seed : seeds) {
    solve_and_check(make(seed), tally);
  }
  return tally.converged;
}

TEST(RandomProblems, AnInexactSolverSeesTheErrorInSmallRows) {
  check_seeds(random_case, {10296, 10545, 14538, 15608, 22924, 26543, 67415, 95661});
}

// Their residuals are small, and their errors stay large: a penalty, with equilibrate=0.
TEST(RandomProblems, TargetsThatKeepFailingTheirCheckAreGivenUp) {
  check_seeds(random_case, {23773, 41224, 45206});
}

TEST(RandomProblems, TheRoundingOfLoadsThatCancelIsMagnifiedLikeAnyOther) {
  check_seeds(random_case, {24614, 47448});
}

TEST(RandomProblems, AVectorThatLeastSquaresLeavesOutMayHoldALargeError) {
  check_seeds(random_case, {48003});
}

TEST(RandomProblems, SolvesThatAddNothingVouchForNoOtherResidual) {
  check_seeds(random_case, {40548});
}

TEST(RandomProblems, NoResidualHidesInRoundingErrors) {
  check_seeds(random_case, {31647, 44667});
  check_seeds(physical_case, {6484, 23821, 28892});
}

TEST(RandomProblems, GradientsFarBelowTheCenterAreNotOverlooked) {
  check_seeds(physical_case, {9545, 11046, 18345, 78065});
}

TEST(RandomProblems, SmallOutputsAreNoWorseThanClaimed) {
  check_seeds(physical_case, {10378, 19764, 89916});
}

TEST(RandomProblems, TheErrorIsThatOfTheXThatEvaluateReturns) {
  check_seeds(physical_case, {34555});
}

TEST(RandomProblems, TheResidualOfADirectSolveIsNoWarningIfOnlyTheErrorCounts) {
  EXPECT_EQ(check_seeds(physical_case, {149, 535, 1897}), 3);
}

// Saddle points, for which Galerkin's system turns singular with the vectors of the estimate.
TEST(RandomProblems, TheEstimateHasNoBlindSpotsOfItsOwn) {
  EXPECT_EQ(check_seeds(physical_case, {1276, 1431, 1718, 1801}), 4);
}

TEST(RandomProblems, ACallbackIsNotBlamedForTheRoundingOfLargeRows) {
  EXPECT_EQ(check_seeds(physical_case, {297, 1731, 3884}), 3);
}

} // namespace
} // namespace faults
