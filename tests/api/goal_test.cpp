// What a solve aims at, which method it takes, and what it says of direct solves.
#include "support/model.hpp"

#include <gtest/gtest.h>

#include <algorithm>

namespace support {
namespace {

Index arnoldi_steps(const Solver &solver) {
  return std::ranges::count(solver.history("step_kind"), INFGMRES_STEP_ARNOLDI);
}

TEST(Goal, OutputsThatAreLoadsTakeFewerStepsAndXIsNotSilentlyWrong) {
  constexpr Index n = 300;
  Dense port(n, 1);
  port(130, 0) = 1;
  const Model model{{constant(tridiagonal(n, -1, 2, -1)),
                     {"1i*mu", [](Complex mu) { return Complex(0, 1) * mu; }, identity(n)}},
                    {constant(port)}};
  const Vector band = linspace(0.02, 1, 40);
  const Solver all(model.problem(), "error_tolerance=1e-6 max_centers=1");
  const Solver outputs(model.problem(), "error_tolerance=1e-6 max_centers=1 goal=outputs");
  EXPECT_EQ(outputs.solve(band), INFGMRES_ERROR_STATE);
  EXPECT_TRUE(message_has("set_outputs")) << infgmres_last_error();
  for (const Solver *solver : {&all, &outputs}) {
    solver->set_outputs(port);
    ASSERT_EQ(solver->solve(band), INFGMRES_OK) << infgmres_last_error();
  }
  EXPECT_LT(4 * outputs.count("steps"), 3 * all.count("steps"));

  const Solution solution = outputs.solution();
  const Values values = solution.outputs().evaluate(band);
  EXPECT_EQ(values.status, INFGMRES_OK);
  for (const Index j : {0, 1, 5, 39}) {
    EXPECT_LT(std::abs(values.x(0, j) / model.solve(band[j])[130] - 1.0), 1e-6);
  }
  EXPECT_GT(model.worst_error(solution, {band[0]}), 1e-6);
  EXPECT_EQ(solution.evaluate(band).status, INFGMRES_WARNING_ACCURACY);
  EXPECT_TRUE(message_has("goal=all")) << infgmres_last_error();
}

int solve_densely(void *model, const double *sigma, double, const double *rhs, double *x, int64_t *,
                  int) {
  const Model &given = *static_cast<const Model *>(model);
  const auto *first = reinterpret_cast<const Complex *>(rhs);
  std::ranges::copy(solve(given.a({sigma[0], sigma[1]}), Vector(first, first + given.size())),
                    reinterpret_cast<Complex *>(x));
  return 0;
}

TEST(Goal, ACallbackThatIsADirectSolverGetsTheMethodOfOne) {
  Model model = vibrating_string(100, 0.3);
  const Vector band = linspace(1, 30, 60);
  const Solver own(model.problem(), "inner=lu error_tolerance=1e-5");
  ASSERT_EQ(own.solve(band), INFGMRES_OK);
  for (const Problem &problem : {model.problem(), model.matrix_free_problem()}) {
    const Solver solver(problem, "error_tolerance=1e-5");
    checked(infgmres_solver_set_inner_callback(solver, solve_densely, &model));
    ASSERT_EQ(solver.solve(band), INFGMRES_OK) << infgmres_last_error();
    EXPECT_GE(arnoldi_steps(solver), arnoldi_steps(own) / 2);
    EXPECT_LE(solver.count("steps"), own.count("steps") + 4);
    EXPECT_LT(model.worst_error(solver.solution(), band), 1e-5);
  }
}

TEST(Goal, TheCountersSayWhyTargetsWentDirect) {
  constexpr Index n = 24;
  Dense first(n, 1);
  Dense last(n, 1);
  first(0, 0) = last(n - 1, 0) = 1;
  const Model ladder{{constant(tridiagonal(n, -1, 2, -1)),
                      {"1i*mu", [](Complex mu) { return Complex(0, 1) * mu; }, identity(n)}},
                     {constant(first)}};
  const Vector band = linspace(0.01, 12, 400);
  const auto solved = [&](const char *options) {
    Solver solver(ladder.problem(), options);
    solver.set_outputs(last);
    EXPECT_EQ(solver.solve(band), INFGMRES_OK) << infgmres_last_error();
    return solver;
  };
  EXPECT_EQ(solved("direct=always").text("direct_reason"), "requested");

  const Solver tiny = solved("error_tolerance=1e-3");
  EXPECT_EQ(tiny.text("direct_reason"), "small_outputs");
  const std::string note = tiny.text("note");
  EXPECT_TRUE(note.starts_with(std::to_string(tiny.count("direct_solves")) + " targets")) << note;
  ASSERT_NE(note.find("output_floor"), std::string::npos) << note;

  // The advice works.
  const std::size_t figure = note.find("below ") + 6;
  const std::string floor = note.substr(figure, note.find(' ', figure) - figure);
  const Solver floored = solved(("error_tolerance=1e-3 output_floor=" + floor).c_str());
  EXPECT_LT(std::stod(floor), 1e-12);
  EXPECT_EQ(floored.text("direct_reason"), "none");
  EXPECT_EQ(floored.text("note"), "");
}

} // namespace
} // namespace support
