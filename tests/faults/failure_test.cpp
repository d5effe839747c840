// What can go wrong while a solver runs.
#include "faults/banded.hpp"
#include "faults/expect_status.hpp"

#include <algorithm>
#include <limits>

namespace faults {
namespace {

const Vector targets = linspace(0.1, 0.9, 5);

bool all_zero(const Vector &x) {
  return std::ranges::all_of(x, [](Complex value) { return value == 0.0; });
}

class EachInner : public testing::TestWithParam<Inner> {
protected:
  // An iteration cannot tell a singular matrix from a hard one, but must not claim to solve it.
  static void expect_singular(const BandProblem &problem) {
    const Solver solver = problem.solver(GetParam(), "max_inner_iterations=300");
    const int status = solver.solve(targets);
    if (GetParam() <= Inner::cholesky) {
      EXPECT_STATUS(status, INFGMRES_ERROR_SINGULAR, "singular");
    } else {
      EXPECT_TRUE(status == INFGMRES_ERROR_INNER_SOLVER || status == INFGMRES_ERROR_SINGULAR ||
                  message_has("at 5 of 5 targets"))
          << infgmres_last_error();
      EXPECT_NE(status, INFGMRES_OK);
    }
    EXPECT_EQ(solver.solution().evaluate(targets).status, INFGMRES_WARNING_RESIDUAL);
  }

