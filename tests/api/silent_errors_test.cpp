// Problems that once gave a wrong answer without a word, or a right one far too slowly.
#include "support/model.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <numbers>

namespace support {
namespace {

Dense point_loads(Index n, std::initializer_list<std::pair<Index, double>> entries) {
  Dense b(n, 1);
  for (const auto &[row, value] : entries) {
    b(row, 0) = value;
  }
  return b;
}

Summand lossy(const char *text, double loss, Dense stiffness) {
  return {text, [loss](Complex) { return Complex(1, loss); }, std::move(stiffness)};
}

// A string with a loss factor of 1e-8, between two shakers that nearly cancel on its even modes.
struct Shakers {
  static constexpr Index n = 119;
  static constexpr double cells = n + 1;

  [[nodiscard]] static Model model() {
    return {{lossy("1+1e-8i", 1e-8, cells * cells * tridiagonal(n, -1, 2, -1)),
             minus_mu_squared(identity(n))},
            {constant(point_loads(n, {{22, 1 + 1e-8}, {n - 23, 1}}))}};
  }
  [[nodiscard]] static double resonance(int mode) {
    return 2 * cells * std::sin(mode * std::numbers::pi / (2 * cells));
  }
};

TEST(FaintMode, IsFoundAtATarget) {
  const Model model = Shakers::model();
  Vector band = linspace(1, 33, 60);
  band.emplace_back(Shakers::resonance(10));
  for (const char *options : {"error_tolerance=1e-3", "error_tolerance=1e-3 direct=never"}) {
    const Solver solver(model.problem(), options);
    ASSERT_EQ(solver.solve(band), INFGMRES_OK) << infgmres_last_error();
    EXPECT_LT(model.worst_error(solver.solution(), {band.back()}), 1e-3);
  }
}

TEST(FaintMode, IsRightOrWarnedOfBetweenTargets) {
  const Model model = Shakers::model();
  const Solver solver(model.problem(), "error_tolerance=1e-2");
  ASSERT_EQ(solver.solve(linspace(1, 33, 60)), INFGMRES_OK) << infgmres_last_error();
  const Solution solution = solver.solution();
  int quiet = 0;
  for (int mode = 1; mode <= 10; ++mode) {
    if (const Vector mu{Shakers::resonance(mode)}; solution.evaluate(mu).status == INFGMRES_OK) {
      EXPECT_LT(model.worst_error(solution, mu), 0.1) << mode;
      ++quiet;
    }
  }
  EXPECT_GE(quiet, 3);
}

// The two arms of a ladder differ in their capacitors alone.
TEST(NewTargets, AnOutputThatWasZeroIsJudgedAnew) {
  constexpr Index n = 61;
  Vector capacities(n, 1);
  std::fill(capacities.begin() + n / 2 + 1, capacities.end(), 1.01);
  const Model model{
      {constant(tridiagonal(n, -1, 2, -1)),
       {"1i*mu", [](Complex mu) { return Complex(0, 1) * mu; }, diagonal(capacities)}},
      {constant(point_loads(n, {{n / 2, 1}}))}};
  const Solver solver(model.problem(), "error_tolerance=1e-3");
  solver.set_outputs(point_loads(n, {{2, 1}, {n - 3, -1}}));
  ASSERT_EQ(solver.solve({0, 1e-30, 2e-30}), INFGMRES_OK) << infgmres_last_error();
  const Vector band = linspace(0.01, 1, 30);
  ASSERT_EQ(solver.solve(band), INFGMRES_OK) << infgmres_last_error();
  const Dense outputs = solver.solution().outputs().evaluate(band).x;
  for (Index j = 0; j < outputs.columns; ++j) {
    const Vector x = model.solve(band[j]);
    EXPECT_LT(std::abs(outputs(0, j) / (x[2] - x[n - 3]) - 1.0), 1e-3) << band[j];
  }
}

TEST(NewTargets, AFirstSolveFarFromTheBandCostsTheNextNothing) {
  const Model model = vibrating_string(120, 0.2);
  const Vector band = linspace(1, 30, 100);
  const Solver fresh(model.problem());
  ASSERT_EQ(fresh.solve(band), INFGMRES_OK);
  const Solver slipped(model.problem());
  ASSERT_EQ(slipped.solve({3e4}), INFGMRES_OK);
  const Index before = slipped.count("steps");
  ASSERT_EQ(slipped.solve(band), INFGMRES_OK) << infgmres_last_error();
  EXPECT_EQ(slipped.count("steps") - before, fresh.count("steps"));
  EXPECT_LT(model.worst_error(slipped.solution(), {band[7], band[70], 3e4}), 1e-6);
}

TEST(Advice, ARunThatWasStoppedIsOnlyToldToGoOn) {
  const Model model = vibrating_string(200, 0.3);
  for (int steps = 2; steps < 30; ++steps) {
    const Solver solver(model.problem(), "error_tolerance=1e-3 max_steps=" + std::to_string(steps));
    solver.set_outputs(point_loads(200, {{150, 1}}));
    ASSERT_EQ(solver.solve(linspace(1, 90, 80)), INFGMRES_WARNING_MAX_STEPS);
    EXPECT_TRUE(message_has("call solve again")) << infgmres_last_error();
    EXPECT_FALSE(message_has("output_floor") || message_has("set error_tolerance"))
        << infgmres_last_error();
  }
}

} // namespace
} // namespace support
