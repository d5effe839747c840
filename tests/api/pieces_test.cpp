// Blocks, pieces, direct values, and solutions that keep only their outputs.
#include "support/model.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <numbers>
#include <set>

namespace support {
namespace {

// A long damped string in sparse matrices, loaded and observed at a few nodes.
struct LongString {
  Index n;
  std::vector<Index> nodes;

  [[nodiscard]] double stiffness() const { return static_cast<double>((n + 1) * (n + 1)); }

  [[nodiscard]] Dense loads() const {
    Dense b(n, std::ssize(nodes));
    for (Index j = 0; j < b.columns; ++j) {
      b(nodes[j], j) = 1;
    }
    return b;
  }

  [[nodiscard]] Problem problem() const {
    Problem problem = Problem::of_size(n);
    const auto add = [&](const char *coefficient, double middle, double beside) {
      std::vector<Index> offsets{0};
      std::vector<Index> indices;
      std::vector<double> values;
      for (Index row = 0; row < n; ++row) {
        for (Index column = row; column < std::min(row + (beside == 0 ? 1 : 2), n); ++column) {
          indices.push_back(column);
          values.push_back(column == row ? middle : beside);
        }
        offsets.push_back(std::ssize(indices));
      }
      checked(infgmres_problem_add_term(problem, coefficient, offsets.data(), indices.data(),
                                        values.data(), INFGMRES_SYMMETRIC));
    };
    add("1", 2 * stiffness(), -stiffness());
    add("-mu^2+1i*mu", 1, 0);
    checked(infgmres_problem_set_rhs(problem, std::ssize(nodes), doubles(loads().values),
                                     INFGMRES_COMPLEX));
    return problem;
  }

  // An entry of the inverse.
  [[nodiscard]] Complex green(Complex mu, Index row, Index column) const {
    const Complex angle =
        2.0 * std::asin(std::sqrt((mu * mu - Complex(0, 1) * mu) / stiffness()) / 2.0);
    const auto wave = [&](Index k) { return std::sin(static_cast<double>(k) * angle); };
    return wave(std::min(row, column) + 1) * wave(n - std::max(row, column)) /
           (stiffness() * wave(1) * wave(n + 1));
  }

