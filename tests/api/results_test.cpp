// Several loads, outputs and derivatives.
#include "support/model.hpp"

#include <gtest/gtest.h>

namespace support {
namespace {

// b(mu) = B0 + exp(i mu) B1, with two columns.
Model moving_load() {
  Model model = vibrating_string(70, 0.3, 2);
  std::mt19937 generator(8);
  model.loads.push_back({"exp(1i*mu)", [](Complex mu) { return std::exp(Complex(0, 1) * mu); },
                         random_dense(70, 2, false, generator)});
  return model;
}

TEST(Loads, EightShareTheFactorizations) {
  const Vector band = linspace(0, 50, 41);
  const Model eight = vibrating_string(300, 0.5, 8);
  const Solver one(vibrating_string(300, 0.5).problem(), "direct=never");
  const Solver many(eight.problem(), "direct=never");
  ASSERT_EQ(one.solve(band), INFGMRES_OK);
  ASSERT_EQ(many.solve(band), INFGMRES_OK);
  EXPECT_LE(many.count("factorizations"), 2 * one.count("factorizations"));
  EXPECT_LT(many.count("rank"), 8 * one.count("rank"));
  EXPECT_LT(eight.worst_residual(many.solution(), linspace(0, 50, 9)), 1e-8);
}

TEST(Loads, MayDependOnMu) {
  const Model model = moving_load();
  const Vector band = linspace(0.5, 2.5, 15);
  for (const char *options : {"", "extraction=gmres", "inner=bicgstab"}) {
    const Solver solver(model.problem(), options);
    ASSERT_EQ(solver.solve(band), INFGMRES_OK) << options << infgmres_last_error();
    EXPECT_LT(model.worst_residual(solver.solution(), band), 1e-8) << options;
  }
}

TEST(Outputs, AreProductsWithoutConjugationAndChosenRows) {
  std::mt19937 generator(6);
  for (const Model &model : {vibrating_string(70, 0, 2), moving_load()}) {
    const Solver solver(model.problem(), "tolerance=1e-11");
    ASSERT_EQ(solver.solve(linspace(0.5, 2.5, 15)), INFGMRES_OK);
    const Solution whole = solver.solution();
    const Dense c = random_dense(70, 3, true, generator);
    const Values outputs = whole.project(c).evaluate({1.5});
    EXPECT_EQ(outputs.residuals, whole.evaluate({1.5}).residuals);

    const std::vector<Index> rows{70, 1, 70};
    infgmres_solution *raw = nullptr;
    checked(infgmres_solution_select(whole, 3, rows.data(), INFGMRES_ONE_BASED, &raw));
    const Solution chosen(raw);
    const double mu = 1.5;
    std::vector<double> norms(2);
    checked(infgmres_solution_norm(chosen, 1, &mu, norms.data(), nullptr, 0));

    for (Index column = 0; column < 2; ++column) {
      const Vector x = model.solve(mu, column);
      Vector products(3);
      for (Index entry = 0; entry < 3 * 70; ++entry) {
        products[entry / 70] += c.values[entry] * x[entry % 70];
      }
      EXPECT_LT(relative_error(outputs.x.column(column), products), 1e-9);
      EXPECT_LT(relative_error(chosen.evaluate({mu}).x.column(column), {x[69], x[0], x[69]}), 1e-9);
      EXPECT_NEAR(norms[column] / norm(x), 1, 1e-9);
    }
  }
}

TEST(Derivative, SolvesTheDifferentiatedSystem) {
  const Model model = moving_load();
  const Solver solver(model.problem());
  solver.set_interval(0, 12);
  ASSERT_EQ(solver.solve(), INFGMRES_OK);
  const Complex i(0, 1);
  for (const Complex mu : linspace(0, 12, 9)) {
    const Values slopes = solver.solution().derivative({mu});
    EXPECT_EQ(slopes.status, INFGMRES_OK);
    const Dense a_slope = (-2.0 * mu + 0.3 * i) * identity(70);
    const Dense b_slope = i * std::exp(i * mu) * model.loads[1].matrix;
    for (Index column = 0; column < 2; ++column) {
      const Vector exact =
          solve(model.a(mu), b_slope.column(column) - a_slope * model.solve(mu, column));
      EXPECT_LT(relative_error(slopes.x.column(column), exact), 1e-6);
    }
  }
}

TEST(Derivative, WarnsWhereTheBasisKnowsOnlyTheValue) {
  const Solver solver(vibrating_string(70).problem());
  ASSERT_EQ(solver.solve({8}), INFGMRES_OK);
  EXPECT_EQ(solver.solution().evaluate({8}).status, INFGMRES_OK);
  EXPECT_EQ(solver.solution().derivative({8}).status, INFGMRES_WARNING_RESIDUAL);
  EXPECT_TRUE(message_has("derivative"));
}

} // namespace
} // namespace support
