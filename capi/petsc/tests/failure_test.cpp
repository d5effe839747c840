// Most failures here strike the last rank alone. A hang shows as a timeout.
#include "fixture.hpp"

namespace {

constexpr int64_t tiny = 150;

template <class T> T on_last(T odd, T usual) { return is_last_rank() ? odd : usual; }

std::string from_last(const std::string &text) {
  return (last_rank() > 0 ? "on rank " + std::to_string(last_rank()) + ", " : "") + text;
}

// The first products are the core's, then come those of the preconditioner's set-up and the KSP.
TEST(Failures, OfAShellEndTheCallOnAllRanksAndTheRunResumes) {
  const Options options(gamg);
  Case c(tiny);
  Shell shell(c.terms[0]);
  c.terms[0] = shell.matrix.get();
  c.precondition_with_first_term();
  c.prepare();
  for (int product = 1; product <= 24; ++product) {
    SCOPED_TRACE(product);
    shell.fail_at = on_last(shell.products + product, 0);
    EXPECT_STATUS(infgmres_petsc_solve(c.sweep), INFGMRES_ERROR_CALLBACK,
                  from_last("the matrix of term 5 (\"1\") failed with PETSc error 83 in multiply: "
                            "out of order"));
  }
  shell.fail_at = 0;
  c.expect_solves();
}

TEST(Failures, OfAShellReachTheCoresOwnCallsToo) {
  Case c(tiny);
  Shell shell(c.terms[0]);
  c.terms[0] = shell.matrix.get();
  c.prepare();
  shell.fail_at = on_last(10, 0);
  EXPECT_EQ(infgmres_solver_solve(c.solver), INFGMRES_ERROR_CALLBACK);
}

TEST(Failures, OfAUserFunctionEndTheCallOnAllRanks) {
  Case c(tiny);
  const auto broken = [](void *, const double *, double, int64_t order, double *series) {
    std::fill_n(series, 2 * (order + 1), 0.0);
    return on_last(1, 0);
  };
  EXPECT_OK(infgmres_petsc_define_function(c.sweep, "f", broken, nullptr));
  EXPECT_OK(infgmres_petsc_add_preconditioner_term(c.sweep, "1 + f(mu)", c.terms[0]));
  c.prepare();
  EXPECT_STATUS(infgmres_petsc_solve(c.sweep), INFGMRES_ERROR_CALLBACK, from_last(""));
}

// ILU needs the diagonal, which the last rank's block of P lacks.
TEST(Failures, OfTheSetUpOnOneRankEndTheCallOnAll) {
  Case c(tiny);
  std::vector<double> values(c.fem->values[0], c.fem->values[0] + c.fem->offsets[c.fem->n]);
  std::fill(values.begin() + c.fem->offsets[c.fem->n - 1], values.end(), 0.0);
  EXPECT_OK(
      infgmres_petsc_add_preconditioner_term(c.sweep, "1", c.layout.matrix(values.data()).get()));
  c.prepare();
  EXPECT_STATUS(infgmres_petsc_solve(c.sweep), INFGMRES_ERROR_INNER_SOLVER, "missing diagonal");
}

TEST(Failures, OfPetscNeverAbortAndCanBeMended) {
  MUST(PetscPushErrorHandler(PetscAbortErrorHandler, nullptr));
  Case c(tiny);
  c.prepare();
  {
    const Options options("-infgmres_pc_type nonsense");
    EXPECT_STATUS(infgmres_petsc_solve(c.sweep), INFGMRES_ERROR_INNER_SOLVER, "nonsense");
  }
  {
    const Options options("-infgmres_ksp_type richardson -infgmres_ksp_richardson_scale 10 "
                          "-infgmres_pc_type jacobi");
    EXPECT_STATUS(infgmres_petsc_solve(c.sweep), INFGMRES_ERROR_INNER_SOLVER,
                  "(richardson with jacobi) ended with DIVERGED_DTOL");
  }
  MUST(KSPSetType(c.ksp(), KSPGMRES));
  c.expect_solves();
  MUST(PetscPopErrorHandler());
}

TEST(Refusals, OfOneRankReachAllAndChangeNothing) {
  constexpr int refused = INFGMRES_ERROR_ARGUMENT;
  const Options options(gamg);
  Case c(tiny);
  infgmres_petsc *other = c.sweep;
  EXPECT_STATUS(infgmres_petsc_create(PETSC_COMM_WORLD, on_last(-1, 1), &other), refused,
                from_last("local_rows is -1"));
  EXPECT_EQ(other, nullptr);
  EXPECT_STATUS(infgmres_petsc_create(PETSC_COMM_WORLD, 1, on_last({}, &other)), refused, "NULL");
  EXPECT_STATUS(infgmres_petsc_create(PETSC_COMM_WORLD, 0, &other), refused, "0 on all ranks");
  EXPECT_STATUS(infgmres_petsc_create(MPI_COMM_NULL, 1, &other), refused, "MPI_COMM_NULL");
  EXPECT_STATUS(infgmres_petsc_solve(nullptr), refused, "sweep is NULL");
  EXPECT_STATUS(infgmres_petsc_solve(c.sweep), INFGMRES_ERROR_STATE, "infgmres_petsc_add_term");

  EXPECT_STATUS(infgmres_petsc_add_term(c.sweep, "1", on_last({}, c.terms[0])), refused,
                from_last("matrix is NULL"));
  EXPECT_STATUS(infgmres_petsc_add_term(c.sweep, on_last<const char *>(nullptr, "1"), c.terms[0]),
                refused, "coefficient is NULL");
  EXPECT_STATUS(infgmres_petsc_add_term(c.sweep, on_last("mu+", "mu"), c.terms[0]),
                INFGMRES_ERROR_EXPRESSION, "mu+");
  EXPECT_STATUS(
      infgmres_petsc_add_term(c.sweep, "1", on_last(reinterpret_cast<Mat>(c.b), c.terms[0])),
      refused, "matrix is not a Mat");
  const Case larger(2 * tiny);
  EXPECT_STATUS(infgmres_petsc_add_term(c.sweep, "1", larger.terms[0]), refused, "local size");
  EXPECT_STATUS(infgmres_petsc_set_rhs(c.sweep, 1, on_last<const Vec *>(&larger.b, &c.b)), refused,
                "local rows");
  EXPECT_STATUS(infgmres_petsc_set_rhs(c.sweep, 0, &c.b), refused, "columns is 0");
  MUST(VecSet(c.x, 1));
  if (is_last_rank()) {
    MUST(VecSetValue(c.x, c.layout.first, NAN, INSERT_VALUES));
  }
  EXPECT_STATUS(infgmres_petsc_set_rhs(c.sweep, 1, &c.x), refused, from_last("b["));
  Mat unfinished = nullptr;
  MUST(MatCreateAIJ(PETSC_COMM_WORLD, c.layout.rows, c.layout.rows, c.fem->n, c.fem->n, 1, nullptr,
                    0, nullptr, &unfinished));
  EXPECT_STATUS(infgmres_petsc_add_term(c.sweep, "1", unfinished), refused, "not assembled");
  MUST(MatDestroy(&unfinished));

  c.prepare();
  EXPECT_STATUS(infgmres_petsc_add_term(c.sweep, "1", c.terms[0]), INFGMRES_ERROR_STATE,
                "cannot change");
  EXPECT_STATUS(infgmres_petsc_evaluate(c.sweep, 1, &c.x, nullptr), INFGMRES_ERROR_STATE,
                "no solution yet");
  c.expect_solves();
  Vec missing = on_last({}, c.x);
  EXPECT_STATUS(infgmres_petsc_evaluate(c.sweep, 1, &missing, nullptr), refused,
                from_last("x[0] is NULL"));
  MUST(MatScale(c.terms[1], 2));
  EXPECT_STATUS(infgmres_petsc_solve(c.sweep), INFGMRES_ERROR_STATE, "has changed");
}

TEST(Refusals, OfArgumentsThatDifferBetweenRanks) {
  if (last_rank() == 0) {
    GTEST_SKIP() << "needs two ranks";
  }
  constexpr int refused = INFGMRES_ERROR_ARGUMENT;
  Case c(tiny);
  const Owner<Mat> serial = DistributedHelmholtz(PETSC_COMM_SELF, *c.fem).matrix(c.fem->values[0]);
  EXPECT_STATUS(infgmres_petsc_add_term(c.sweep, "1", serial.get()), refused, "communicator");
  EXPECT_STATUS(infgmres_petsc_add_term(c.sweep, on_last("2", "1"), c.terms[0]), refused,
                "coefficient is not the same on all ranks");
  EXPECT_STATUS(infgmres_petsc_set_rhs(c.sweep, on_last(0, 1), &c.b), refused, "columns is not");
  c.prepare();
  EXPECT_STATUS(infgmres_petsc_iterate(c.sweep, on_last(-1, 2)), refused, "steps is not");
  c.expect_solves();
  EXPECT_STATUS(infgmres_petsc_evaluate(c.sweep, on_last(1, 2), &c.x, nullptr), refused,
                "mu is not");
}

TEST(Refusals, OfSettingsThatDifferBetweenRanks) {
  if (last_rank() == 0) {
    GTEST_SKIP() << "needs two ranks";
  }
  Case c(tiny);
  c.prepare();
  for (const int64_t count : {0, 3}) {
    if (is_last_rank()) {
      EXPECT_EQ(infgmres_solver_set_targets(c.solver, count, c.targets.data(), 0), 0);
    }
    EXPECT_STATUS(infgmres_petsc_solve(c.sweep), INFGMRES_ERROR_ARGUMENT, "differ");
  }
  c.aim();
  EXPECT_EQ(infgmres_solver_set_real(c.solver, "tolerance", on_last(1e-3, tolerance)), 0);
  EXPECT_STATUS(infgmres_petsc_solve(c.sweep), INFGMRES_ERROR_ARGUMENT, "differ");
  EXPECT_EQ(infgmres_solver_set_real(c.solver, "tolerance", tolerance), 0);
  c.expect_solves();
}

} // namespace