  // Two Laplacians of a path with about these edge weights, so that the rows of A(mu) sum to zero.
  static BandProblem floating_path(Index n, double (*weight)(Index)) {
    BandProblem problem = delay_problem(n);
    Band laplacian(n, 1);
    for (Index i = 0; i + 1 < laplacian.n; ++i) {
      laplacian(i, i + 1) = laplacian(i + 1, i) = -weight(i);
      laplacian(i, i) += weight(i);
      laplacian(i + 1, i + 1) += weight(i);
    }
    Band other = laplacian;
    other(0, 0) += 2;
    other(0, 1) = other(1, 0) -= 2;
    other(1, 1) += 2;
    problem.terms = {{one, laplacian}, {decay, other}};

    return problem;
  }
};

INSTANTIATE_TEST_SUITE_P(, EachInner, testing::ValuesIn(all_inners),
                         [](const auto &each) { return name_of(each.param); });

TEST_P(EachInner, AZeroRightHandSideGivesZero) {
  for (const char *options : {"extraction=minres", "extraction=gmres"}) {
    BandProblem problem = delay_problem(6);
    problem.loads[0].vectors = Dense(6, 1);
    const Solver solver = problem.solver(GetParam(), options);
    EXPECT_EQ(solver.solve(targets), INFGMRES_OK);
    EXPECT_EQ(solver.iterate(2), INFGMRES_OK);
    for (const Values &values :
         {solver.solution().evaluate(targets), solver.solution().derivative(targets)}) {
      EXPECT_EQ(values.status, INFGMRES_OK);
      EXPECT_TRUE(all_zero(values.x.values));
      EXPECT_EQ(values.residuals, std::vector<double>(targets.size()));
    }
  }
}

TEST_P(EachInner, ARightHandSideMayVanishInOneColumnOrAtOneMu) {
  BandProblem problem = delay_problem(6, 1, 2);
  std::fill_n(problem.loads[0].vectors.values.begin(), 6, 0.0);
  problem.loads.push_back({minus_mu, 2.0 * problem.loads[0].vectors});
  const Solver solver = problem.solver(GetParam());
  const Vector mu{0.25, 0.5, 0.75};
  EXPECT_EQ(solver.solve(mu), INFGMRES_OK);
  EXPECT_LE(problem.worst_residual(solver.solution(), mu), 1e-8);
  EXPECT_TRUE(all_zero(solver.solution().at(0.5)));
}

TEST_P(EachInner, SingularWithAnEmptyRow) {
  BandProblem problem = delay_problem(20);
  for (BandProblem::Term &term : problem.terms) {
    term.matrix(7, 6) = term.matrix(7, 7) = term.matrix(7, 8) = 0;
  }
  expect_singular(problem);
}

TEST_P(EachInner, SingularWithNoEntries) {
  BandProblem problem = delay_problem(4);
  problem.terms = {{minus_mu, Band(4, 1)}};
  expect_singular(problem);
}

TEST_P(EachInner, SingularExactly) {
  for (const Index n : {2, 20, 300}) {
    expect_singular(floating_path(n, [](Index) { return 1.0; }));
  }
}

TEST_P(EachInner, SingularUpToRounding) {
  for (const Index n : {3, 20, 300}) {
    expect_singular(floating_path(n, [](Index i) { return 1.1 + std::sin(i); }));
  }
}

TEST_P(EachInner, ASingularTargetDoesNotSpoilTheOthers) {
  BandProblem problem = delay_problem(6);
  Band steps(6, 1);
  Band unit(6, 1);
  for (Index i = 0; i < 6; ++i) {
    steps(i, i) = 0.5 + i;
    unit(i, i) = 1;
  }
  problem.terms = {{one, steps}, {minus_mu, unit}};
  const Solver solver = problem.solver(GetParam());
  const int status = solver.solve({0.25, 0.5, 0.75});
  EXPECT_STATUS(status,
                GetParam() <= Inner::cholesky ? INFGMRES_WARNING_SINGULAR_TARGET
                                              : std::max(status, 1),
                "mu = 0.5");
  EXPECT_LE(problem.worst_residual(solver.solution(), {0.25, 0.75}), 1e-8);
}

constexpr Formula geometric{"1/(1-mu)", [](Wide mu) { return 1.0L / (1.0L - mu); }};

TEST_P(EachInner, ACoefficientWithAPoleAtATarget) {
  BandProblem problem = delay_problem(6);
  problem.terms[2].f = geometric;
  const Solver solver = problem.solver(GetParam());
  EXPECT_STATUS(solver.solve({0.5, 1, 1.5}), INFGMRES_WARNING_COEFFICIENT, "mu = 1");
  EXPECT_LE(problem.worst_residual(solver.solution(), {0.5, 1.5}), 1e-8);
  const Values values = solver.solution().evaluate({1});
  EXPECT_STATUS(values.status, INFGMRES_WARNING_COEFFICIENT, "1/(1-mu)", "mu = 1");
  EXPECT_TRUE(std::isnan(values.x(0, 0).real()));
}

TEST(Coefficient, WithoutASeriesAtTheCenterStopsIterateUntilTheCenterMoves) {
  BandProblem problem = delay_problem(6);
  problem.terms[2].f = {"sqrt(mu)", [](Wide mu) { return std::sqrt(mu); }};
  const Solver solver = problem.solver(Inner::lu);
  EXPECT_STATUS(solver.iterate(3), INFGMRES_ERROR_COEFFICIENT, "sqrt(mu)", "center 0");
  solver.set("center=0.5 scale=0.25");
  EXPECT_EQ(solver.iterate(10), INFGMRES_OK);
  EXPECT_LE(problem.worst_residual(solver.solution(), {0.6}), 1e-8);
}

TEST(Coefficient, ThatIsNowhereFiniteIsNeverASuccess) {
  BandProblem problem = delay_problem(6);
  problem.terms[2].f.text = "1/(mu-mu)";
  const Solver solver = problem.solver(Inner::lu);
  EXPECT_STATUS(solver.solve(targets), INFGMRES_WARNING_COEFFICIENT, "not finite");
  EXPECT_STATUS(solver.iterate(1), INFGMRES_ERROR_COEFFICIENT, "center");
}

// Its j-th derivative is j!, which overflows from j = 171 on.
TEST(Coefficient, TheGeometricSeriesWorksToOrder300) {
  BandProblem problem = delay_problem(2);
  problem.terms = {problem.terms[0], {geometric, problem.terms[1].matrix}};
  const Solver solver = problem.solver(Inner::lu, "center=0 scale=1 extraction=gmres");
  ASSERT_EQ(solver.iterate(301), INFGMRES_OK) << infgmres_last_error();
  EXPECT_EQ(solver.count("steps"), 301);
  // 0.9^171 is 1.5e-8.
  EXPECT_LE(problem.worst_residual(solver.solution(), {0.9, -0.9}), 1e-11);
}

enum class Kind { function, product, inner };
constexpr std::array kind_names{"function", "product", "inner"};

// A problem that uses one kind of callback. Each call first runs `hook`, whose result it returns.
struct Hooked {
  explicit Hooked(Kind kind) : solver(make(kind), "tolerance=1e-6") {
    if (kind == Kind::inner) {
      checked(infgmres_solver_set_inner_callback(solver, solve, this));
    }
    solver.set_targets(targets);
  }

