// Inexact inner solves.
#include "helmholtz.hpp"
#include "support/model.hpp"

#include <gtest/gtest.h>

#include <numeric>

namespace support {
namespace {

// An inner solver whose residual sits just under the bound, in a random direction.
struct Perturbed {
  const Model &model;
  double strength = 0.999;
  std::mt19937 generator{5};

  static int solve(void *context, const double *sigma, double tolerance, const double *rhs,
                   double *x, int64_t *iterations, int flags) {
    Perturbed &self = *static_cast<Perturbed *>(context);
    const Index n = self.model.size();
    const bool complex = flags == INFGMRES_COMPLEX;
    Vector given(n);
    for (Index i = 0; i < n; ++i) {
      given[i] = complex ? Complex(rhs[2 * i], rhs[2 * i + 1]) : rhs[i];
    }
    const Dense direction = random_dense(n, 1, complex, self.generator);
    const double length = self.strength * tolerance * norm(given);
    const Vector error = (length / norm(direction.values) * direction).values;
    for (const Complex value : support::solve(self.model.a({sigma[0], sigma[1]}), given - error)) {
      *x++ = value.real();
      if (complex) {
        *x++ = value.imag();
      }
    }
    *iterations = 1;
    return 0;
  }

  void attach(const Solver &solver) {
    checked(infgmres_solver_set_inner_callback(solver, solve, this));
  }
};

// The paper's delay problem, shifted so that it converges on [0, 0.5].
Model delay_model() {
  constexpr Index n = 60;
  std::mt19937 generator(11);
  return {{constant(0.1 * random_dense(n, n, false, generator) + 2 * identity(n)),
           linear(-1 * identity(n)),
           {"exp(-mu)", [](Complex mu) { return std::exp(-mu); },
            0.05 * random_dense(n, n, false, generator)}},
          {constant(random_dense(n, 1, false, generator))}};
}

class Relaxed : public testing::TestWithParam<double> {
protected:
  static constexpr double mu = 0.5;
  static constexpr Index steps = 40;
  // The proposition asks for about 1 / steps. With 1, the floor is some five times epsilon.
  static constexpr double ell = 1.0 / steps;

  [[nodiscard]] Solver make(Perturbed &inner) {
    Solver solver(model.problem(), "extraction=gmres center=0 scale=1 identity_shortcut=0");
    checked(infgmres_solver_set_real(solver, "relaxation_epsilon", GetParam()));
    checked(infgmres_solver_set_real(solver, "relaxation_ell", ell));
    solver.set_targets({mu});
    inner.attach(solver);
    return solver;
  }

