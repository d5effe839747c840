#include "fixture.hpp"

namespace {

// A chain of n unit springs and masses, free at its end. Its first mass is tied to a shaker by a
// spring of this stiffness, so that a small residual says little of the error.
constexpr PetscInt n = 60;
constexpr double tie = 1e9;

// (K - mu^2 I) x = tie e_0 has x_i proportional to cos((n - 1/2 - i) t), where mu = 2 sin(t / 2).
double exact(PetscInt i, double mu) {
  const double t = 2 * std::asin(mu / 2);
  const auto shape = [t](PetscInt row) { return std::cos((n - 0.5 - row) * t); };
  return tie * shape(i) / ((tie + 1 - mu * mu) * shape(0) - shape(1));
}

class ShakenChain : public testing::TestWithParam<const char *> {
protected:
  ShakenChain() {
    Mat stiffness = nullptr, mass = nullptr;
    PetscInt first = 0, end = 0;
    MUST(MatCreateAIJ(PETSC_COMM_WORLD, PETSC_DECIDE, PETSC_DECIDE, n, n, 3, nullptr, 2, nullptr,
                      &stiffness));
    MUST(MatGetOwnershipRange(stiffness, &first, &end));
    for (PetscInt i = first; i < end; ++i) {
      const PetscInt columns[] = {i - 1, i, i + 1 < n ? i + 1 : -1};
      const PetscScalar values[] = {-1, i == 0 ? tie + 1 : i + 1 == n ? 1 : 2, -1};
      MUST(MatSetValues(stiffness, 1, &i, 3, columns, values, INSERT_VALUES));
    }
    MUST(MatAssemblyBegin(stiffness, MAT_FINAL_ASSEMBLY));
    MUST(MatAssemblyEnd(stiffness, MAT_FINAL_ASSEMBLY));
    MUST(MatCreateConstantDiagonal(PETSC_COMM_WORLD, end - first, end - first, n, n, 1, &mass));
    MUST(MatCreateVecs(stiffness, &x, &tip));
    const auto set_entry = [&](Vec vector, PetscInt row, PetscScalar value) {
      MUST(VecSetValue(vector, row, value, INSERT_VALUES));
      MUST(VecAssemblyBegin(vector));
      MUST(VecAssemblyEnd(vector));
    };
    set_entry(x, 0, tie);
    set_entry(tip, n - 1, 1);

    EXPECT_OK(infgmres_petsc_create(PETSC_COMM_WORLD, end - first, &sweep));
    EXPECT_OK(infgmres_petsc_add_term(sweep, "1", stiffness));
    EXPECT_OK(infgmres_petsc_add_term(sweep, "-mu^2", mass));
    EXPECT_OK(infgmres_petsc_set_rhs(sweep, 1, &x));
    EXPECT_OK(infgmres_petsc_get_solver(sweep, &solver));
    EXPECT_EQ(infgmres_solver_set_targets(solver, targets.size(), targets.data(), 0), 0);
    MUST(MatDestroy(&stiffness));
    MUST(MatDestroy(&mass));
  }

  ~ShakenChain() override {
    infgmres_petsc_destroy(sweep);
    MUST(VecDestroy(&x));
    MUST(VecDestroy(&tip));
  }

  double true_error_of_x(double mu) {
    EXPECT_OK(infgmres_petsc_evaluate(sweep, mu, &x, nullptr));
    const std::vector<PetscScalar> found = gathered(x);
    double difference = 0, length = 0;
    for (PetscInt i = 0; i < n; ++i) {
      difference += std::norm(found[i] - exact(i, mu));
      length += std::norm(exact(i, mu));
    }
    return std::sqrt(difference / length);
  }

  double true_error_of_tip(double mu) {
    PetscScalar found = 0;
    EXPECT_OK(infgmres_petsc_outputs(sweep, mu, &found));
    return std::abs(found / exact(n - 1, mu) - 1.0);
  }

  const Options options{GetParam()};
  const std::vector<double> targets{0.01, 0.04, 0.07, 0.1, 0.14, 0.17, 0.2};
  Vec x = nullptr, tip = nullptr;
  infgmres_petsc *sweep = nullptr;
  infgmres_solver *solver = nullptr;
};

TEST_P(ShakenChain, IsRightWithTheDefaults) {
  EXPECT_OK(infgmres_petsc_solve(sweep));
  for (const double mu : targets) {
    EXPECT_LE(true_error_of_x(mu), std::sqrt(tolerance)) << "mu = " << mu;
  }
}

TEST_P(ShakenChain, HasEstimatesThatHoldForXAndTheOutput) {
  constexpr double wanted = 1e-3, noise = 1e-7;
  EXPECT_EQ(infgmres_solver_set_real(solver, "error_tolerance", wanted), 0);
  EXPECT_OK(infgmres_petsc_set_outputs(sweep, 1, &tip));
  EXPECT_OK(infgmres_petsc_solve(sweep));
  for (const double mu : targets) {
    double of_x = 1, of_tip = 1;
    EXPECT_OK(infgmres_petsc_error(sweep, mu, &of_x, &of_tip));
    EXPECT_LE(std::max(of_x, of_tip), wanted) << "mu = " << mu;
    EXPECT_LE(true_error_of_x(mu), 10 * of_x + noise) << "mu = " << mu;
    // The estimate for one number is rougher than that for a norm.
    EXPECT_LE(true_error_of_tip(mu), std::min(wanted, 100 * of_tip + noise)) << "mu = " << mu;
  }
}

TEST_P(ShakenChain, MayKeepItsOutputsAlone) {
  EXPECT_EQ(infgmres_solver_set_string(solver, "keep", "outputs"), 0);
  EXPECT_OK(infgmres_petsc_set_outputs(sweep, 1, &tip));
  EXPECT_OK(infgmres_petsc_solve(sweep));
  EXPECT_LE(true_error_of_tip(0.1), std::sqrt(tolerance));
  EXPECT_STATUS(infgmres_petsc_evaluate(sweep, 0.1, &x, nullptr), INFGMRES_ERROR_STATE,
                "infgmres_petsc_outputs");
}

TEST_P(ShakenChain, RefusesBadOutputsOnAllRanks) {
  PetscScalar value = 0;
  EXPECT_STATUS(infgmres_petsc_set_outputs(sweep, 1, is_last_rank() ? nullptr : &tip),
                INFGMRES_ERROR_ARGUMENT, "c is NULL");
  MUST(VecSetValue(x, n - 1, HUGE_VAL, INSERT_VALUES));
  MUST(VecAssemblyBegin(x));
  MUST(VecAssemblyEnd(x));
  EXPECT_STATUS(infgmres_petsc_set_outputs(sweep, 1, &x), INFGMRES_ERROR_ARGUMENT, "not finite");
  EXPECT_OK(infgmres_petsc_solve(sweep));
  EXPECT_STATUS(infgmres_petsc_outputs(sweep, 0.1, &value), INFGMRES_ERROR_STATE,
                "infgmres_petsc_set_outputs");
}

const char *const inner_solvers[] = {
#if defined(PETSC_HAVE_MUMPS)
    mumps,
#endif
    "-infgmres_ksp_gmres_restart 100"};

INSTANTIATE_TEST_SUITE_P(Errors, ShakenChain, testing::ValuesIn(inner_solvers));

} // namespace
