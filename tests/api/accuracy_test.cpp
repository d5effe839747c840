// Problems in which a small residual is not a right answer, against closed forms.
#include "support/model.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <array>
#include <numbers>

namespace support {
namespace {

constexpr Complex i_unit(0, 1);

Dense unit_columns(Index n, std::initializer_list<Index> rows) {
  Dense c(n, std::ssize(rows));
  Index column = 0;
  for (const Index row : rows) {
    c(row, column++) = 1;
  }
  return c;
}

// The largest relative error of the first declared output.
double worst_output_error(const Solution &solution, const Vector &band,
                          const std::function<Complex(Complex)> &exact) {
  const Dense outputs = solution.outputs().evaluate(band).x;
  double worst = 0;
  for (Index j = 0; j < outputs.columns; ++j) {
    const double error = std::abs(outputs(0, j) / exact(band[j]) - 1.0);
    worst = error <= worst ? worst : error;
  }
  return worst;
}

// A steel strip with 3% damping, in Hermite elements. mu is in radians a second.
class Cantilever {
public:
  static constexpr Index elements = 140;
  static constexpr Index n = 2 * elements + 2;
  static constexpr Index tip = n - 2;

  Cantilever() {
    constexpr double h = length / elements;
    constexpr std::array units{1.0, h, 1.0, h};
    constexpr std::array k{12, 6, -12, 6, 6, 4, -6, 2, -12, -6, 12, -6, 6, 2, -6, 4};
    constexpr std::array m{156, 22, 54, -13, 22, 4, 13, -3, 54, 13, 156, -22, -13, -3, -22, 4};
    for (Index first = 0; first < tip; first += 2) {
      for (Index place = 0; place < 16; ++place) {
        const Index row = first + place / 4;
        const Index column = first + place % 4;
        const double unit = row < 2 ? 0 : units[place / 4] * units[place % 4];
        stiffness_(row, column) += bending / (h * h * h) * unit * k[place];
        mass_(row, column) += density * h / 420 * unit * m[place];
      }
    }
  }

  // The base moves by `motion`, through rows that hold it with that stiffness.
  [[nodiscard]] Model model(double constraint, double motion, double tip_force) const {
    Dense ties(n, n);
    ties(0, 0) = ties(1, 1) = constraint;
    Dense b(n, 1);
    b(0, 0) = constraint * motion;
    b(tip, 0) = tip_force;
    return {{{"1+0.03i", [](Complex) { return damping; }, stiffness_},
             constant(ties),
             minus_mu_squared(mass_)},
            {constant(b)}};
  }

  static Complex tip_for_base_motion(Complex mu) {
    const Complex z = wave_number(mu) * length;
    return (std::cos(z) + std::cosh(z)) / (1.0 + std::cos(z) * std::cosh(z));
  }

  static Complex tip_for_tip_force(Complex mu) {
    const Complex z = wave_number(mu) * length;
    return (std::sin(z) * std::cosh(z) - std::cos(z) * std::sinh(z)) /
           (bending * damping * std::pow(wave_number(mu), 3) * (1.0 + std::cos(z) * std::cosh(z)));
  }

private:
  static constexpr double length = 0.6;
  static constexpr double bending = 1900;
  static constexpr double density = 2.4;
  static constexpr Complex damping{1, 0.03};

  static Complex wave_number(Complex mu) {
    return std::pow(density * mu * mu / (bending * damping), 0.25);
  }

  Dense stiffness_{n, n};
  Dense mass_{n, n};
};

// A chain of resistors with a capacitor at each node, driven at its first.
struct Ladder {
  static constexpr Index n = 24;

  [[nodiscard]] static Model model() {
    return {{constant(tridiagonal(n, -1, 2, -1)),
             {"1i*mu", [](Complex mu) { return i_unit * mu; }, identity(n)}},
            {constant(unit_columns(n, {0}))}};
  }

