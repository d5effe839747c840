#include "faults/claims.hpp"

#include "faults/exact_solution.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <cstdlib>
#include <iostream>
#include <numeric>

namespace faults {
namespace {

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
                    << "; solve " << (claimed_by_solve ? "claimed it" : "did not claim it")
                    << ", and the estimates have status " << estimates.status;
      break;
    }
    if (claimed_by_solve) {
      tally.of_x.add(estimates.of_x, errors.of_x);
      tally.of_outputs.add(estimates.of_outputs, errors.of_outputs);
    }
  }
  return worst;
}

} // namespace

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

} // namespace faults
