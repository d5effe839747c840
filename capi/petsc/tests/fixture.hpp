// Every rank runs every test. The checks are EXPECTs, since a rank that left early would leave the
// others waiting.
#pragma once

#include "distributed_helmholtz.hpp"

#include <gtest/gtest.h>

#define EXPECT_OK(call) EXPECT_EQ(call, INFGMRES_OK) << infgmres_petsc_last_error()
#define EXPECT_STATUS(call, status, text)                                                          \
  EXPECT_EQ(call, status) << infgmres_petsc_last_error();                                          \
  EXPECT_PRED_FORMAT2(testing::IsSubstring, text, infgmres_petsc_last_error())

constexpr double tolerance = 1e-8;
constexpr int scalar_flags = PetscDefined(USE_COMPLEX) ? INFGMRES_COMPLEX : 0;
constexpr const char *gamg = "-infgmres_pc_type gamg";
constexpr const char *mumps =
    "-infgmres_ksp_type preonly -infgmres_pc_type lu -infgmres_pc_factor_mat_solver_type mumps";

inline int world_rank() { return rank_in(PETSC_COMM_WORLD); }
inline int last_rank() { return size_of(PETSC_COMM_WORLD) - 1; }
inline bool is_last_rank() { return world_rank() == last_rank(); }

inline int calls_of(const char *event_name) {
  PetscLogEvent event = 0;
  PetscEventPerfInfo info;
  MUST(PetscLogEventGetId(event_name, &event));
  MUST(PetscLogEventGetPerfInfo(0, event, &info));
  return info.count;
}

// A shell around a matrix. Its product number fail_at, counted from 1, fails after communicating.
class Shell {
public:
  explicit Shell(Mat inner) : inner_(inner) {
    PetscInt rows = 0;
    Mat shell = nullptr;
    MUST(MatGetLocalSize(inner, &rows, nullptr));
    MUST(MatCreateShell(PETSC_COMM_WORLD, rows, rows, PETSC_DETERMINE, PETSC_DETERMINE, this,
                        &shell));
    matrix.reset(shell);
    MUST(MatShellSetOperation(shell, MATOP_MULT, reinterpret_cast<void (*)()>(multiply)));
    MUST(MatShellSetOperation(shell, MATOP_GET_DIAGONAL, reinterpret_cast<void (*)()>(diagonal)));
  }

  void allow_transpose() const {
    MUST(MatShellSetOperation(matrix.get(), MATOP_MULT_TRANSPOSE,
                              reinterpret_cast<void (*)()>(multiply_transposed)));
  }

  Owner<Mat> matrix;
  int products = 0, fail_at = 0;

private:
  static PetscErrorCode multiply(Mat shell, Vec x, Vec y) {
    Shell *self = nullptr;
    PetscCall(MatShellGetContext(shell, &self));
    PetscCall(MatMult(self->inner_, x, y));
    PetscCheck(++self->products != self->fail_at, PETSC_COMM_SELF, PETSC_ERR_USER, "out of order");
    return PetscErrorCode{};
  }
  static PetscErrorCode multiply_transposed(Mat shell, Vec x, Vec y) {
    Shell *self = nullptr;
    PetscCall(MatShellGetContext(shell, &self));
    return MatMultTranspose(self->inner_, x, y);
  }
  static PetscErrorCode diagonal(Mat shell, Vec d) {
    Shell *self = nullptr;
    PetscCall(MatShellGetContext(shell, &self));
    return MatGetDiagonal(self->inner_, d);
  }

  Mat inner_;
};

// The Helmholtz problem in 2D with a sweep that has no terms yet. Of more than two ranks, one has
// no rows unless told otherwise.
class Case {
public:
  explicit Case(int64_t n, int empty_rank = last_rank() >= 2 ? 1 : -1)
      : fem(helmholtz_fem_create(2, n), helmholtz_fem_destroy),
        layout(PETSC_COMM_WORLD, *fem, empty_rank), b_(layout.vector(fem->b)),
        x_(layout.vector(fem->b)) {
    for (int k = 0; k < HELMHOLTZ_TERMS; ++k) {
      owners_[k] = layout.matrix(fem->values[k]);
      terms[k] = owners_[k].get();
    }
    EXPECT_OK(infgmres_petsc_create(PETSC_COMM_WORLD, layout.rows, &sweep));
  }
  Case(const Case &) = delete;
  Case &operator=(const Case &) = delete;
  ~Case() { infgmres_petsc_destroy(sweep); }

  // Adds the terms, last first so that the pattern of their sum has to grow, and b.
  void fill() {
    for (int k = HELMHOLTZ_TERMS - 1; k >= 0; --k) {
      EXPECT_OK(infgmres_petsc_add_term(sweep, fem->coefficients[k], terms[k]));
    }
    EXPECT_OK(infgmres_petsc_set_rhs(sweep, 1, &b));
  }

  void aim() {
    EXPECT_OK(infgmres_petsc_get_solver(sweep, &solver));
    EXPECT_EQ(infgmres_solver_set_targets(solver, targets.size(), targets.data(), 0), 0);
  }

  void prepare() {
    fill();
    aim();
  }

  void precondition_with_first_term() {
    EXPECT_OK(infgmres_petsc_add_preconditioner_term(sweep, "1", owners_[0].get()));
  }

  // x~(mu), after checking its true residual for the terms times `weights`.
  std::vector<PetscScalar> checked_solution(PetscScalar mu) {
    double reported = 0;
    EXPECT_OK(infgmres_petsc_evaluate(sweep, mu, &x, &reported));
    std::vector<PetscScalar> whole = gathered(x);
    Factors f = helmholtz_factors(mu);
    std::ranges::transform(f, weights, f.begin(), std::multiplies());
    const double residual = true_residual(*fem, f, whole.data(), gathered(b).data());
    EXPECT_LE(residual, tolerance) << "mu = " << mu;
    EXPECT_NEAR(reported, residual, 0.25 * residual + 1e-12) << "mu = " << mu;
    return whole;
  }

  void expect_solves() {
    EXPECT_OK(infgmres_petsc_solve(sweep));
    for (const double mu : targets) {
      checked_solution(mu);
    }
  }

  [[nodiscard]] int64_t counter(const char *name) const {
    int64_t value = -1;
    EXPECT_EQ(infgmres_solver_get_int(solver, name, &value), 0);
    return value;
  }

  [[nodiscard]] KSP ksp() const {
    KSP result = nullptr;
    EXPECT_OK(infgmres_petsc_get_ksp(sweep, &result));
    return result;
  }

  [[nodiscard]] PC pc() const {
    PC result = nullptr;
    MUST(KSPGetPC(ksp(), &result));
    return result;
  }

  Destroyer<helmholtz_fem> fem;
  DistributedHelmholtz layout;

private:
  std::array<Owner<Mat>, HELMHOLTZ_TERMS> owners_;
  Owner<Vec> b_, x_;

public:
  std::array<Mat, HELMHOLTZ_TERMS> terms{};
  Factors weights{1.0, 1.0, 1.0, 1.0, 1.0};
  Vec b = b_.get(), x = x_.get();
  std::vector<double> targets = evenly_spaced(2.5, 26);
  infgmres_petsc *sweep = nullptr;
  infgmres_solver *solver = nullptr;
};