  static Complex last_node(Complex mu) {
    const Complex decay = std::acosh(1.0 + i_unit * mu / 2.0);
    return std::sinh(decay) / std::sinh((n + 1.0) * decay);
  }
};

TEST(Accuracy, ADriveThroughAStiffConstraintIsRightWithoutDirectSolves) {
  const Vector band = linspace(30, 9000, 120);
  for (const double constraint : {1.0, 3e11, 1e30}) {
    const Solver solver(Cantilever().model(constraint, 1, 0).problem(),
                        "direct=never error_tolerance=1e-4");
    solver.set_outputs(unit_columns(Cantilever::n, {Cantilever::tip}));
    ASSERT_EQ(solver.solve(band), INFGMRES_OK) << constraint << infgmres_last_error();
    EXPECT_LT(worst_output_error(solver.solution(), band, Cantilever::tip_for_base_motion), 2e-4);
    EXPECT_EQ(solver.count("direct_solves"), 0);
  }
}

TEST(Accuracy, AResidualFloorSaysWhatToDoAndIsThenNoWarning) {
  const Vector band = linspace(30, 9000, 120);
  const Problem problem = Cantilever().model(1, 0, 1).problem();
  const Solver by_residual(problem, "tolerance=1e-10 error_tolerance=1e-4");
  EXPECT_EQ(by_residual.solve(band), INFGMRES_WARNING_ROUNDING_FLOOR);
  EXPECT_TRUE(message_has("the error of x is up to about")) << infgmres_last_error();
  EXPECT_TRUE(message_has("set error_tolerance in place of tolerance")) << infgmres_last_error();

  const Solver by_error(problem, "error_tolerance=1e-3");
  by_error.set_outputs(unit_columns(Cantilever::n, {Cantilever::tip}));
  ASSERT_EQ(by_error.solve(band), INFGMRES_OK) << infgmres_last_error();
  EXPECT_EQ(by_error.solution().evaluate(band).status, INFGMRES_OK);
  EXPECT_LT(worst_output_error(by_error.solution(), band, Cantilever::tip_for_tip_force), 1e-3);
}

TEST(Accuracy, AnOutputFarBelowXIsSolvedForDirectly) {
  const Vector band = linspace(0.01, 12, 40);
  ASSERT_LT(std::abs(Ladder::last_node(band.back())), 1e-25);
  const Solver solver(Ladder::model().problem());
  solver.set_outputs(unit_columns(Ladder::n, {Ladder::n - 1}));
  ASSERT_EQ(solver.solve(band), INFGMRES_OK) << infgmres_last_error();
  EXPECT_LT(worst_output_error(solver.solution(), band, Ladder::last_node), 1e-4);
  EXPECT_GT(solver.count("direct_solves"), 0);
  EXPECT_LT(solver.count("direct_solves"), std::ssize(band));
  // Between the targets there is a right x, and a warning for the output.
  EXPECT_EQ(solver.solution().evaluate({11.9}).status, INFGMRES_WARNING_ACCURACY);
  EXPECT_LT(Ladder::model().worst_error(solver.solution(), {11.9}), 1e-6);
}

TEST(Accuracy, WithoutDirectSolvesItIsCalledNoiseUntilThereIsAFloor) {
  const Vector band = linspace(0.01, 12, 40);
  const Solver solver(Ladder::model().problem(), "direct=never");
  solver.set_outputs(unit_columns(Ladder::n, {Ladder::n - 1}));
  EXPECT_EQ(solver.solve(band), INFGMRES_WARNING_ACCURACY);
  EXPECT_TRUE(message_has("are noise") && message_has("output_floor")) << infgmres_last_error();
  EXPECT_GT(solver.solution().errors({12}).of_outputs[0], 0.1);
  EXPECT_LT(solver.solution().errors({12}).of_x[0], 1e-4);

  solver.set("output_floor=1e-12");
  ASSERT_EQ(solver.solve(), INFGMRES_OK) << infgmres_last_error();
  const Dense outputs = solver.solution().outputs().evaluate(band).x;
  for (Index j = 0; j < outputs.columns; ++j) {
    const Complex exact = Ladder::last_node(band[j]);
    EXPECT_LT(std::abs(outputs(0, j) - exact), std::max(1e-12, 1e-4 * std::abs(exact)));
  }
}

TEST(Accuracy, AnOutputThatIsZeroBySymmetryCostsFewSolvesAndNoWarning) {
  constexpr Index n = 101;
  Model model = vibrating_string(n, 0.2);
  model.loads = {constant(unit_columns(n, {20}) + -1.0 * unit_columns(n, {80}))};
  const Vector band = linspace(1, 30, 200);
  const Solver solver(model.problem());
  solver.set_outputs(unit_columns(n, {50}));
  ASSERT_EQ(solver.solve(band), INFGMRES_OK) << infgmres_last_error();
  EXPECT_LE(solver.count("direct_solves"), 5);
  const Values middle = solver.solution().outputs().evaluate(band);
  EXPECT_EQ(middle.status, INFGMRES_OK);
  EXPECT_LT(norm(middle.x.values), 1e-10);
}

TEST(Accuracy, TheUnitsOfRowsAndUnknownsChangeNothing) {
  constexpr Index n = 90;
  const Model plain = vibrating_string(n, 0.4);
  const Vector band = linspace(1, 25, 30);
  const Solver reference(plain.problem(), "error_tolerance=1e-7");
  ASSERT_EQ(reference.solve(band), INFGMRES_OK);

  const auto row_unit = [](Index i) { return std::pow(10.0, i * 7 % 21 - 10 + i % 3); };
  const auto unknown_unit = [](Index j) { return std::pow(10.0, j * 5 % 19 - 9); };
  Model mixed = plain;
  for (Index i = 0; i < n; ++i) {
    mixed.loads[0].matrix(i, 0) *= row_unit(i);
    for (Index place = 0; place < n * std::ssize(mixed.terms); ++place) {
      mixed.terms[place / n].matrix(i, place % n) *= row_unit(i) * unknown_unit(place % n);
    }
  }
  const Solver solver(mixed.problem(), "error_tolerance=1e-7 direct=never");
  ASSERT_EQ(solver.solve(band), INFGMRES_OK) << infgmres_last_error();
  EXPECT_LE(solver.count("factorizations"), reference.count("factorizations") + 1);
  EXPECT_LE(solver.count("steps"), 2 * reference.count("steps"));
  for (const Complex mu : band) {
    Vector x = solver.solution().at(mu);
    for (Index j = 0; j < n; ++j) {
      x[j] *= unknown_unit(j);
    }
    EXPECT_LT(relative_error(x, plain.solve(mu)), 1e-6) << mu;
  }
}

TEST(Accuracy, EstimatesFollowTheTrueErrorsWithEveryInnerSolver) {
  const Model model = vibrating_string(200, 0.5);
  const Vector band = linspace(0.5, 8, 25);
  for (const char *inner : {"inner=auto", "inner=lu", "inner=amg", "inner=bicgstab", ""}) {
    const Solver solver(*inner == 0 ? model.matrix_free_problem() : model.problem(), inner);
    solver.set("error_tolerance=1e-3");
    ASSERT_EQ(solver.solve(band), INFGMRES_OK) << inner << infgmres_last_error();
    const Solution solution = solver.solution();
    const Errors errors = solution.errors(band);
    EXPECT_EQ(errors.status, INFGMRES_OK);
    const double worst = model.worst_error(solution, band);
    EXPECT_LT(worst, 1e-3) << inner;
    EXPECT_GT(std::ranges::max(errors.of_x), worst / 5) << inner;
    EXPECT_LT(std::ranges::max(errors.of_x), worst * 100) << inner;
  }
}

TEST(Accuracy, ALooseErrorToleranceStopsEarlier) {
  const Model model = vibrating_string(200, 0.5);
  const Vector band = linspace(0.5, 20, 25);
  const Solver loose(model.problem(), "error_tolerance=1e-2");
  const Solver usual(model.problem());
  ASSERT_EQ(loose.solve(band), INFGMRES_OK);
  ASSERT_EQ(usual.solve(band), INFGMRES_OK);
  const auto arnoldi_steps = [](const Solver &each) {
    return std::ranges::count(each.history("step_kind"), INFGMRES_STEP_ARNOLDI);
  };
  EXPECT_LT(arnoldi_steps(loose), arnoldi_steps(usual));
  EXPECT_GT(model.worst_residual(loose.solution(), band), 1e-8);
  EXPECT_EQ(usual.real("error_tolerance"), 1e-4);
}

TEST(Accuracy, IterateSaysThatItHasNoEstimate) {
  const Solver solver(vibrating_string(60, 0.5).problem(), "center=2");
  ASSERT_EQ(solver.iterate(25), INFGMRES_OK);
  const Errors errors = solver.solution().errors({2.1});
  EXPECT_EQ(errors.status, INFGMRES_WARNING_ACCURACY);
  EXPECT_TRUE(std::isinf(errors.of_x[0]));
  EXPECT_TRUE(message_has("iterate")) << infgmres_last_error();
  EXPECT_EQ(solver.solution().evaluate({2.1}).status, INFGMRES_OK);
}

} // namespace
} // namespace support
