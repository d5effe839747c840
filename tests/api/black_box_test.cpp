#include "support/model.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <cstdio>
#include <numbers>

namespace support {
namespace {

using namespace std::complex_literals;

constexpr Index n = 40;

// Hands a model to the library as one matrix and one right-hand side for each mu.
struct Box {
  Model model;
  bool gives_a = true;
  bool gives_b = true;
  // May alter the matrix, and gives the callback's status.
  std::function<int(double mu, Dense &a)> meddle = [](double, Dense &) { return 0; };
  int assemblies = 0;

  static int assemble(void *context, const double *mu, infgmres_problem *sample) {
    Box &box = *static_cast<Box *>(context);
    ++box.assemblies;
    Dense a = box.model.a({mu[0], mu[1]});
    const int status = box.meddle(mu[0], a);
    std::vector<Index> offsets{0};
    std::vector<Index> columns;
    Vector values;
    for (Index i = 0; i < n; ++i) {
      for (Index j = 0; j < n; ++j) {
        if (a(i, j) != 0.0) {
          columns.push_back(j);
          values.push_back(a(i, j));
        }
      }
      offsets.push_back(std::ssize(columns));
    }
    // Like many a program, this does not look at the statuses.
    if (box.gives_a) {
      infgmres_problem_add_term(sample, "1", offsets.data(), columns.data(), doubles(values),
                                INFGMRES_COMPLEX);
    }
    if (const Dense b = box.model.b({mu[0], mu[1]}); box.gives_b) {
      infgmres_problem_set_rhs(sample, b.columns, doubles(b.values), INFGMRES_COMPLEX);
    }
    return status;
  }

