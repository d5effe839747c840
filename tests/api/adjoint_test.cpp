// The adjoint side and changed problems, through the C ABI. Python's tests have more cases.
#include "support/model.hpp"

#include <gtest/gtest.h>

#include <numeric>

namespace support {
namespace {

constexpr Index size = 40;

Model flow(Index loads, double below = -1.3, double above = -0.7) {
  std::mt19937 generator(5);
  return {{constant(tridiagonal(size, below, {3, 0.1}, above)), minus_mu_squared(identity(size))},
          {constant(random_dense(size, loads, false, generator))}};
}

// The model's transpose with the load c.
Vector exact_adjoint(Complex mu, const Dense &c) {
  return solve(flow(1, -0.7, -1.3).a(mu), c.values);
}

Dense probe() {
  Dense c(size, 1);
  c(7, 0) = 1;
  c(20, 0) = {0, 2};
  return c;
}

TEST(Adjoint, GivesTheGradientOfDirectSolves) {
  const Model model = flow(1);
  const Vector band = linspace(0.3, 1.4, 9);
  for (const std::string direct : {"never", "always"}) {
    const Solver solver(model.problem(), "adjoint=1 error_tolerance=1e-7 direct=" + direct);
    solver.set_outputs(probe());
    ASSERT_EQ(solver.solve(band), INFGMRES_OK) << infgmres_last_error();
    const Solution solution = solver.solution();

    std::vector<int64_t> offsets(size + 1, 2);
    offsets[0] = 0;
    std::vector<int64_t> indices{size - 1, 3}; // both in row 0
    Vector expected(2);
    for (const Complex mu : band) {
      for (const int entry : {0, 1}) {
        expected[entry] +=
            mu * mu * mu * exact_adjoint(mu, probe())[0] * model.solve(mu)[indices[entry]];
      }
    }
    Vector found(2);
    const auto gradient = [&] {
      return infgmres_solution_gradient(solution, 1, std::ssize(band), doubles(band), doubles(band),
                                        offsets.data(), indices.data(), doubles(found),
                                        INFGMRES_COMPLEX);
    };
    ASSERT_EQ(gradient(), INFGMRES_OK) << infgmres_last_error();
    EXPECT_LT(relative_error(found, expected), 1e-5);
    indices[0] = size;
    EXPECT_EQ(gradient(), INFGMRES_ERROR_ARGUMENT);
    EXPECT_TRUE(message_has("indices[0]")) << infgmres_last_error();
  }
}

TEST(Adjoint, AnUnsymmetricOperatorNeedsItsTransposeAndXStays) {
  const Model model = flow(1);
  const Solver solver(model.matrix_free_problem(), "adjoint=1");
  solver.set_outputs(probe());
  EXPECT_EQ(solver.solve({0.5}), INFGMRES_ERROR_STATE);
  EXPECT_TRUE(message_has("set_operator_transpose")) << infgmres_last_error();
  EXPECT_LT(model.worst_error(solver.solution(), {0.5}), 1e-6);
}

TEST(Adjoint, ASolverGoesFromOneSideToTheOther) {
  const Model model = flow(3);
  const Vector band = linspace(0.3, 1.4, 9);
  const Solver solver(model.problem(), "error_tolerance=1e-7 keep=outputs direct=never");
  solver.set_outputs(probe());
  for (const char *options : {"goal=outputs", "goal=all", "adjoint=1", "adjoint=0 goal=outputs"}) {
    solver.set(options);
    ASSERT_EQ(solver.solve(band), INFGMRES_OK) << infgmres_last_error();
    const Values values = solver.solution().evaluate({band[4]});
    ASSERT_EQ(values.x.columns, 3);
    for (Index load = 0; load < 3; ++load) {
      const Vector x = model.solve(band[4], load);
      EXPECT_LT(std::abs(values.x(0, load) / (x[7] + Complex(0, 2) * x[20]) - 1.0), 1e-7)
          << options;
    }
  }
}

TEST(ChangedProblem, IsSolvedAnewWithTheAdjointsOfEachDesign) {
  const Problem problem = Problem::of_size(size);
  const double first = 1;
  checked(infgmres_problem_define_constant(problem, "m", &first, 0));
  const Model model = flow(1);
  problem.add_term("1", model.terms[0].matrix);
  problem.add_term("-m*mu^2", identity(size));
  checked(infgmres_problem_set_rhs(problem, 1, doubles(model.loads[0].matrix.values),
                                   INFGMRES_COMPLEX));
  const Solver solver(problem, "adjoint=1 error_tolerance=1e-7");
  solver.set_outputs(probe());
  const Vector mu{0.5};
  for (const double mass : {1.0, 4.0, 2.25}) {
    checked(infgmres_solver_define_constant(solver, "m", &mass, 0));
    ASSERT_EQ(solver.solve(mu), INFGMRES_OK) << infgmres_last_error();
    const Complex same = mu[0] * std::sqrt(mass);
    const Vector x = model.solve(same);
    const Vector w = exact_adjoint(same, probe());
    Vector slope(1);
    checked(infgmres_solution_sensitivity(solver.solution(), "m", 1, doubles(mu), doubles(slope),
                                          INFGMRES_COMPLEX));
    EXPECT_LT(relative_error(slope,
                             {0.25 * std::inner_product(w.begin(), w.end(), x.begin(), Complex())}),
              1e-6);
  }
}

} // namespace
} // namespace support