  Problem make(Kind kind) {
    BandProblem others = problem;
    others.terms.pop_back();
    Problem handle = others.problem();
    checked(infgmres_problem_define_function(handle, "decay", series, this));
    const Compressed last(problem.terms[2].matrix);
    checked(kind == Kind::product
                ? infgmres_problem_add_operator(handle, "exp(-mu)", apply, this, 0)
                : infgmres_problem_add_term(handle, kind == Kind::inner ? "exp(-mu)" : "decay(mu)",
                                            last.offsets.data(), last.indices.data(),
                                            doubles(last.values), INFGMRES_COMPLEX));
    return handle;
  }

  static int series(void *self, const double *z, double scale, int64_t order, double *result) {
    Complex term = std::exp(-Complex(z[0], z[1]));
    for (Index j = 0; j <= order; term *= -scale / ++j) {
      result[2 * j] = term.real();
      result[2 * j + 1] = term.imag();
    }
    return static_cast<Hooked *>(self)->hook(result);
  }

  static int apply(void *self, const double *x, double *y) {
    BandProblem::apply(&static_cast<Hooked *>(self)->problem.terms[2], x, y);
    return static_cast<Hooked *>(self)->hook(y);
  }

  static int solve(void *self, const double *sigma, double tolerance, const double *rhs, double *x,
                   int64_t *iterations, int flags) {
    BandProblem::solve(&static_cast<Hooked *>(self)->problem, sigma, tolerance, rhs, x, iterations,
                       flags);
    return static_cast<Hooked *>(self)->hook(x);
  }

  void expect_solved() {
    hook = [](double *) { return 0; };
    ASSERT_EQ(solver.solve(), INFGMRES_OK) << infgmres_last_error();
    EXPECT_LE(problem.worst_residual(solver.solution(), targets), 1e-6);
  }

  BandProblem problem = delay_problem(12);
  std::function<int(double *result)> hook = [](double *) { return 0; };
  Solver solver;
};

class EachCallback : public testing::TestWithParam<Kind> {
protected:
  static const char *name() {
    return std::array{"decay", "term 3", "inner solver"}[static_cast<std::size_t>(GetParam())];
  }

