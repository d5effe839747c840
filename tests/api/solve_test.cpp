// solve and iterate at one center, with exact inner solves.
#include "helmholtz.hpp"
#include "support/model.hpp"

#include <gtest/gtest.h>

namespace support {
namespace {

TEST(Solve, EstimatesAreWithinAQuarterOfTheTrueResidualsFarAboveTheSketchSize) {
  const Helmholtz helmholtz(2, 40'000);
  const Solver solver(helmholtz.problem(), "center=0 scale=5");
  int compared = 0;
  for (int round = 0; round < 4; ++round) {
    ASSERT_EQ(solver.iterate(6), INFGMRES_OK);
    for (const char *extraction : {"extraction=minres", "extraction=gmres"}) {
      solver.set(extraction);
      const Vector mu = linspace(0.5, 3, 6);
      const Values values = solver.solution().evaluate(mu);
      for (Index i = 0; i < std::ssize(mu); ++i) {
        const double truth = helmholtz.residual(mu[i].real(), values.x.column(i));
        if (truth > 1e-11) {
          EXPECT_NEAR(values.residuals[i] / truth, 1, 0.25) << extraction << " at " << mu[i];
          ++compared;
        }
      }
    }
  }
  EXPECT_GT(compared, 30);
}

// Real matrices form the next right-hand side ahead of time, and callbacks do not.
TEST(Solve, MatricesAndCallbacksTakeTheSameStepsThroughChangesOfCourse) {
  const Model model = vibrating_string(60);
  const Solver matrices(model.problem(), "inner=bicgstab preconditioner=none");
  const Solver callbacks(model.matrix_free_problem(), "inner=bicgstab");
  const Complex mu = 2.2;
  for (const char *change : {"center=1 scale=2", "threads=2", "scale=3", "center=1.5",
                             "center_imag=0.5", "center_imag=0"}) {
    for (const Solver *solver : {&matrices, &callbacks}) {
      solver->set("extraction=gmres relaxation=fixed relaxation_epsilon=1e-10");
      solver->set(change);
      ASSERT_GE(solver->iterate(3), 0) << infgmres_last_error();
    }
    EXPECT_LT(relative_error(matrices.solution().at(mu), callbacks.solution().at(mu)), 1e-7)
        << change;
  }
}

TEST(Solve, EstimatesHoldWhenTheBasisOutgrowsTheFirstSketch) {
  constexpr Index n = 5000;
  constexpr Index columns = 30;
  std::vector<Index> offsets(n + 1);
  std::vector<double> spectrum(n);
  for (Index i = 0; i < n; ++i) {
    offsets[i + 1] = i + 1;
    spectrum[i] = 1 + 0.01 * static_cast<double>(i);
  }
  std::mt19937 generator(2);
  const Dense b = random_dense(n, columns, false, generator);
  const Problem problem = Problem::of_size(n);
  checked(
      infgmres_problem_add_term(problem, "1", offsets.data(), offsets.data(), spectrum.data(), 0));
  checked(infgmres_problem_add_term(problem, "-mu", offsets.data(), offsets.data(),
                                    std::vector(n, 1.0).data(), 0));
  checked(infgmres_problem_set_rhs(problem, columns, doubles(b.values), INFGMRES_COMPLEX));
  const Solver solver(problem);
  ASSERT_EQ(solver.iterate(9), INFGMRES_OK);
  ASSERT_GT(solver.count("rank"), 256);

  const Values values = solver.solution().evaluate({0.8});
  for (Index j = 0; j < columns; ++j) {
    Vector product = values.x.column(j);
    for (Index i = 0; i < n; ++i) {
      product[i] *= spectrum[i] - 0.8;
    }
    EXPECT_NEAR(values.residuals[j] / relative_error(product, b.column(j)), 1, 0.25);
  }
}

TEST(Solve, AValueFarOutsideTheBandWarnsEvenIfNothingIsAskedFor) {
  const Solver solver(Helmholtz(2, 3000).problem());
  ASSERT_EQ(solver.solve(helmholtz_band()), INFGMRES_OK);
  const double inside = 1.7;
  const double outside = 9;
  EXPECT_EQ(infgmres_solution_evaluate(solver.solution(), 1, &inside, nullptr, nullptr, 0),
            INFGMRES_OK);
  EXPECT_EQ(infgmres_solution_evaluate(solver.solution(), 1, &outside, nullptr, nullptr, 0),
            INFGMRES_WARNING_RESIDUAL);
  EXPECT_TRUE(message_has("mu = 9"));
}

TEST(Solve, UnitsOfAAndBDoNotMatter) {
  for (const char *options : {"", "extraction=gmres", "inner=amg"}) {
    const Solver plain(Helmholtz(2, 3000).problem(), options);
    ASSERT_EQ(plain.solve(helmholtz_band()), INFGMRES_OK);
    for (const auto &[a, b] :
         {std::pair(1e12, 1.0), {1e-12, 1}, {1, 1e12}, {1, 1e-12}, {1e-12, 1e12}}) {
      Helmholtz helmholtz(2, 3000);
      helmholtz.rescale(a, b);
      const Solver solver(helmholtz.problem(), options);
      ASSERT_EQ(solver.solve(helmholtz_band()), INFGMRES_OK);
      EXPECT_LE(std::abs(solver.count("steps") - plain.count("steps")), 2)
          << options << a << " " << b;
      EXPECT_LT(helmholtz.worst_residual(solver.solution(), helmholtz_band()), 1e-8);
    }
  }
}

TEST(Solve, CholeskyServesEitherSignAndGivesWayToLu) {
  Model model = vibrating_string(40);
  Model negative = model;
  Model hermitian = model;
  Model skewed = model;
  for (Summand &term : negative.terms) {
    term.matrix = -1 * term.matrix;
  }
  hermitian.terms.push_back(constant(tridiagonal(40, {0, 3}, 0, {0, -3})));
  skewed.terms.push_back(constant(tridiagonal(40, 1, 0, 0)));
  const auto solver_used = [](const Model &given, double from, const char *options) {
    const Solver solver(given.problem(), options);
    const Vector band = linspace(from, from + 1, 7);
    EXPECT_EQ(solver.solve(band), INFGMRES_OK);
    EXPECT_LT(given.worst_residual(solver.solution(), band), 1e-8);
    EXPECT_EQ(solver.count("factorizations"), 1);
    return solver.text("inner_used");
  };
  EXPECT_EQ(solver_used(model, 0, ""), "cholesky");
  EXPECT_EQ(solver_used(negative, 0, ""), "cholesky");
  EXPECT_EQ(solver_used(hermitian, 0, "ordering=metis"), "cholesky");
  EXPECT_EQ(solver_used(model, 0, "inner=lu ordering=metis"), "lu");
  EXPECT_EQ(solver_used(model, 4, "inner=cholesky"), "lu");
  EXPECT_EQ(solver_used(skewed, 0, ""), "lu");
}

TEST(Solve, ConstantMatrixAndSizeOneAreOrdinary) {
  Model fixed = vibrating_string(10);
  fixed.terms.pop_back();
  for (const Model &model : {fixed, vibrating_string(1), vibrating_string(2, 0.1)}) {
    for (const char *options : {"extraction=minres", "extraction=gmres"}) {
      const Solver solver(model.problem(), options);
      const Vector band = linspace(0, 2, 9);
      ASSERT_EQ(solver.solve(band), INFGMRES_OK) << infgmres_last_error();
      ASSERT_EQ(solver.iterate(40), INFGMRES_OK);
      const Index checks = std::ranges::count(solver.history("step_kind"), INFGMRES_STEP_CHECK);
      EXPECT_LE(solver.count("rank"), model.terms.size() == 1 ? 1 + checks : model.size());
      EXPECT_LT(model.worst_error(solver.solution(), band), 1e-10);
    }
  }
}

TEST(Solve, RealDataStaysRealAtComplexValues) {
  const Model model = vibrating_string(50);
  const Solver solver(model.problem());
  const Vector band{{1, 0.5}, {1, -0.5}, 0.5, 1.5};
  ASSERT_EQ(solver.solve(band), INFGMRES_OK);
  EXPECT_EQ(solver.real("center_imag"), 0);
  EXPECT_LT(model.worst_residual(solver.solution(), band), 1e-8);

  const double mu = 1.5;
  std::vector<double> x(50);
  ASSERT_EQ(infgmres_solution_evaluate(solver.solution(), 1, &mu, x.data(), nullptr, 0),
            INFGMRES_OK);
  EXPECT_LT(model.residual(mu, Vector(x.begin(), x.end())), 1e-8);

  // A complex center makes the basis complex, and x at a real mu is still real.
  solver.set("center=2 center_imag=1");
  ASSERT_EQ(solver.iterate(3), INFGMRES_OK);
  ASSERT_EQ(infgmres_solution_evaluate(solver.solution(), 1, &mu, x.data(), nullptr, 0),
            INFGMRES_OK);
  EXPECT_LT(model.residual(mu, Vector(x.begin(), x.end())), 1e-8);
}

TEST(Iterate, ResumesToTheSameBitsAndLeavesEarlierSolutionsAlone) {
  const Problem problem = vibrating_string(60, 0.3).problem();
  const Solver whole(problem, "extraction=gmres scale=4");
  const Solver pieces(problem, "extraction=gmres scale=4");
  ASSERT_EQ(whole.iterate(19), INFGMRES_OK);
  ASSERT_EQ(pieces.iterate(3), INFGMRES_OK);
  const Solution early = pieces.solution();
  const Vector before = early.at(2);
  ASSERT_EQ(pieces.iterate(16), INFGMRES_OK);
  EXPECT_EQ(pieces.solution().at(2), whole.solution().at(2));
  EXPECT_EQ(early.at(2), before);
  EXPECT_EQ(pieces.count("factorizations"), 1);
}

TEST(Iterate, RitzValuesGiveThePolesAndTheRate) {
  const Model model{{constant(diagonal(linspace(2, 41, 40))), linear(-1 * identity(40))},
                    {constant(as_column(Vector(40, 1.0)))}};
  const Solver solver(model.problem(), "extraction=gmres center=0.5 scale=3");
  ASSERT_EQ(solver.iterate(25), INFGMRES_OK);
  Vector poles(2);
  std::vector<double> errors(2);
  Index count = 0;
  checked(infgmres_solver_poles(solver, 2, doubles(poles), errors.data(), &count));
  EXPECT_EQ(count, 24);
  EXPECT_NEAR(std::abs(poles[0] - 2.0), 0, 1e-6);
  EXPECT_NEAR(std::abs(poles[1] - 3.0), 0, 1e-2);
  EXPECT_LT(errors[0], 1e-6);

  // |mu - center| / |pole - center|
  const double mu = 1.25;
  double factor = 0;
  checked(infgmres_solver_convergence_factor(solver, 0, 1, &mu, &factor, 0));
  EXPECT_NEAR(factor, 0.75 / 1.5, 1e-6);
  checked(infgmres_solver_convergence_factor(solver, 1, 1, &mu, &factor, 0));
  EXPECT_NEAR(factor, 0.75 / 2.5, 1e-2);
}

TEST(Solve, TheScaleStaysInsideTheRadiusOfConvergence) {
  Model model = vibrating_string(20);
  model.terms.push_back(
      {"sqrt(mu+1)", [](Complex mu) { return std::sqrt(mu + 1.0); }, identity(20)});
  const Solver solver(model.problem());
  ASSERT_EQ(solver.solve(linspace(-0.5, 2.5, 31)), INFGMRES_OK);
  EXPECT_DOUBLE_EQ(solver.real("center"), 1);
  EXPECT_GT(solver.real("scale"), 1);
  EXPECT_LT(solver.real("scale"), 2);
}

int stop_every_fifth_step(void * /*context*/, int64_t step, double /*residual*/) {
  return step % 5 == 0 ? 1 : 0;
}

TEST(Solve, AStoppedRunResumesAsIfItHadNotStopped) {
  const Problem problem = vibrating_string(150, 0.2).problem();
  const Vector band = linspace(0, 60, 200);
  const Solver straight(problem);
  ASSERT_EQ(straight.solve(band), INFGMRES_OK);
  const Solver stopped(problem);
  checked(infgmres_solver_set_progress_callback(stopped, stop_every_fifth_step, nullptr));
  stopped.set_targets(band);
  int stops = 0;
  int status = 0;
  while ((status = stopped.solve()) == INFGMRES_WARNING_STOPPED) {
    ASSERT_EQ(stopped.count("steps"), 5 * ++stops);
  }
  EXPECT_EQ(status, INFGMRES_OK);
  EXPECT_GT(stops, 3);
  EXPECT_EQ(stopped.solution().at(17), straight.solution().at(17));
}

} // namespace
} // namespace support
