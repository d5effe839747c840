#include "fixture.hpp"

namespace {

// More rows than the sketch has, so that it is hashed from the global row numbers.
constexpr int64_t sketched = 2600;
constexpr int64_t small = 400;

// The serial library's solutions at the targets, by sparse LU.
std::vector<PetscScalar> serial_solutions(const Case &c) {
  const helmholtz_fem &fem = *c.fem;
  infgmres_problem *problem = nullptr;
  infgmres_solver *solver = nullptr;
  infgmres_solution *solution = nullptr;
  EXPECT_EQ(infgmres_problem_create(fem.n, &problem), 0);
  for (int k = 0; k < HELMHOLTZ_TERMS; ++k) {
    std::vector<PetscScalar> values(fem.values[k], fem.values[k] + fem.offsets[fem.n]);
    std::ranges::for_each(values, [&](PetscScalar &value) { value *= c.weights[k]; });
    EXPECT_EQ(infgmres_problem_add_term(problem, fem.coefficients[k], fem.offsets, fem.indices,
                                        reinterpret_cast<double *>(values.data()), scalar_flags),
              0);
  }
  std::vector<PetscScalar> b = gathered(c.b), mu(c.targets.begin(), c.targets.end());
  std::vector<PetscScalar> x(fem.n * mu.size());
  const auto doubles = [](auto &array) { return reinterpret_cast<double *>(array.data()); };
  EXPECT_EQ(infgmres_problem_set_rhs(problem, 1, doubles(b), scalar_flags), 0);
  EXPECT_EQ(infgmres_solver_create(problem, &solver), 0);
  EXPECT_EQ(infgmres_solver_set_string(solver, "inner", "lu"), 0);
  EXPECT_EQ(infgmres_solver_set_int(solver, "threads", 1), 0);
  EXPECT_EQ(infgmres_solver_set_targets(solver, mu.size(), doubles(mu), scalar_flags), 0);
  EXPECT_EQ(infgmres_solver_solve(solver), 0);
  EXPECT_EQ(infgmres_solver_solution(solver, &solution), 0);
  EXPECT_EQ(infgmres_solution_evaluate(solution, mu.size(), doubles(mu), doubles(x), nullptr,
                                       scalar_flags),
            0);
  infgmres_solution_destroy(solution);
  infgmres_solver_destroy(solver);
  infgmres_problem_destroy(problem);
  return x;
}

double distance(const std::vector<PetscScalar> &x, const PetscScalar *reference) {
  double difference = 0, length = 0;
  for (std::size_t i = 0; i < x.size(); ++i) {
    difference += std::norm(x[i] - reference[i]);
    length += std::norm(reference[i]);
  }
  return std::sqrt(difference / length);
}

std::string type_of(PC pc) {
  PCType type = nullptr;
  MUST(PCGetType(pc, &type));
  return type != nullptr ? type : "";
}

struct Package {
  const char *name, *options, *pc_type;
};

class Packages : public testing::TestWithParam<Package> {};

// Under complex PETSc, the problem has damping and a complex load.
TEST_P(Packages, MeetTheToleranceAndAgreeWithTheSerialLibrary) {
  const Options options(GetParam().options);
  const std::vector<std::vector<int>> empty_ranks{{-1}, {-1, 0}, {2}, {2}};
  for (const int empty_rank : empty_ranks[std::min(last_rank(), 3)]) {
    Case c(sketched, empty_rank);
#if defined(PETSC_USE_COMPLEX)
    c.weights[1] = {1, 2};
    MUST(MatScale(c.terms[1], c.weights[1]));
    MUST(VecScale(c.b, PetscScalar(0.6, -0.8)));
#endif
    c.prepare();
    EXPECT_OK(infgmres_petsc_solve(c.sweep));
    EXPECT_EQ(type_of(c.pc()), GetParam().pc_type);
    EXPECT_LE(c.counter("inner_iterations"), 8 * c.counter("steps"));
    const std::vector<PetscScalar> serial = serial_solutions(c);
    for (std::size_t i = 0; i < c.targets.size(); ++i) {
      EXPECT_LE(distance(c.checked_solution(c.targets[i]), &serial[i * c.fem->n]), 1e-7);
    }
  }
}

const Package packages[] = {
#if defined(PETSC_HAVE_HYPRE)
    {"BoomerAMG", "-infgmres_pc_type hypre -infgmres_pc_hypre_type boomeramg", PCHYPRE},
#endif
#if defined(PETSC_HAVE_MUMPS)
    {"MUMPS", mumps, PCLU},
#endif
    {"GAMG", gamg, PCGAMG}};

INSTANTIATE_TEST_SUITE_P(Helmholtz, Packages, testing::ValuesIn(packages),
                         [](const auto &run) { return run.param.name; });

TEST(Ksp, DefaultsAndMethodsThatNeedADefiniteMatrixWork) {
  for (const char *text : {"", "-infgmres_ksp_type cg -infgmres_pc_type gamg",
                           "-infgmres_ksp_type minres -infgmres_pc_type jacobi",
                           "-infgmres_ksp_pc_side left -infgmres_pc_type jacobi"}) {
    SCOPED_TRACE(text);
    const Options options(text);
    Case c(small);
    c.targets = evenly_spaced(1, 5);
    c.prepare();
    c.expect_solves();
  }
}

TEST(Ksp, GetsTheDynamicToleranceForTheTrueResidual) {
  const Options options(gamg);
  Case c(small);
  c.prepare();
  EXPECT_EQ(infgmres_solver_set_int(c.solver, "identity_shortcut", 0), 0);
  constexpr int steps = 12;
  std::array<double, steps> given{}, wanted{}, allowed{}, reached{};
  for (double &value : given) {
    EXPECT_OK(infgmres_petsc_iterate(c.sweep, 1));
    MUST(KSPGetTolerances(c.ksp(), &value, nullptr, nullptr, nullptr));
  }
  int64_t count = 0;
  infgmres_solver_history(c.solver, "inner_tolerance", steps, wanted.data(), &count);
  infgmres_solver_history(c.solver, "inner_allowed", steps, allowed.data(), &count);
  infgmres_solver_history(c.solver, "inner_reached", steps, reached.data(), &count);
  EXPECT_EQ(given, wanted);
  EXPECT_GT(given.back(), 100 * given.front());
  for (int step = 0; step < steps; ++step) {
    EXPECT_LE(reached[step], 1.01 * allowed[step]);
  }
}

#if defined(PETSC_HAVE_MUMPS)
TEST(Ksp, AnalyzesThePatternOnceForAllCenters) {
  const Options options(mumps);
  Case c(small);
  c.prepare();
  const int analyses = calls_of("MatLUFactorSym"), factorizations = calls_of("MatLUFactorNum");
  // At 0 all coefficients but one vanish.
  for (const double center : {0.0, 1.0, 2.0}) {
    EXPECT_EQ(infgmres_solver_set_real(c.solver, "center", center), 0);
    EXPECT_OK(infgmres_petsc_iterate(c.sweep, 2));
  }
  EXPECT_EQ(calls_of("MatLUFactorSym") - analyses, 1);
  EXPECT_EQ(calls_of("MatLUFactorNum") - factorizations, 3);
}

// A(0) = 0, where the first factorization fails.
TEST(Ksp, LeavesASingularCenter) {
  const Options options(mumps);
  Case c(small);
  EXPECT_OK(infgmres_petsc_add_term(c.sweep, "mu", c.terms[0]));
  EXPECT_OK(infgmres_petsc_set_rhs(c.sweep, 1, &c.b));
  c.targets = {-1, 1};
  c.weights = {1.0, 0.0, 0.0, 0.0, 0.0};
  c.aim();
  EXPECT_OK(infgmres_petsc_solve(c.sweep));
  c.checked_solution(1);
  EXPECT_EQ(c.counter("factorizations"), 2);
}
#endif

TEST(Ksp, KeepsTheSignsForAPreconditionerOfTheUsers) {
  Case c(small);
  c.prepare();
  for (const bool shell : {false, true}) {
    MUST(PCSetType(c.pc(), shell ? PCSHELL : PCJACOBI));
    MUST(PCShellSetApply(c.pc(), [](PC, Vec in, Vec out) { return VecCopy(in, out); }));
    EXPECT_OK(infgmres_petsc_iterate(c.sweep, 1));
    Mat matrix = nullptr;
    PetscReal least = 0;
    MUST(KSPGetOperators(c.ksp(), &matrix, nullptr));
    MUST(MatGetDiagonal(matrix, c.x));
    MUST(VecMin(c.x, nullptr, &least));
    EXPECT_EQ(least < 0, shell);
  }
}

TEST(Terms, MayBeShells) {
  for (const std::string text : {"", "-infgmres_pc_type jacobi", gamg}) {
    SCOPED_TRACE(text);
    const Options options(text);
    Case c(small);
    Shell stiffness(c.terms[0]), mass(c.terms[3]);
    c.terms[0] = stiffness.matrix.get();
    c.terms[3] = mass.matrix.get();
    if (text == gamg) {
      c.precondition_with_first_term();
    }
    c.targets = evenly_spaced(1.5, 4);
    c.prepare();
    c.expect_solves();
  }
}

TEST(Terms, MayHaveMixedFormatsAndBeDestroyedEarly) {
  const Options options(gamg);
  Case c(small);
  const std::array<MatType, HELMHOLTZ_TERMS> types{MATAIJ, MATBAIJ, MATDENSE, MATAIJ, MATSBAIJ};
  for (int k = 0; k < HELMHOLTZ_TERMS; ++k) {
    MUST(MatSetOption(c.terms[k], MAT_SYMMETRIC, PETSC_TRUE));
    MUST(MatConvert(c.terms[k], types[k], MAT_INITIAL_MATRIX, &c.terms[k]));
  }
  c.prepare();
  for (Mat &term : c.terms) {
    MUST(MatDestroy(&term));
  }
  c.expect_solves();
}

// Before PETSc 3.20, a shell of that type's name stands in.
TEST(Terms, MayBeDiagonal) {
  const Options options(gamg);
  Case c(small);
  Mat twos = nullptr;
#if defined(MATDIAGONAL)
  const Owner<Vec> entries = c.layout.vector(c.fem->b);
  MUST(VecSet(entries.get(), 2));
  MUST(MatCreateDiagonal(entries.get(), &twos));
  const Owner<Mat> owner(twos);
#else
  MUST(MatCreateConstantDiagonal(PETSC_COMM_WORLD, c.layout.rows, c.layout.rows, c.fem->n, c.fem->n,
                                 2, &twos));
  const Owner<Mat> owner(twos);
  const Shell shell(twos);
  twos = shell.matrix.get();
  MUST(PetscObjectChangeTypeName(reinterpret_cast<PetscObject>(twos), "diagonal"));
#endif
  EXPECT_OK(infgmres_petsc_add_term(c.sweep, "1 + mu", twos));
  EXPECT_OK(infgmres_petsc_set_rhs(c.sweep, 1, &c.b));
  c.aim();
  EXPECT_OK(infgmres_petsc_solve(c.sweep));
  Mat sum = nullptr;
  MatType type = nullptr;
  MUST(KSPGetOperators(c.ksp(), &sum, nullptr));
  MUST(MatGetType(sum, &type));
  EXPECT_PRED_FORMAT2(testing::IsSubstring, MATAIJ, type);
  EXPECT_OK(infgmres_petsc_evaluate(c.sweep, 1, &c.x, nullptr));
  MUST(VecScale(c.x, 4));
  EXPECT_LE(distance(gathered(c.x), gathered(c.b).data()), tolerance);
}

int twice(void *, const double *z, double scale, int64_t order, double *series) {
  std::fill_n(series, 2 * (order + 1), 0.0);
  series[0] = 2 * z[0];
  series[1] = 2 * z[1];
  if (order > 0) {
    series[2] = 2 * scale;
  }
  return 0;
}

// 2 mu A0 X = (1 + mu) [b, A0 b], so the second column is b (1 + mu) / (2 mu).
TEST(Loads, MayBeSeveralAndDependOnMu) {
  const Options options(gamg);
  Case c(small);
  MUST(MatMult(c.terms[0], c.b, c.x));
  const std::array loads{c.b, c.x};
  EXPECT_OK(infgmres_petsc_define_function(c.sweep, "twice", twice, nullptr));
  EXPECT_OK(infgmres_petsc_add_term(c.sweep, "twice(mu)", c.terms[0]));
  EXPECT_OK(infgmres_petsc_add_preconditioner_term(c.sweep, "twice(mu)", c.terms[0]));
  EXPECT_OK(infgmres_petsc_set_rhs(c.sweep, 2, loads.data()));
  EXPECT_OK(infgmres_petsc_add_rhs_term(c.sweep, "mu", 2, loads.data()));
  c.targets = {1, 2};
  c.aim();
  EXPECT_OK(infgmres_petsc_solve(c.sweep));
  const Owner<Vec> second = c.layout.vector(c.fem->b);
  const std::array results{c.x, second.get()};
  EXPECT_OK(infgmres_petsc_evaluate(c.sweep, 2, results.data(), nullptr));
  MUST(VecScale(c.b, 0.75));
  const std::vector<PetscScalar> scaled = gathered(c.b);
  EXPECT_LE(true_residual(*c.fem, {1.0}, gathered(c.x).data(), scaled.data()), tolerance);
  EXPECT_LE(distance(gathered(second.get()), scaled.data()), 1e-6);
}

TEST(Solutions, WarnOutsideTheBandAndGiveOutputs) {
  const Options options(gamg);
  Case c(small);
  c.prepare();
  EXPECT_OK(infgmres_petsc_solve(c.sweep));
  EXPECT_STATUS(infgmres_petsc_evaluate(c.sweep, 9, nullptr, nullptr), INFGMRES_WARNING_RESIDUAL,
                "mu = 9");

  infgmres_solution *solution = nullptr, *output = nullptr;
  const int64_t row = c.fem->n / 2 + 3;
  const PetscScalar mu = 2;
  PetscScalar value = 0;
  EXPECT_EQ(infgmres_solver_solution(c.solver, &solution), 0);
  EXPECT_EQ(infgmres_solution_select(solution, 1, &row, 0, &output), 0);
  EXPECT_EQ(infgmres_solution_evaluate(output, 1, reinterpret_cast<const double *>(&mu),
                                       reinterpret_cast<double *>(&value), nullptr, scalar_flags),
            0);
  EXPECT_LT(std::abs(value - c.checked_solution(mu)[row]), 1e-12 * std::abs(value));
  infgmres_solution_destroy(output);
  infgmres_solution_destroy(solution);
}

// The median of what the counter gains from step to step, in each half of a run.
std::array<int64_t, 2> reductions_per_step(int64_t n, bool arnoldi) {
  struct Log {
    Case c;
    std::vector<int64_t> totals;
  } log{Case(n), {}};
  log.c.prepare();
  const auto note = [](void *context, int64_t, double) {
    Log &seen = *static_cast<Log *>(context);
    seen.totals.push_back(seen.c.counter("reductions"));
    return 0;
  };
  EXPECT_EQ(infgmres_solver_set_progress_callback(log.c.solver, note, &log), 0);
  EXPECT_EQ(infgmres_solver_set_int(log.c.solver, "max_centers", 1), 0);
  EXPECT_OK(arnoldi ? infgmres_petsc_iterate(log.c.sweep, 20) : infgmres_petsc_solve(log.c.sweep));
  EXPECT_GE(log.c.counter("rank"), 15);
  std::array<std::vector<int64_t>, 2> halves;
  for (std::size_t step = 1; step < log.totals.size(); ++step) {
    halves[2 * step / log.totals.size()].push_back(log.totals[step] - log.totals[step - 1]);
  }
  const auto median = [](std::vector<int64_t> &gains) {
    std::ranges::sort(gains);
    return gains.at(gains.size() / 2);
  };
  return {median(halves[0]), median(halves[1])};
}

// docs/petsc.md gives this count.
TEST(Reductions, DoNotGrowWithTheSizeOrTheRank) {
  const Options options(gamg);
  for (const int64_t n : {small, 4 * sketched}) {
    for (const bool arnoldi : {false, true}) {
      for (const int64_t count : reductions_per_step(n, arnoldi)) {
        EXPECT_LE(count, 11 + HELMHOLTZ_TERMS) << "n = " << n << ", iterate: " << arnoldi;
      }
    }
  }
}

#if defined(PETSC_USE_COMPLEX)
TEST(Complex, TargetsAndCenters) {
  const Options options(gamg);
  Case c(small);
  c.prepare();
  const std::array<PetscScalar, 3> mu{{{0.5, 0.2}, {1.5, 0.4}, {2.5, 0.6}}};
  EXPECT_EQ(infgmres_solver_set_targets(c.solver, mu.size(),
                                        reinterpret_cast<const double *>(mu.data()), scalar_flags),
            0);
  EXPECT_OK(infgmres_petsc_solve(c.sweep));
  for (const PetscScalar target : mu) {
    c.checked_solution(target);
  }
}
#endif

} // namespace