  const Model model = delay_model();
  Perturbed perturbed{model};
  Perturbed exact{model, 0};
};

TEST_P(Relaxed, ConvergesLikeTheExactRunDownToEpsilon) {
  const double epsilon = GetParam();
  const Solver relaxed = make(perturbed);
  const Solver reference = make(exact);
  double residual = 1;
  for (Index step = 0; step < steps && residual > epsilon; ++step) {
    ASSERT_EQ(relaxed.iterate(1), INFGMRES_OK);
    ASSERT_EQ(reference.iterate(1), INFGMRES_OK);
    residual = model.residual(mu, reference.solution().at(mu));
    EXPECT_NEAR(model.residual(mu, relaxed.solution().at(mu)), residual, 0.1 * residual + epsilon);
  }
  EXPECT_LE(residual, epsilon);

  const std::vector<double> outer = relaxed.history("outer_residual");
  const std::vector<double> allowed = relaxed.history("inner_allowed");
  const std::vector<double> reached = relaxed.history("inner_reached");
  for (std::size_t i = 1; i < outer.size(); ++i) {
    EXPECT_NEAR(allowed[i] * outer[i - 1] / (ell * epsilon), 1, 1e-12);
    EXPECT_NEAR(reached[i] / allowed[i], 0.999, 1e-3);
  }
  EXPECT_GT(allowed.back(), 1e3 * allowed.front());
}

INSTANTIATE_TEST_SUITE_P(Epsilons, Relaxed, testing::Values(1e-6, 1e-8, 1e-10));

TEST(Inexact, EveryInnerSolverReachesTheToleranceOnHelmholtz) {
  const Helmholtz helmholtz(2, 3000);
  for (const char *options : {"inner=amg", "inner=bicgstab", "inner=bicgstab preconditioner=jacobi",
                              "inner=bicgstab preconditioner=none",
                              "inner=bicgstab relaxation=fixed", "inner=amg extraction=gmres"}) {
    const Solver solver(helmholtz.problem(), options);
    ASSERT_EQ(solver.solve(helmholtz_band()), INFGMRES_OK) << options << infgmres_last_error();
    EXPECT_LT(helmholtz.worst_residual(solver.solution(), helmholtz_band()), 1e-8) << options;
    const std::vector<double> iterations = solver.history("inner_iterations");
    EXPECT_EQ(std::accumulate(iterations.begin(), iterations.end(), 0.0),
              solver.count("inner_iterations"));
  }
}

TEST(Inexact, TheDefaultSavesFortyPercentOfTheMultigridIterations) {
  const Helmholtz helmholtz(2, 15'000);
  const Solver dynamic(helmholtz.problem(), "inner=amg");
  const Solver fixed(helmholtz.problem(), "inner=amg relaxation=fixed");
  for (const Solver *solver : {&dynamic, &fixed}) {
    ASSERT_EQ(solver->solve(helmholtz_band()), INFGMRES_OK);
    EXPECT_LT(helmholtz.worst_residual(solver->solution(), helmholtz_band()), 1e-8);
  }
  EXPECT_LE(dynamic.count("inner_iterations"), 0.6 * fixed.count("inner_iterations"));
}

TEST(Inexact, TheIdentityTakesOverOnceItMeetsTheBound) {
  const Helmholtz helmholtz(2, 3000);
  const Solver solver(helmholtz.problem(),
                      "inner=amg extraction=gmres center=0 scale=1.5 relaxation_epsilon=1e-8");
  solver.set_targets({1});
  ASSERT_EQ(solver.iterate(40), INFGMRES_OK);
  const std::vector<double> used = solver.history("inner_solver");
  EXPECT_EQ(used.front(), INFGMRES_INNER_AMG);
  EXPECT_EQ(used.back(), INFGMRES_INNER_IDENTITY);
  EXPECT_LE(solver.history("inner_reached").back(), solver.history("inner_allowed").back());
  EXPECT_LT(helmholtz.worst_residual(solver.solution(), {1}), 1e-7);
}

TEST(Inexact, MatrixFreeTermsNeedNoMatrix) {
  const Vector real_band = linspace(0, 2.5, 11);
  const Vector complex_band{{1, 1}, {1, -1}, 0.2};
  for (const Model &model : {vibrating_string(30), vibrating_string(30, 0.4, 2)}) {
    for (const Vector &band : {real_band, complex_band}) {
      Perturbed inner{model};
      const Solver by_bicgstab(model.matrix_free_problem());
      const Solver by_callback(model.matrix_free_problem());
      inner.attach(by_callback);
      for (const Solver *solver : {&by_bicgstab, &by_callback}) {
        ASSERT_EQ(solver->solve(band), INFGMRES_OK) << infgmres_last_error();
        EXPECT_LT(model.worst_residual(solver->solution(), band), 1e-8);
      }
      EXPECT_EQ(by_bicgstab.text("inner_used"), "bicgstab");
      EXPECT_EQ(by_callback.text("inner_used"), "callback");
    }
  }
}

TEST(Inexact, AnInnerSolverThatFailsIsNamedAndAnotherCanTakeOver) {
  const Model model = vibrating_string(80);
  const Vector band = linspace(0, 2, 5);
  const Solver solver(model.problem());
  const auto does_nothing = [](void *, const double *, double, const double *, double *, int64_t *,
                               int) { return 0; };
  checked(infgmres_solver_set_inner_callback(solver, does_nothing, nullptr));
  EXPECT_EQ(solver.solve(band), INFGMRES_ERROR_INNER_SOLVER);
  EXPECT_TRUE(message_has("(callback) does not converge"));
  EXPECT_EQ(solver.solution().evaluate(band).status, INFGMRES_WARNING_RESIDUAL);

  checked(infgmres_solver_set_inner_callback(solver, nullptr, nullptr));
  ASSERT_EQ(solver.solve(), INFGMRES_OK);
  EXPECT_LT(model.worst_residual(solver.solution(), band), 1e-8);
}

TEST(Inexact, IterateWarnsOfAMissedBound) {
  const Model model = delay_model();
  Perturbed sloppy{model, 100};
  const Solver solver(model.problem());
  sloppy.attach(solver);
  EXPECT_EQ(solver.iterate(2), INFGMRES_WARNING_INNER_TOLERANCE);
  EXPECT_EQ(solver.count("steps"), 2);
}

TEST(Inexact, AutoFactorizesIn2dAndTakesMultigridIn3d) {
  const Helmholtz flat(2, 64'000);
  const Helmholtz cube(3, 64'000);
  const Vector band = linspace(0, 1, 5);
  for (const auto &[helmholtz, expected] : {std::pair(&flat, "cholesky"), {&cube, "amg"}}) {
    const Solver solver(helmholtz->problem());
    ASSERT_EQ(solver.solve(band), INFGMRES_OK);
    EXPECT_EQ(solver.text("inner_used"), expected);
    EXPECT_LT(helmholtz->worst_residual(solver.solution(), band), 1e-8);
  }
}

TEST(Inexact, IterateWarnsWhenTheFallbackWouldNotFitMaxMemory) {
  const Solver solver(Helmholtz(2, 3000).problem(), "max_memory=1000 max_inner_iterations=1");
  EXPECT_EQ(solver.iterate(1), INFGMRES_WARNING_MAX_MEMORY) << infgmres_last_error();
  EXPECT_GT(solver.count("inner_iterations"), 0);
  solver.set("max_memory=0");
  EXPECT_EQ(solver.iterate(1), INFGMRES_OK);
  EXPECT_EQ(solver.count("steps"), 1);
}

TEST(Inexact, AutoFactorizesWhereMultigridFailsOrCannotSuit) {
  const Helmholtz cube(3, 39'000);
  for (const bool definite : {true, false}) {
    const Vector band = definite ? linspace(0, 0.01, 3) : linspace(14, 14.01, 3);
    const Solver solver(cube.problem(), definite ? "max_inner_iterations=1 relaxation=fixed" : "");
    ASSERT_EQ(solver.solve(band), INFGMRES_OK) << infgmres_last_error();
    EXPECT_EQ(solver.text("inner_used"), definite ? "cholesky" : "ldlt");
    EXPECT_EQ(solver.count("inner_iterations") > 0, definite);
    EXPECT_LT(cube.worst_residual(solver.solution(), band), 1e-8);
  }
}

} // namespace
} // namespace support
