// Wide and awkward bands.
#include "support/model.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <numbers>

namespace support {
namespace {

Model neumann_model() {
  constexpr Index n = 60;
  Dense k = tridiagonal(n, -1, 2, -1);
  k(0, 0) = k(n - 1, n - 1) = 1;
  return {{constant(static_cast<double>(n * n) * k), minus_mu_squared(identity(n))},
          {constant(as_column(linspace(1, 3, n)))}};
}

Vector without(Vector band, Complex mu) {
  std::erase(band, mu);
  return band;
}

Vector random_points(Complex from, Complex to, Index count) {
  std::mt19937 generator(4);
  Vector points(count);
  std::ranges::generate(
      points, [&] { return from + (to - from) * std::uniform_real_distribution()(generator); });
  return points;
}

TEST(Band, ASingularTargetIsFlaggedAndSpoilsNoOther) {
  const Model model = neumann_model();
  for (const Vector &band : {linspace(0, 3, 31), linspace(-1, 1, 21)}) {
    const Solver solver(model.problem());
    EXPECT_EQ(solver.solve(band), INFGMRES_WARNING_SINGULAR_TARGET);
    EXPECT_TRUE(message_has("at 1 of")) << infgmres_last_error();
    EXPECT_TRUE(message_has("at mu = 0,"));
    EXPECT_LE(solver.count("factorizations"), 4);
    const Solution solution = solver.solution();
    EXPECT_EQ(solution.evaluate({0}).status, INFGMRES_WARNING_RESIDUAL);
    EXPECT_EQ(solution.evaluate(without(band, 0)).status, INFGMRES_OK);
    EXPECT_LT(model.worst_error(solution, without(band, 0)), 1e-7);
  }
}

TEST(Band, ASingularOrNearlySingularMiddleIsMoved) {
  const Model model = neumann_model();
  const Vector band = linspace(-1, 1, 20);
  for (const char *options : {"", "inner=lu", "center=1e-9", "inner=bicgstab", "inner=amg"}) {
    const Solver solver(model.problem(), options);
    ASSERT_EQ(solver.solve(band), INFGMRES_OK) << options << infgmres_last_error();
    EXPECT_GT(std::abs(solver.real("center")), 1e-3) << options;
    EXPECT_LT(model.worst_error(solver.solution(), band), 1e-7) << options;
  }
}

TEST(Band, CrossesABranchPoint) {
  Model model = vibrating_string(80);
  Dense corner(80, 80);
  corner(79, 79) = 81;
  model.terms.push_back(
      {"1i*sqrt(mu^2-1)",
       [](Complex mu) { return Complex(0, 1) * std::sqrt(Complex(std::norm(mu) - 1)); }, corner});
  // The middle is on the branch point, below it, where A is real, and above it.
  for (const Vector &band : {linspace(0, 2, 41), linspace(0.1, 1.5, 29), linspace(0.5, 9, 86)}) {
    const Solver solver(model.problem());
    ASSERT_EQ(solver.solve(band), INFGMRES_OK) << infgmres_last_error();
    EXPECT_LT(model.worst_residual(solver.solution(), band), 1e-8);
    EXPECT_LT(model.worst_error(solver.solution(), band), 1e-6);
  }
}

TEST(Band, ASharpPeakIsTheSameFromAWideAndANarrowBand) {
  const Model model{{constant(diagonal({1, 4, 9})),
                     minus_mu_squared(identity(3)),
                     {"1e-6i*mu", [](Complex mu) { return Complex(0, 1e-6) * mu; }, identity(3)}},
                    {constant(as_column({1, 1, 1}))}};
  for (const Vector &band : {linspace(0.5, 3.5, 61), linspace(1.99, 2.01, 61)}) {
    const Solver solver(model.problem());
    ASSERT_EQ(solver.solve(band), INFGMRES_OK) << infgmres_last_error();
    const Vector x = solver.solution().at(2);
    EXPECT_LT(std::abs(x[1] * Complex(0, 2e-6) - 1.0), 1e-8);
    EXPECT_LT(relative_error(x, model.solve(2)), 1e-8);
  }
}

TEST(Band, APenaltyCannotPassAWrongSolution) {
  constexpr Index n = 400;
  const Vector band = linspace(1, 3, 5);
  for (const double penalty : {1e30, 1e13}) {
    Dense k = 400.0 * 400.0 * tridiagonal(n, -1, 2, -1);
    Vector b(n, 1.0);
    k(0, 0) = b[0] = penalty;
    const Model model{{constant(k), minus_mu_squared(identity(n))}, {constant(as_column(b))}};
    std::vector<Vector> exact;
    for (const Complex mu : band) {
      exact.push_back(model.solve(mu));
    }
    for (const char *options :
         {"", "inner=lu", "inner=amg", "inner=bicgstab", "extraction=gmres"}) {
      const Solver solver(model.problem(), options);
      ASSERT_EQ(solver.solve(band), INFGMRES_OK) << options << infgmres_last_error();
      for (std::size_t i = 0; i < band.size(); ++i) {
        EXPECT_LT(relative_error(solver.solution().at(band[i]), exact[i]), 1e-4) << options;
      }
    }
    // Without scaling, the error estimate alone must see it.
    const Solver unscaled(model.problem(), "equilibrate=0");
    ASSERT_EQ(unscaled.solve(band), INFGMRES_OK);
    EXPECT_LT(relative_error(unscaled.solution().at(3), exact.back()), 1e-4);
  }
}

TEST(Band, OnePointZeroWidthOrReversed) {
  const Model model = vibrating_string(50, 0.1);
  for (const Vector &band : {Vector{2.5}, Vector{0}, Vector(4, 7.0), linspace(9, 1, 17)}) {
    const Solver by_targets(model.problem());
    const Solver by_interval(model.problem());
    by_targets.set_targets(band);
    by_interval.set_interval(band.front(), band.back());
    for (const Solver *solver : {&by_targets, &by_interval}) {
      ASSERT_EQ(solver->solve(), INFGMRES_OK);
      EXPECT_LT(model.worst_error(solver->solution(), band), 1e-7);
    }
  }
}

TEST(Band, AnIntervalHoldsBetweenItsSamplesAndAtNarrowResonances) {
  constexpr Index n = 120;
  const Model model = vibrating_string(n, 2e-3);
  const Solver solver(model.problem(), "tolerance=1e-7");
  solver.set_interval(0, 70);
  ASSERT_EQ(solver.solve(), INFGMRES_OK) << infgmres_last_error();
  Vector points = random_points(0, 70, 300);
  for (int mode = 1; mode <= 22; ++mode) {
    points.emplace_back(2 * (n + 1) * std::sin(mode * std::numbers::pi / (2 * (n + 1))));
  }
  EXPECT_LT(model.worst_residual(solver.solution(), points), 1e-7);
}

TEST(Band, SpansDecadesOrLiesInTheComplexPlane) {
  Model model = vibrating_string(100);
  model.terms[1] = {"(1i*mu)^0.7", [](Complex mu) { return std::pow(Complex(0, 1) * mu, 0.7); },
                    identity(100)};
  const Solver decades(model.problem());
  decades.set_interval(1e-3, 1e7);
  ASSERT_EQ(decades.solve(), INFGMRES_OK) << infgmres_last_error();
  Vector points = random_points(-3, 7, 100);
  std::ranges::transform(points, points.begin(),
                         [](Complex power) { return std::pow(10, power.real()); });
  EXPECT_LT(model.worst_residual(decades.solution(), points), 2e-8);

  const Model undamped = vibrating_string(100);
  const Solver slanted(undamped.problem());
  slanted.set_interval({1, 0.5}, {40, 3});
  checked(infgmres_solver_add_interval(slanted, doubles(Vector{0, {0, 30}}), INFGMRES_COMPLEX));
  ASSERT_EQ(slanted.solve(), INFGMRES_OK) << infgmres_last_error();
  EXPECT_LT(undamped.worst_residual(slanted.solution(), random_points({1, 0.5}, {40, 3}, 50)),
            2e-8);
  EXPECT_LT(undamped.worst_residual(slanted.solution(), random_points(0, {0, 30}, 50)), 2e-8);
}

TEST(Band, MoreTargetsOrATighterToleranceContinueTheRun) {
  const Model model = vibrating_string(150, 0.3);
  const Vector low = linspace(0, 10, 21);
  const Vector high = linspace(80, 90, 21);
  const Solver solver(model.problem(), "tolerance=1e-4");
  ASSERT_EQ(solver.solve(low), INFGMRES_OK);
  const Index loose_steps = solver.count("steps");
  ASSERT_EQ(solver.solve(), INFGMRES_OK);
  EXPECT_EQ(solver.count("steps"), loose_steps);

  solver.set("tolerance=1e-9");
  ASSERT_EQ(solver.solve(), INFGMRES_OK);
  const Solver fresh(model.problem(), "tolerance=1e-9");
  ASSERT_EQ(fresh.solve(low), INFGMRES_OK);
  const auto arnoldi_steps = [](const Solver &each) {
    return std::ranges::count(each.history("step_kind"), INFGMRES_STEP_ARNOLDI);
  };
  EXPECT_LE(arnoldi_steps(solver), arnoldi_steps(fresh));
  EXPECT_EQ(solver.count("factorizations"), 1);

  checked(infgmres_solver_add_targets(solver, std::ssize(high), doubles(high), INFGMRES_COMPLEX));
  ASSERT_EQ(solver.solve(), INFGMRES_OK);
  EXPECT_LT(model.worst_residual(solver.solution(), low), 1e-9);
  EXPECT_LT(model.worst_residual(solver.solution(), high), 1e-9);
}

TEST(Band, GmresStartsAnewForAFarWiderBand) {
  const Model model = vibrating_string(12, 0.3, 4);
  const Solver solver(model.problem(), "extraction=gmres");
  ASSERT_EQ(solver.solve({0, 0.1}), INFGMRES_OK);
  ASSERT_EQ(solver.solve(linspace(0, 2, 9)), INFGMRES_OK) << infgmres_last_error();
  EXPECT_LT(model.worst_residual(solver.solution(), linspace(0, 2, 9)), 1e-8);
}

TEST(Band, LimitsStopTheRunWithTheBestSolutionSoFar) {
  const Model model = vibrating_string(150, 0.3);
  const Vector band = linspace(0, 40, 41);
  const Solver solver(model.problem(), "max_memory=100");
  EXPECT_EQ(solver.solve(band), INFGMRES_WARNING_MAX_MEMORY);

  solver.set("max_memory=0 max_steps=8");
  EXPECT_EQ(solver.solve(), INFGMRES_WARNING_MAX_STEPS);
  EXPECT_TRUE(message_has("max_steps = 8") && message_has("at mu = "));
  EXPECT_EQ(solver.count("steps"), 8);
  EXPECT_NEAR(model.worst_residual(solver.solution(), band) / solver.real("residual"), 1, 1e-3);

  const Index limit = solver.count("memory") + 60'000;
  solver.set("max_steps=1000 max_memory=" + std::to_string(limit));
  EXPECT_EQ(solver.solve(), INFGMRES_WARNING_MAX_MEMORY);
  EXPECT_GT(solver.count("steps"), 8);
  EXPECT_LE(solver.count("memory"), limit);

  solver.set("max_memory=0 tolerance=1e-17");
  EXPECT_EQ(solver.solve(), INFGMRES_WARNING_ROUNDING_FLOOR);
  EXPECT_LT(solver.count("steps"), 80);
  EXPECT_LT(model.worst_residual(solver.solution(), band), 1e-10);
}

} // namespace
} // namespace support