  // What the box does not give is added in the ordinary way.
  Problem problem() {
    Problem result = Problem::of_size(n);
    const Dense b = model.b(0);
    checked(infgmres_problem_set_black_box(result, gives_b ? b.columns : 0, assemble, this));
    for (const Summand &term : gives_a ? std::vector<Summand>() : model.terms) {
      result.add_term(term.text, term.matrix);
    }
    if (!gives_b) {
      checked(infgmres_problem_set_rhs(result, b.columns, doubles(b.values), INFGMRES_COMPLEX));
    }
    return result;
  }
};

// A damped string, with one more term that couples its ends.
Box string_with(const std::function<Complex(Complex)> &coupling, Index columns = 1) {
  Model model = vibrating_string(n, 0.3, columns);
  Dense ends(n, n);
  ends(0, n - 1) = ends(n - 1, 0) = ends(3, 3) = 100;
  model.terms.push_back({"", coupling, ends});
  return {model};
}

Complex radiation(Complex mu) { return 1i * std::sqrt(mu - 0.5); }
Complex jump(Complex mu) { return mu.real() > 7.77 ? 3 : 0; }

// The true residuals meet the bound, and the reported ones are not much lower where that matters.
void expect_honest(const Model &model, const Solution &solution, const Vector &mu, double bound) {
  const Values found = solution.evaluate(mu);
  const Index columns = solution.get("columns");
  for (Index place = 0; place < found.x.columns; ++place) {
    const double truth =
        model.residual(mu[place / columns], found.x.column(place), place % columns);
    ASSERT_LE(truth, bound) << mu[place / columns];
    ASSERT_LE(truth, 3 * found.residuals[place] + bound / 10) << mu[place / columns];
  }
}

const Vector band = linspace(1, 20, 300);

TEST(BlackBox, ANarrowLineIsFoundByDefaultOrWithMoreSamples) {
  for (const auto &[width, options] : {std::pair(0.08, ""), {0.02, "black_box_samples=150"}}) {
    for (const double place : {4.4, 9.1, 15.7}) {
      Box box = string_with([place, line = width](Complex mu) {
        return 0.5i * std::exp(-std::norm((mu - place) / line));
      });
      const Solver solver(box.problem(), std::string("error_tolerance=1e-4 ") + options);
      ASSERT_EQ(solver.solve(band), INFGMRES_OK) << infgmres_last_error();
      const Complex mu = std::ranges::min(band, {}, [&](Complex z) { return std::abs(z - place); });
      EXPECT_LT(box.model.worst_error(solver.solution(), {mu}), 1e-4) << place << options;
    }
  }
}

TEST(BlackBox, TakesTheGoalOfOutputs) {
  Box box = string_with(radiation);
  const Solver solver(box.problem(), "goal=outputs keep=outputs error_tolerance=1e-4");
  const Dense c = as_column(linspace(1, 2, n));
  solver.set_outputs(c);
  ASSERT_EQ(solver.solve(band), INFGMRES_OK) << infgmres_last_error();
  const Vector exact{dot(c.values, box.model.solve(band[77]))};
  EXPECT_LT(relative_error(solver.solution().at(band[77]), exact), 1e-4);
}

TEST(BlackBox, MeetsTheToleranceWithFewAssemblies) {
  for (const bool gives_b : {true, false}) {
    Box box = string_with(radiation, 2);
    box.gives_b = gives_b;
    const Problem problem = box.problem();
    const Solver solver(problem, "tolerance=1e-9");
    ASSERT_EQ(solver.solve(band), INFGMRES_OK) << infgmres_last_error();
    EXPECT_LE(box.assemblies, 60);
    const Solution solution = solver.solution();
    expect_honest(box.model, solution, band, 1e-9);

    const Vector some{2.5, 11};
    const std::vector<double> residuals = problem.residuals(some, solution.evaluate({2.6, 11}).x);
    EXPECT_NEAR(residuals[1], box.model.residual(2.5, solution.evaluate({2.6}).x.column(1), 1),
                1e-12);
    EXPECT_LE(residuals[3], 1e-8);
  }
}

TEST(BlackBox, GivesALoadThatVariesWithMu) {
  Box box{vibrating_string(n, 0.3)};
  box.gives_a = false;
  box.model.loads.clear();
  for (Index i = 0; i < n; ++i) {
    const auto wave = [i](Complex mu) { return std::exp(1i * mu * (static_cast<double>(i) / n)); };
    box.model.loads.push_back({"", wave, as_column(identity(n).column(i))});
  }
  const Solver solver(box.problem());
  ASSERT_EQ(solver.solve(band), INFGMRES_OK) << infgmres_last_error();
  EXPECT_LE(box.assemblies, 60);
  expect_honest(box.model, solver.solution(), band, 1e-8);
}

TEST(BlackBox, LeavesASolutionThatIsSavedAndNeedsNoCallback) {
  Box box = string_with(radiation);
  const Solver solver(box.problem());
  solver.set_interval(1, 20);
  ASSERT_EQ(solver.solve(), INFGMRES_OK) << infgmres_last_error();
  const std::string path = testing::TempDir() + "black_box.sol";
  checked(infgmres_solution_save(solver.solution(), path.c_str()));
  const int assemblies = box.assemblies;
  const Solution loaded = Solution::load(path);
  std::remove(path.c_str());

  const Vector between = linspace(1.01, 19.9, 37);
  EXPECT_EQ(loaded.evaluate(between).status, INFGMRES_OK);
  expect_honest(box.model, loaded, between, 1e-8);
  const Vector difference = box.model.solve(8 + 1e-5) - box.model.solve(8 - 1e-5);
  EXPECT_LE(relative_error((2e-5 * loaded.derivative({8}).x).values, difference), 1e-4);
  const Values outside = loaded.evaluate({20.5});
  EXPECT_EQ(outside.status, INFGMRES_WARNING_MISFIT);
  EXPECT_TRUE(message_has("not checked at mu = 20.5"));
  EXPECT_EQ(outside.residuals[0], INFINITY);
  EXPECT_EQ(box.assemblies, assemblies);
}

TEST(BlackBox, IsSampledAgainOnlyForTargetsOutsideItsBand) {
  Box box = string_with(radiation);
  const Solver solver(box.problem(), "tolerance=1e-6");
  ASSERT_EQ(solver.solve(linspace(1, 10, 200)), INFGMRES_OK);
  box.assemblies = 0;
  solver.set("tolerance=1e-9");
  ASSERT_EQ(solver.solve(linspace(2, 9, 33)), INFGMRES_OK);
  EXPECT_LE(box.assemblies, 4);
  for (const Vector &mu : {band, Vector{25}, Vector{26, 27.0 + 1i}}) {
    ASSERT_EQ(solver.solve(mu), INFGMRES_OK) << infgmres_last_error();
    expect_honest(box.model, solver.solution(), mu, 1e-9);
  }
}

TEST(BlackBox, HasNoDerivativeWhereItIsKnownAtSinglePoints) {
  Box box = string_with(radiation);
  const Solver solver(box.problem());
  for (const Vector &mu : {Vector{2}, Vector{3, 5, 7}}) {
    ASSERT_EQ(solver.solve(mu), INFGMRES_OK) << infgmres_last_error();
    const Values slope = solver.solution().derivative({mu[0]});
    EXPECT_EQ(slope.status, INFGMRES_WARNING_COEFFICIENT);
    EXPECT_TRUE(message_has("but not beside it")) << infgmres_last_error();
    EXPECT_TRUE(std::isnan(slope.x(0, 0).real()));
  }
}

TEST(BlackBox, ServesOutputsWithoutKeepingX) {
  Box box = string_with(radiation);
  const Solver solver(box.problem(), "keep=outputs");
  const Vector c = box.model.b(0).values;
  checked(infgmres_solver_set_outputs(solver, 1, doubles(c), INFGMRES_COMPLEX));
  ASSERT_EQ(solver.solve(band), INFGMRES_OK) << infgmres_last_error();
  EXPECT_LE(relative_error(solver.solution().at(band[77]), {dot(c, box.model.solve(band[77]))}),
            1e-6);
}

TEST(BlackBox, WithAJumpAndAChangingPatternIsRightAtEveryTarget) {
  Box box = string_with(jump);
  const Solver solver(box.problem());
  ASSERT_EQ(solver.solve(band), INFGMRES_OK) << infgmres_last_error();
  EXPECT_LE(box.assemblies, 150);
  expect_honest(box.model, solver.solution(), band, 1e-8);
  EXPECT_EQ(solver.solution().evaluate({7.771}).status, INFGMRES_WARNING_MISFIT);

  solver.set_interval(1, 20);
  EXPECT_EQ(solver.solve(), INFGMRES_WARNING_MISFIT);
  EXPECT_TRUE(message_has("a jump, a kink or noise between mu = 7.")) << infgmres_last_error();
}

TEST(BlackBox, WithNoiseWarnsUnlessTheToleranceAllowsIt) {
  Box box = string_with(radiation);
  std::mt19937 generator(1);
  box.meddle = [&](double, Dense &a) {
    std::uniform_real_distribution<double> factor(1 - 1e-6, 1 + 1e-6);
    std::ranges::for_each(a.values, [&](Complex &entry) { entry *= factor(generator); });
    return 0;
  };
  const Solver solver(box.problem());
  EXPECT_EQ(solver.solve(band), INFGMRES_WARNING_MISFIT);
  EXPECT_TRUE(message_has("noise of about")) << infgmres_last_error();
  EXPECT_LE(box.assemblies, 60);
  EXPECT_GT(solver.real("residual"), 1e-7);
  const Solution solution = solver.solution();
  EXPECT_EQ(solution.evaluate(band).status, INFGMRES_WARNING_RESIDUAL);
  expect_honest(box.model, solution, band, 0.05);
  double error = 0;
  infgmres_solution_error(solution, 1, doubles({band[33]}), &error, nullptr, INFGMRES_COMPLEX);
  EXPECT_LE(box.model.worst_error(solution, {band[33]}), 3 * error);

  solver.set("tolerance=0.05");
  EXPECT_EQ(solver.solve(), INFGMRES_OK) << infgmres_last_error();
}

TEST(BlackBox, SweepsFurtherIfTheMisfitTakesMostOfTheTolerance) {
  Box box = string_with(radiation);
  box.meddle = [](double mu, Dense &a) {
    std::mt19937 generator(std::lround(1000 * mu));
    std::uniform_real_distribution<double> factor(1 - 1e-9, 1 + 1e-9);
    std::ranges::for_each(a.values, [&](Complex &entry) { entry *= factor(generator); });
    return 0;
  };
  const Solver tight(box.problem(), "tolerance=1e-10 black_box_samples=17");
  ASSERT_EQ(tight.solve(band), INFGMRES_WARNING_MISFIT);
  const double tolerance = 1.02 * tight.real("residual");

  const Solver solver(box.problem(), "black_box_samples=17");
  checked(infgmres_solver_set_real(solver, "tolerance", tolerance));
  ASSERT_EQ(solver.solve(band), INFGMRES_OK) << infgmres_last_error();
  EXPECT_EQ(solver.real("tolerance"), tolerance);
  EXPECT_LE(solver.real("residual"), tolerance);
  expect_honest(box.model, solver.solution(), band, tolerance);
}

TEST(BlackBox, CountsMoreMisfitNearAResonanceBetweenItsTargets) {
  Box box{vibrating_string(n)};
  std::mt19937 generator(1);
  box.meddle = [&](double, Dense &a) {
    std::uniform_real_distribution<double> factor(1 - 1e-9, 1 + 1e-9);
    std::ranges::for_each(a.values, [&](Complex &entry) { entry *= factor(generator); });
    return 0;
  };
  const Solver solver(box.problem(), "tolerance=1e-3 black_box_samples=17");
  ASSERT_EQ(solver.solve(linspace(1, 5, 100)), INFGMRES_OK) << infgmres_last_error();
  const double resonance = 2 * (n + 1) * std::sin(std::numbers::pi / (2 * (n + 1)));
  const Values near = solver.solution().evaluate({resonance + 1e-7});
  const double truth = box.problem().residuals({resonance + 1e-7}, near.x)[0];
  EXPECT_GT(truth, 1e-3);
  EXPECT_GT(near.residuals[0], truth / 3);
  EXPECT_EQ(near.status, INFGMRES_WARNING_RESIDUAL);
}

TEST(BlackBox, ThatFailsNamesThePlaceAndCanBeTriedAgain) {
  Box box = string_with(radiation);
  const Solver solver(box.problem());
  box.meddle = [](double mu, Dense &) { return mu > 19 ? 7 : 0; };
  EXPECT_EQ(solver.solve(band), INFGMRES_ERROR_CALLBACK);
  EXPECT_TRUE(message_has("at mu = 20, the callback of the black box returned 7"));
  box.meddle = [](double mu, Dense &a) {
    a(0, 0) = mu < 2 ? NAN : a(0, 0);
    return 0;
  };
  EXPECT_EQ(solver.solve(), INFGMRES_ERROR_CALLBACK);
  EXPECT_TRUE(message_has("at mu = 1, the black box gave an A") && message_has("values[0]"))
      << infgmres_last_error();
  box.meddle = [&](double, Dense &) { return solver.solve() == INFGMRES_ERROR_STATE ? 0 : 1; };
  EXPECT_EQ(solver.solve(), INFGMRES_OK) << infgmres_last_error();
}

TEST(BlackBox, RefusesWhatDoesNotFitIt) {
  Box box = string_with(radiation);
  const Problem problem = box.problem();
  EXPECT_EQ(infgmres_problem_set_black_box(problem, 1, nullptr, nullptr), INFGMRES_ERROR_ARGUMENT);
  EXPECT_EQ(infgmres_problem_set_black_box(problem, -1, Box::assemble, &box),
            INFGMRES_ERROR_ARGUMENT);
  EXPECT_EQ(infgmres_problem_set_rhs(problem, 2, doubles(Vector(2 * n)), 0),
            INFGMRES_ERROR_ARGUMENT);
  const Solver solver(problem);
  EXPECT_EQ(solver.count("steps"), 0);
  EXPECT_EQ(solver.solve(), INFGMRES_ERROR_STATE);
  EXPECT_EQ(solver.iterate(1), INFGMRES_ERROR_STATE);
  infgmres_solution *none = nullptr;
  EXPECT_EQ(infgmres_solver_solution(solver, &none), INFGMRES_ERROR_STATE);
  box.gives_b = false;
  EXPECT_EQ(solver.solve(band), INFGMRES_ERROR_CALLBACK);
  EXPECT_TRUE(message_has("gave 0 columns of b"));
  box.gives_b = true;
  box.gives_a = false;
  EXPECT_EQ(solver.solve(), INFGMRES_ERROR_CALLBACK);
  EXPECT_TRUE(message_has("gave no matrix"));
}

} // namespace
} // namespace support