  // Spoils each call of a solve in turn.
  static void spoil_each_call(int (*spoil)(double *), const char *cause) {
    for (Index bad_call = 0;; ++bad_call) {
      Hooked run(GetParam());
      Index calls = 0;
      run.hook = [&](double *result) { return calls++ == bad_call ? spoil(result) : 0; };
      const int status = run.solver.solve();
      if (calls <= bad_call) {
        EXPECT_GT(bad_call, 3);
        return;
      }
      EXPECT_STATUS(status, INFGMRES_ERROR_CALLBACK, name(), cause);
      EXPECT_EQ(calls, bad_call + 1);
      run.expect_solved();
      ASSERT_FALSE(HasFailure()) << "call " << bad_call;
    }
  }
};

INSTANTIATE_TEST_SUITE_P(, EachCallback,
                         testing::Values(Kind::function, Kind::product, Kind::inner),
                         [](const auto &each) { return kind_names[each.index]; });

TEST_P(EachCallback, ThatFailsEndsTheCallAndTheRunResumes) {
  spoil_each_call([](double *) { return 42; }, "42");
}

TEST_P(EachCallback, ThatReturnsNanEndsTheCallAndTheRunResumes) {
  spoil_each_call(
      [](double *result) {
        *result = std::numeric_limits<double>::quiet_NaN();
        return 0;
      },
      "NaN");
}

void expect_busy(const Solver &solver) {
  const std::array<double, 2> mu{0, 1};
  for (const int status :
       {solver.solve(), solver.iterate(1), infgmres_solver_set_real(solver, "tolerance", 0.5),
        infgmres_solver_set_targets(solver, 1, mu.data(), 0),
        infgmres_solver_add_interval(solver, mu.data(), 0),
        infgmres_solver_set_inner_callback(solver, nullptr, nullptr),
        infgmres_solver_set_progress_callback(solver, nullptr, nullptr)}) {
    EXPECT_STATUS(status, INFGMRES_ERROR_STATE, "callback");
  }
}

TEST_P(EachCallback, CannotChangeItsSolverButCanRunAnother) {
  Hooked run(GetParam());
  Index calls = 0;
  run.hook = [&](double *) {
    expect_busy(run.solver);
    if (++calls == 2) {
      Hooked(GetParam()).expect_solved();
    }
    return 0;
  };
  EXPECT_EQ(run.solver.solve(), INFGMRES_OK);
  EXPECT_GT(calls, 2);
  run.expect_solved();
}

TEST(ProgressCallback, CanReadAndStopItsSolverButNotChangeIt) {
  Hooked run(Kind::inner);
  run.solver.set("extraction=minres"); // so that the steps and the solution have one residual
  const auto progress = [](void *context, int64_t step, double residual) {
    const Hooked &self = *static_cast<Hooked *>(context);
    expect_busy(self.solver);
    EXPECT_EQ(self.solver.count("steps"), step);
    EXPECT_NEAR(self.problem.worst_residual(self.solver.solution(), targets), residual, 1e-6);
    return step == 2 ? 1 : 0;
  };
  checked(infgmres_solver_set_progress_callback(run.solver, progress, &run));
  EXPECT_STATUS(run.solver.solve(), INFGMRES_WARNING_STOPPED, "step 2");
  run.expect_solved();
}

TEST(InnerCallback, ThatSolvesNothingIsFoundOut) {
  Hooked run(Kind::inner);
  run.hook = [](double *x) {
    std::fill_n(x, 12, 1.0);
    return 0;
  };
  EXPECT_STATUS(run.solver.solve(), INFGMRES_ERROR_INNER_SOLVER, "callback", "not converge");
  run.expect_solved();
}

TEST(FunctionCallback, ThatFailsInEvaluateLeavesTheSolutionWhole) {
  Hooked run(Kind::function);
  run.expect_solved();
  const Solution solution = run.solver.solution();
  const Vector before = solution.at(0.5);
  run.hook = [](double *) { return 42; };
  EXPECT_STATUS(
      infgmres_solution_evaluate(solution, 1, doubles(Vector{0.4321}), nullptr, nullptr, 0),
      INFGMRES_ERROR_CALLBACK, "decay", "42");
  run.hook = [](double *) { return 0; };
  EXPECT_EQ(solution.at(0.5), before);
}

TEST(SumCallback, ThatFailsOrReturnsNanEndsTheCallAndTheRunResumes) {
  struct Fault {
    Index countdown;
    bool nan;
  };
  const auto sum = [](void *context, int64_t count, double *values) {
    Fault &fault = *static_cast<Fault *>(context);
    const bool now = fault.countdown-- == 0;
    if (now && fault.nan) {
      std::fill_n(values, count, std::numeric_limits<double>::quiet_NaN());
    }
    return now && !fault.nan ? 42 : 0;
  };
  BandProblem bands = delay_problem(4);
  for (Index turn = 0;; ++turn) {
    Fault fault{turn / 2, turn % 2 != 0};
    infgmres_problem *raw = nullptr;
    checked(infgmres_problem_create_distributed(4, 0, 4, sum, &fault, &raw));
    const Problem problem(raw);
    for (BandProblem::Term &term : bands.terms) {
      checked(infgmres_problem_add_operator(problem, term.f.text, BandProblem::apply, &term, 0));
    }
    checked(infgmres_problem_set_rhs(problem, 1, doubles(bands.loads[0].vectors.values),
                                     INFGMRES_COMPLEX));
    const Solver solver(problem);
    const int status = solver.solve(targets);
    if (fault.countdown >= 0) {
      EXPECT_GT(turn, 10);
      return;
    }
    EXPECT_STATUS(status, INFGMRES_ERROR_CALLBACK, "sum callback", fault.nan ? "NaN" : "42");
    EXPECT_EQ(solver.solve(), INFGMRES_OK);
    EXPECT_LE(bands.worst_residual(solver.solution(), targets), 1e-8);
    ASSERT_FALSE(HasFailure()) << "call " << turn / 2;
  }
}

} // namespace
} // namespace faults
