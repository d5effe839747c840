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

// The number of resonances, up to that one, at which x has no warning. It must then be right.
int count_quiet_resonances(const Model &model, const Solution &solution, int last, double bound) {
  int quiet = 0;
  for (int mode = 1; mode <= last; ++mode) {
    const Vector mu{Shakers::resonance(mode)};
    if (solution.evaluate(mu).status == INFGMRES_OK) {
      EXPECT_LT(model.worst_error(solution, mu), bound) << mode;
      ++quiet;
    }
  }
  return quiet;
}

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
  EXPECT_GE(count_quiet_resonances(model, solver.solution(), 10, 0.1), 3);
}

TEST(FaintMode, IsFoundBetweenDirectValues) {
  const Model model = Shakers::model();
  for (const char *options : {"", " keep=outputs"}) {
    const Solver solver(model.problem(),
                        std::string("error_tolerance=1e-3 direct=always") + options);
    solver.set_outputs(point_loads(Shakers::n, {{7, 1}}));
    ASSERT_EQ(solver.solve(linspace(1, 33, 70)), INFGMRES_OK) << infgmres_last_error();
    for (const int mode : {2, 4, 6, 8}) {
      const double mu = Shakers::resonance(mode);
      const Vector found = solver.solution().at(mu);
      EXPECT_LT(relative_error({found[found.size() == 1 ? 0 : 7]}, {model.solve(mu)[7]}), 1e-2)
          << mode << options;
    }
  }
}

TEST(FaintMode, IsNotDeniedInAWideGapBetweenTargets) {
  Model model = Shakers::model();
  model.loads = {constant(point_loads(Shakers::n, {{22, 1 + 1e-6}, {Shakers::n - 23, 1}}))};
  for (const double top : {21.0, 25.0, 37.0, 49.0}) {
    const Solver solver(model.problem(), "error_tolerance=1e-2 direct=never");
    ASSERT_EQ(solver.solve({1, 2, 4, 9, top}), INFGMRES_OK) << infgmres_last_error();
    EXPECT_GE(count_quiet_resonances(model, solver.solution(), 14, 0.1), 1) << top;
  }
}

TEST(FaintMode, IsFoundWhereNoOtherPoleLiesAmongTheTargets) {
  const Model model = Shakers::model();
  for (const int mode : {2, 4, 6}) {
    const double peak = Shakers::resonance(mode);
    const Solver solver(model.problem(), "error_tolerance=1e-3 direct=never");
    ASSERT_EQ(solver.solve({peak, 1.02 * peak, 1.05 * peak, 1.08 * peak}), INFGMRES_OK)
        << infgmres_last_error();
    EXPECT_LT(model.worst_error(solver.solution(), {peak}), 1e-3) << mode;
  }
}

TEST(FaintMode, IsFoundAtATargetWithoutGalerkinsSystem) {
  Model model = Shakers::model();
  model.terms[0] = lossy("1+1e-6i", 1e-6, model.terms[0].matrix);
  model.loads = {constant(point_loads(Shakers::n, {{22, 1 + 1e-6}, {Shakers::n - 23, 1}}))};
  Vector band = linspace(1, 33, 60);
  for (int mode = 1; mode <= 10; ++mode) {
    band.emplace_back(Shakers::resonance(mode));
  }
  for (const char *method : {"extraction=minres", "inner=bicgstab"}) {
    const Solver solver(model.problem(),
                        std::string("error_tolerance=1e-2 direct=never ") + method);
    ASSERT_EQ(solver.solve(band), INFGMRES_OK) << infgmres_last_error();
    EXPECT_EQ(count_quiet_resonances(model, solver.solution(), 10, 1e-2), 10) << method;
  }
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