  // Of the matrix of outputs at each mu.
  [[nodiscard]] double worst_error(const Solution &outputs, const Vector &band) const {
    const Dense all = outputs.evaluate(band).x;
    double worst = 0;
    for (Index j = 0; j < all.columns; ++j) {
      Vector exact;
      for (const Index node : nodes) {
        exact.push_back(green(band[j / all.rows], node, nodes[j % all.rows]));
      }
      const double error = relative_error(all.column(j), exact);
      worst = error <= worst ? worst : error;
    }
    return worst;
  }
};

TEST(Pieces, ServeHundredsOfResonancesAndTheValuesBetweenTargets) {
  const LongString string{4000, {700, 3100}};
  const Vector band = linspace(1, 700, 700);
  const Solver solver(string.problem(), "direct=never keep=outputs");
  solver.set_outputs(string.loads());
  ASSERT_EQ(solver.solve(band), INFGMRES_OK) << infgmres_last_error();
  const Solution solution = solver.solution();
  EXPECT_GT(solution.get("pieces"), 1);
  EXPECT_EQ(solution.get("rows"), 2);
  EXPECT_LT(string.worst_error(solution, band), 1e-7);
  EXPECT_LT(string.worst_error(solution, linspace(2.3, 698.1, 60)), 1e-5);
  EXPECT_EQ(solver.count("targets_done"), 700);
  EXPECT_LT(solver.count("memory"), solution.get("rank") * string.n * 16);
}

TEST(Pieces, DirectValuesAreExactAndTheirNeighborsServeTheRest) {
  const Model model = vibrating_string(80, 0.5, 2);
  const Vector band = linspace(1, 9, 41);
  const Solver solver(model.problem(), "direct=always");
  ASSERT_EQ(solver.solve(band), INFGMRES_OK) << infgmres_last_error();
  EXPECT_EQ(solver.count("direct_solves"), 41);
  const Solution solution = solver.solution();
  EXPECT_LT(model.worst_error(solution, band), 1e-11);
  for (const Complex mu : linspace(1.1, 8.9, 14)) {
    const Values values = solution.evaluate({mu});
    const double residual = model.residual(mu, values.x.column(0));
    EXPECT_LT(residual, 1e-5);
    EXPECT_LT(residual, 2 * values.residuals[0] + 1e-12);
  }
  const Vector slope = solution.derivative({band[20]}).x.column(0);
  const Vector change = model.solve(band[20] + 1e-5) - model.solve(band[20] - 1e-5);
  EXPECT_LT(relative_error(slope, (5e4 * as_column(change)).values), 1e-4);
}

TEST(Pieces, AnIntervalIsNeverServedByDirectValuesAlone) {
  const Model model = vibrating_string(80, 0.5);
  const Solver solver(model.problem(), "direct=always");
  solver.set_interval(1, 20);
  ASSERT_EQ(solver.solve(), INFGMRES_OK) << infgmres_last_error();
  EXPECT_LT(model.worst_residual(solver.solution(), linspace(1.013, 19.97, 83)), 2e-8);
}

TEST(Blocks, DependentLoadsAddNoVectors) {
  const Model two = vibrating_string(300, 0.5, 2);
  Model many = two;
  Dense &b = many.loads[0].matrix = Dense(300, 9);
  for (Index place = 0; place < b.rows * b.columns; ++place) {
    const Index row = place % b.rows;
    const Index column = place / b.rows;
    b(row, column) = two.loads[0].matrix(row, 0) * std::cos(column) +
                     two.loads[0].matrix(row, 1) * std::sin(column);
  }
  const Vector band = linspace(1, 15, 30);
  const Solver small(two.problem());
  const Solver large(many.problem());
  ASSERT_EQ(small.solve(band), INFGMRES_OK);
  ASSERT_EQ(large.solve(band), INFGMRES_OK);
  EXPECT_LE(large.count("rank"), small.count("rank") + 6);
  EXPECT_LT(many.worst_residual(large.solution(), band), 1e-8);
}

TEST(Blocks, ManyLoadTermsCostWhatTheirSpanCosts) {
  constexpr Index n = 150;
  Model model = vibrating_string(n, 1);
  model.loads.clear();
  for (Index row = 0; row < n; ++row) {
    Dense node(n, 1);
    node(row, 0) = 1;
    model.loads.push_back(
        {"exp(1i*mu*" + std::to_string(row) + "/300)",
         [row](Complex mu) { return std::exp(Complex(0, static_cast<double>(row) / 300) * mu); },
         node});
  }
  const Vector band = linspace(1, 10, 40);
  const Solver solver(model.problem());
  ASSERT_EQ(solver.solve(band), INFGMRES_OK) << infgmres_last_error();
  EXPECT_LE(solver.count("steps"), 50);
  EXPECT_LT(model.worst_residual(solver.solution(), band), 1e-8);
}

TEST(Blocks, ALossFactorIsExpandedInRealArithmeticAndKeepsItsPoles) {
  constexpr Index n = 200;
  Model model = vibrating_string(n, 0, 2);
  const Complex loss(1, 0.02);
  model.terms = {{"1+0.02i", [loss](Complex) { return loss; }, model.terms[0].matrix},
                 minus_mu_squared(identity(n))};
  const Vector band = linspace(1, 20, 40);
  const Solver solver(model.problem());
  ASSERT_EQ(solver.solve(band), INFGMRES_OK) << infgmres_last_error();
  EXPECT_LT(model.worst_residual(solver.solution(), band), 1e-8);
  EXPECT_EQ(solver.count("factorizations"), 1);

  Vector poles(3);
  Index count = 0;
  checked(infgmres_solver_poles(solver, 3, doubles(poles), nullptr, &count));
  for (const Complex pole : poles) {
    const double angle = std::round(std::abs(pole.real()) / std::numbers::pi) * std::numbers::pi;
    const Complex exact = 2.0 * (n + 1) * std::sin(angle / (2 * (n + 1))) * std::sqrt(loss);
    EXPECT_LT(std::abs(pole * pole / (exact * exact) - 1.0), 1e-9) << pole;
  }

  // iterate needs A itself at that center.
  ASSERT_EQ(solver.iterate(12), INFGMRES_OK);
  EXPECT_EQ(solver.count("factorizations"), 2);
  solver.set("extraction=gmres");
  const Complex center = solver.real("center");
  EXPECT_LT(model.worst_residual(solver.solution(), {center + 0.1}), 1e-8);
}

TEST(Pieces, OneBasisOrOneCenterServesOnRequest) {
  const LongString string{3000, {1234}};
  const Vector band = linspace(1, 300, 200);
  const Solver solver(string.problem(), "one_basis=1 keep=outputs");
  solver.set_outputs(string.loads());
  ASSERT_EQ(solver.solve(band), INFGMRES_OK) << infgmres_last_error();
  EXPECT_LT(string.worst_error(solver.solution(), band), 1e-7);
  EXPECT_GT(solver.count("memory"), solver.count("rank") * string.n * 8);
  const std::vector<double> centers = solver.history("center");
  EXPECT_GT(solver.count("factorizations"), 1);
  EXPECT_EQ(std::ssize(std::set(centers.begin(), centers.end())), solver.count("factorizations"));

  const Solver limited(string.problem(), "max_centers=1 max_steps=150");
  EXPECT_EQ(limited.solve(band), INFGMRES_WARNING_MAX_STEPS);
  EXPECT_EQ(limited.count("factorizations"), 1);
}

TEST(Outputs, KeptAloneTheyHaveTheSameValuesAndErrors) {
  const LongString string{500, {30, 222, 410}};
  const Vector band = linspace(1, 30, 40);
  const Solver whole(string.problem());
  const Solver lean(string.problem(), "keep=outputs");
  for (const Solver *solver : {&whole, &lean}) {
    solver->set_outputs(string.loads());
    ASSERT_EQ(solver->solve(band), INFGMRES_OK) << infgmres_last_error();
  }
  EXPECT_EQ(whole.solution().get("rows"), 500);
  EXPECT_EQ(lean.solution().evaluate(band).x.values,
            whole.solution().outputs().evaluate(band).x.values);
  EXPECT_EQ(lean.solution().errors(band).of_outputs, whole.solution().errors(band).of_outputs);
  EXPECT_LT(string.worst_error(lean.solution(), band), 1e-8);
}

} // namespace
} // namespace support
