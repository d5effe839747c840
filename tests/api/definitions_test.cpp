#include "support/model.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <array>
#include <cstdio>

namespace support {
namespace {

using namespace std::complex_literals;

constexpr Index n = 60;
constexpr std::array<double, 4> points{1, 4, 9, 20};
const Vector losses{0.5 + 0.1i, 2.0 + 0.3i, 0.7 - 0.2i, 3};

// The table of losses, linear between its rows, and NaN outside.
Complex loss(Complex mu) {
  for (std::size_t i = 0; i + 1 < points.size(); ++i) {
    if (mu.real() >= points[i] && mu.real() <= points[i + 1]) {
      return losses[i] +
             (mu - points[i]) / (points[i + 1] - points[i]) * (losses[i + 1] - losses[i]);
    }
  }
  return NAN;
}

int loss_callback(void * /*context*/, const double *z, double *value) {
  *reinterpret_cast<Complex *>(value) = loss({z[0], z[1]});
  return 0;
}

int define_losses(const Problem &problem, const char *interpolation = "linear", int flags = 0) {
  return infgmres_problem_define_table(problem, "loss", points.size(), points.data(),
                                       doubles(losses), interpolation, INFGMRES_COMPLEX | flags);
}

// A string with a dashpot on each of its first unknowns.
Model with_dashpots(const std::string &text, const std::function<Complex(Complex)> &value) {
  Model model = vibrating_string(n);
  Vector entries(n);
  std::fill_n(entries.begin(), n / 3, 1);
  model.terms.push_back({text, value, diagonal(entries)});
  return model;
}

void fill(const Problem &problem, const Model &model) {
  for (const Summand &term : model.terms) {
    problem.add_term(term.text, term.matrix);
  }
  checked(infgmres_problem_set_rhs(problem, 1, doubles(model.b(0).values), INFGMRES_COMPLEX));
}

Solution solved(const Problem &problem, const Model &model, const Vector &mu) {
  fill(problem, model);
  const Solver solver(problem, "tolerance=1e-9");
  EXPECT_EQ(solver.solve(mu), INFGMRES_OK) << infgmres_last_error();
  Solution solution = solver.solution();
  EXPECT_LE(model.worst_residual(solution, mu), 1e-9);
  return solution;
}

const Model lossy = with_dashpots("eta*mu*loss(mu)", [](Complex mu) { return 2i * mu * loss(mu); });

Problem problem_with_eta() {
  Problem problem = Problem::of_size(n);
  checked(infgmres_problem_define_constant(problem, "eta", doubles({2i}), INFGMRES_COMPLEX));
  return problem;
}

TEST(Definitions, ASweepPassesThroughKinksAndJumps) {
  const Model model = with_dashpots("1i*abs(mu) + 40*step(mu-5)", [](Complex mu) {
    return 1i * std::abs(mu) + (mu.real() >= 5 ? 40.0 : 0.0);
  });
  const Solution solution = solved(Problem::of_size(n), model, linspace(-10, 10, 81));
  EXPECT_EQ(solution.derivative({0}).status, INFGMRES_WARNING_COEFFICIENT);
  EXPECT_TRUE(message_has("at mu = 0"));
  const Vector difference = model.solve(-2 + 1e-5) - model.solve(-2 - 1e-5);
  EXPECT_LE(relative_error((2e-5 * solution.derivative({-2}).x).values, difference), 1e-4);
}

TEST(Definitions, ATableServesItsWholeRangeAndNoMore) {
  const Problem problem = problem_with_eta();
  checked(define_losses(problem));
  const Solution solution = solved(problem, lossy, linspace(1, 20, 77));
  double residual = 0;
  const double outside = 21;
  EXPECT_EQ(infgmres_solution_evaluate(solution, 1, &outside, nullptr, &residual, 0),
            INFGMRES_ERROR_COEFFICIENT);
  EXPECT_TRUE(message_has("the table loss covers 1 to 20, but is needed at 21"));

  const Solver solver(problem);
  EXPECT_EQ(solver.solve(linspace(0.5, 10, 20)), INFGMRES_ERROR_COEFFICIENT);
  EXPECT_TRUE(message_has("covers 1 to 20"));
  EXPECT_EQ(solver.solve(linspace(1, 10, 20)), INFGMRES_OK);
}

TEST(Definitions, AFunctionOfValuesNeedsToExistOnTheBandAlone) {
  for (const Vector &mu : {linspace(1, 20, 77), Vector{20}, linspace(3, 5, 9)}) {
    const Problem problem = problem_with_eta();
    checked(infgmres_problem_define_value_function(problem, "loss", loss_callback, nullptr));
    solved(problem, lossy, mu);
  }
}

TEST(Definitions, ConstantsAndTablesAreSavedWithTheSolution) {
  const Problem problem = problem_with_eta();
  checked(define_losses(problem, "linear", INFGMRES_HOLD_ENDS));
  const Solution solution = solved(problem, lossy, linspace(1, 20, 77));
  const std::string path = testing::TempDir() + "table.sol";
  checked(infgmres_solution_save(solution, path.c_str()));
  const Solution loaded = Solution::load(path);
  std::remove(path.c_str());
  for (const double mu : {1.0, 6.1, 20.5}) {
    EXPECT_LE(relative_error(loaded.at(mu), solution.at(mu)), 1e-12);
  }
}

// One coefficient uses the built-in abs, and a later one the user's function of that name.
TEST(Definitions, ANameKeepsItsMeaningInAFile) {
  const Model model = with_dashpots("", [](Complex mu) { return 1i * std::abs(mu) + loss(mu); });
  const Problem problem = Problem::of_size(n);
  problem.add_term("1i*abs(mu)", model.terms.back().matrix);
  checked(infgmres_problem_define_value_function(problem, "abs", loss_callback, nullptr));
  Model rest = model;
  rest.terms.back().text = "abs(mu)";
  const Vector mu = linspace(1, 20, 20);
  const std::string path = testing::TempDir() + "hidden.sol";
  checked(infgmres_solution_save(solved(problem, rest, mu), path.c_str()));

  infgmres_solution *loaded = nullptr;
  EXPECT_EQ(infgmres_solution_load(path.c_str(), &loaded), INFGMRES_ERROR_EXPRESSION);
  EXPECT_TRUE(message_has("'abs'"));
  checked(infgmres_solution_load_with_functions(path.c_str(), problem, &loaded));
  std::remove(path.c_str());
  EXPECT_LE(model.worst_residual(Solution(loaded), mu), 1e-9);
}

TEST(Definitions, AFileOfRelease1NeverTakesABuiltInForTheUsersFunction) {
  const char *path = SAVED_SOLUTIONS "/v1_own_erf.sol";
  infgmres_solution *loaded = nullptr;
  EXPECT_EQ(infgmres_solution_load(path, &loaded), INFGMRES_ERROR_EXPRESSION);
  EXPECT_TRUE(message_has("'erf'"));
  // It solves erf(mu) x = 1.
  const Problem functions = Problem::of_size(1);
  checked(infgmres_problem_define_value_function(functions, "erf", loss_callback, nullptr));
  checked(infgmres_solution_load_with_functions(path, functions, &loaded));
  EXPECT_LE(relative_error(Solution(loaded).at(3), {1.0 / loss(3)}), 1e-12);
}

TEST(Definitions, BadOnesAreRefusedAndLeaveTheNameFree) {
  const Problem problem = problem_with_eta();
  const auto expect_refusal = [](int status, const char *cause) {
    EXPECT_EQ(status, INFGMRES_ERROR_ARGUMENT) << cause;
    EXPECT_TRUE(message_has(cause)) << infgmres_last_error();
  };
  const std::array<double, 2> bad{1, NAN};
  expect_refusal(infgmres_problem_define_constant(problem, "eta", bad.data(), 0),
                 "already defined");
  expect_refusal(infgmres_problem_define_constant(problem, "pi", bad.data(), 0), "built in");
  expect_refusal(infgmres_problem_define_constant(problem, "loss", &bad[1], 0), "value");
  expect_refusal(infgmres_problem_define_constant(problem, "loss", nullptr, 0), "value is NULL");
  expect_refusal(infgmres_problem_define_value_function(problem, "loss", nullptr, nullptr), "NULL");
  expect_refusal(define_losses(problem, "spline"), "linear, loglog, or pchip");
  expect_refusal(define_losses(problem, nullptr), "interpolation is NULL");
  expect_refusal(define_losses(problem, "loglog"), "imaginary parts of one sign");
  expect_refusal(define_losses(problem, "linear", INFGMRES_CSC), "flags");
  expect_refusal(
      infgmres_problem_define_table(problem, "loss", 2, bad.data(), points.data(), "linear", 0),
      "points[1]");
  expect_refusal(
      infgmres_problem_define_table(problem, "loss", 2, points.data(), bad.data(), "linear", 0),
      "values[1]");

  checked(define_losses(problem, "pchip", INFGMRES_HOLD_ENDS));
  problem.add_term("loss(mu)", identity(n));
  Vector found(2);
  checked(infgmres_problem_coefficients(problem, 2, doubles({-5, 50}), doubles(found),
                                        INFGMRES_COMPLEX));
  EXPECT_EQ(found, (Vector{losses.front(), losses.back()}));
}

} // namespace
} // namespace support
