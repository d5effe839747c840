#include "inner_ksp.hpp"

#include "row_signs.hpp"

#include <algorithm>

namespace infgmres::petsc {
namespace {

constexpr const char *prefix = "infgmres_";
constexpr PetscInt most_iterations = 1000;
// The dynamic tolerance can pass 1, where a KSP would return zero without a step.
constexpr double loosest_tolerance = 0.5;

std::vector<Complex> coefficients_at(Complex center, const Terms &terms, const char *name) {
  std::vector<Complex> values(terms.list.size());
  const Failure warning = check_core(
      infgmres_problem_coefficients(terms.problem.get(), 1, reinterpret_cast<double *>(&center),
                                    reinterpret_cast<double *>(values.data()), INFGMRES_COMPLEX));
  if (warning.status != INFGMRES_OK) {
    fail(INFGMRES_ERROR_COEFFICIENT, "in ", name, "(mu), ", warning.message.data());
  }
  return values;
}

bool needs_real_form(const std::vector<Complex> &f) {
  return !complex_petsc && std::ranges::any_of(f, [](Complex value) { return value.imag() != 0; });
}

bool has_option(const char *name) {
  PetscBool given = PETSC_FALSE;
  check(PetscOptionsHasName(nullptr, prefix, name, &given));
  return given;
}

PC preconditioner_of(KSP ksp) {
  PC pc = nullptr;
  check(KSPGetPC(ksp, &pc));
  return pc;
}

} // namespace

InnerKsp::InnerKsp(MPI_Comm comm, const Ranks &ranks, const Terms &a, const Terms &p,
                   HeldFailure &held)
    : ranks_(ranks), a_(a), p_(p), held_(held) {
  check(KSPCreate(comm, ksp_.put()));
  check(KSPSetOptionsPrefix(ksp_, prefix));
  check(KSPSetNormType(ksp_, KSP_NORM_UNPRECONDITIONED));
  check(KSPSetTolerances(ksp_, PETSC_DEFAULT, PETSC_DEFAULT, PETSC_DEFAULT, most_iterations));
}

void InnerKsp::serve(infgmres_solver *solver) {
  check_core(infgmres_solver_set_inner_callback(solver, solve_one<false>, this));
  check_core(infgmres_solver_set_block_callback(solver, solve_block, this));
  check_core(infgmres_solver_set_transposed_inner_callback(solver, solve_one<true>, this));
}

template <bool transposed>
int InnerKsp::solve_one(void *context, const double *sigma, double tolerance, const double *rhs,
                        double *x, int64_t *iterations, int flags) noexcept {
  return static_cast<InnerKsp *>(context)->solve(
      {{sigma[0], sigma[1]}, tolerance, 1, rhs, x, flags != 0, transposed}, iterations);
}

int InnerKsp::solve_block(void *context, const double *sigma, double tolerance, int64_t columns,
                          const double *rhs, double *x, int64_t *iterations, int flags) noexcept {
  return static_cast<InnerKsp *>(context)->solve(
      {{sigma[0], sigma[1]}, tolerance, columns, rhs, x, flags != 0, false}, iterations);
}

int InnerKsp::solve(Task task, int64_t *iterations) noexcept {
  return held_.attempt([&] {
    task.transposed = task.transposed && !std::ranges::all_of(a_.list, &Term::known_symmetric);
    shell_failure_.forget();
    if (center_ != task.center || form_ != wanted_form(task.transposed)) {
      move_to(task.center, task.transposed);
    }
    // After a breakdown x stays zero. The core then sees no convergence, and tries another center.
    *iterations = set_up_failed_ ? 0 : run(task);
  });
}

std::unique_ptr<Combination> InnerKsp::combine(const Terms &terms) {
  if (terms.list.empty()) {
    return nullptr;
  }
  std::unique_ptr<Combination> sum;
  if (std::ranges::all_of(terms.list, &Term::assembled)) {
    sum = make_assembled_sum(terms, ranks_);
    if (parts_ == 2) {
      ranks_.together([&] { sum = make_real_form(std::move(sum)); });
    }
  } else {
    ranks_.together([&] { sum = make_shell_sum(terms, parts_, shell_failure_); });
  }
  return sum;
}

// The ranks agree after each stage, so that none enters the next one alone.
void InnerKsp::move_to(Complex center, bool transposed) {
  center_.reset();
  std::vector<Complex> f, g;
  ranks_.together([&] {
    f = coefficients_at(center, a_, "A");
    g = coefficients_at(center, p_, "P");
  });
  if (parts_ == 1 && (needs_real_form(f) || needs_real_form(g))) {
    check_takes_real_form(center);
    if (a_sum_) {
      ranks_.together([&] { forget_size(); });
    }
    a_sum_.reset();
    parts_ = 2;
  }
  // After a breakdown the analysis may be spoiled too, and new matrices make PETSc repeat it.
  if (!a_sum_ || set_up_failed_) {
    p_sum_ = combine(p_);
    a_sum_ = combine(a_);
  }
  ranks_.together([&] {
    // New ones, since a KSP that failed leaves its vectors locked.
    check(MatCreateVecs(a_sum_->matrix(), x_.put(), rhs_.put()));
    check(VecDuplicate(rhs_, signs_.put()));
    a_sum_->set_coefficients(f);
    if (p_sum_) {
      p_sum_->set_coefficients(g);
    }
    check(KSPSetOperators(ksp_, a_sum_->matrix(), preconditioning().matrix()));
  });
  if (!options_read_) {
    ranks_.together([&] { read_options(); });
    options_read_ = true;
  }
  if (parts_ == 2) {
    check_takes_real_form(center);
  }
  form_ = wanted_form(transposed);
  sign_rows();
  if (form_.transposed) {
    ranks_.together([&] { give_transposes(); });
  }
  check(PCSetFailedReason(preconditioner_of(ksp_), PC_NOERROR));
  for (const auto set_up : {KSPSetUp, KSPSetUpOnBlocks}) {
    ranks_.together([&] {
      const PetscErrorCode code = set_up(ksp_);
      shell_failure_.release();
      check(code);
    });
  }
  PCFailedReason reason = PC_NOERROR;
  check(PCGetFailedReason(preconditioner_of(ksp_), &reason));
  set_up_failed_ = ranks_.any(reason != PC_NOERROR);
  center_ = center;
}

// These are given the rows by the user, who knows nothing of the real form.
void InnerKsp::check_takes_real_form(Complex center) const {
  if (has_type(preconditioner_of(ksp_), {PCSHELL, "python", PCMG, PCFIELDSPLIT})) {
    fail(INFGMRES_ERROR_COMPLEX_RESULT, "the matrix is complex at the center ", center,
         ", and a real PETSc solves that at twice the size, which a preconditioner of the type "
         "shell, python, mg or fieldsplit does not expect: choose another, or a complex PETSc");
  }
}

void InnerKsp::forget_size() {
  check(KSPReset(ksp_));
  // GAMG keeps its levels through that.
  if (PC pc = preconditioner_of(ksp_); has_type(pc, {PCGAMG})) {
    check(PCSetType(pc, PCNONE));
    check(PCSetType(pc, PCGAMG));
    options_read_ = false;
  }
}

void InnerKsp::read_options() {
  check(KSPSetFromOptions(ksp_));
  // Some methods, such as MINRES, cannot measure the unpreconditioned residual.
  KSPNormType norm = KSP_NORM_DEFAULT;
  if (!has_option("-ksp_norm_type") && KSPGetNormType(ksp_, &norm) != 0) {
    check(KSPSetNormType(ksp_, KSP_NORM_DEFAULT));
  }
}

// A preconditioner with knowledge of its own, such as a shell, expects the user's signs.
InnerKsp::Form InnerKsp::wanted_form(bool transposed) const {
  const bool algebraic =
      has_type(preconditioner_of(ksp_), {PCGAMG, PCHYPRE, PCML, PCCHOLESKY, PCICC, PCJACOBI, PCSOR,
                                         PCBJACOBI, PCASM, PCNONE});
  PetscBool wanted = algebraic ? PETSC_TRUE : PETSC_FALSE;
  check(PetscOptionsGetBool(nullptr, prefix, "-positive_diagonal", &wanted, nullptr));
  return {wanted == PETSC_TRUE, parts_ == 2 && has_type(preconditioner_of(ksp_), {PCCHOLESKY}),
          transposed && has_type(preconditioner_of(ksp_), {PCHYPRE})};
}

void InnerKsp::sign_rows() {
  check(VecSet(signs_, 1));
  const bool negated = form_.positive_diagonal && preconditioning().assembled() &&
                       choose_row_signs(preconditioning().matrix(), parts_, ranks_, signs_);
  if (form_.conjugated) {
    const WriteEntries signs(signs_);
    for (PetscScalar *pair = signs.begin(); pair != signs.end(); pair += 2) {
      pair[1] = -pair[1];
    }
  }
  for (Combination *sum : {a_sum_.get(), p_sum_.get()}) {
    if ((negated || form_.conjugated) && sum != nullptr) {
      sum->set_signs(signs_);
    }
  }
}

void InnerKsp::give_transposes() {
  const auto transpose_of = [](const Combination &sum) {
    Owned<Mat> transpose;
    check(sum.assembled() ? MatTranspose(sum.matrix(), MAT_INITIAL_MATRIX, transpose.put())
                          : MatCreateTranspose(sum.matrix(), transpose.put()));
    return transpose;
  };
  const Owned<Mat> a = transpose_of(*a_sum_);
  const Owned<Mat> p = p_sum_ ? transpose_of(*p_sum_) : Owned<Mat>::share(a);
  check(KSPSetOperators(ksp_, a, p));
}

int64_t InnerKsp::run(const Task &task) {
  PetscReal absolute = 0, divergence = 0;
  PetscInt iterations = 0;
  check(KSPGetTolerances(ksp_, nullptr, &absolute, &divergence, &iterations));
  check(KSPSetTolerances(ksp_, std::min(task.tolerance, loosest_tolerance), absolute, divergence,
                         iterations));
  if (task.columns > 1 && solves_blocks()) {
    return run_block(task);
  }
  int64_t total = 0;
  for (int64_t column = 0; column < task.columns; ++column) {
    total += run_column(task, column);
  }
  return total;
}

// For other methods KSPMatSolve is a loop, which counts only the iterations of the last column.
bool InnerKsp::solves_blocks() const { return has_type(ksp(), {KSPPREONLY, "hpddm"}); }

int64_t InnerKsp::run_column(const Task &task, int64_t column) {
  load(task, column, WriteEntries(rhs_).begin());
  check(VecSet(x_, 0));
  const bool transposed = task.transposed && !form_.transposed;
  const int64_t iterations = conclude((transposed ? KSPSolveTranspose : KSPSolve)(ksp_, rhs_, x_));
  unload(task, column, ReadEntries(x_).begin());
  return iterations;
}

int64_t InnerKsp::run_block(const Task &task) {
  PetscInt rows = 0, all_rows = 0;
  std::vector<PetscScalar> rhs, x;
  ranks_.together([&] {
    check(VecGetLocalSize(rhs_, &rows));
    check(VecGetSize(rhs_, &all_rows));
    rhs.resize(rows * task.columns + 1); // never NULL, so that a rank without rows acts alike
    x.resize(rhs.size());
  });
  for (int64_t column = 0; column < task.columns; ++column) {
    load(task, column, &rhs[column * rows]);
  }
  const auto as_matrix = [&](std::vector<PetscScalar> &entries) {
    Owned<Mat> matrix;
    check(MatCreateDense(PetscObjectComm(as_object(ksp())), rows, PETSC_DECIDE, all_rows,
                         static_cast<PetscInt>(task.columns), entries.data(), matrix.put()));
    return matrix;
  };
  const Owned<Mat> rhs_matrix = as_matrix(rhs), x_matrix = as_matrix(x);
  const int64_t iterations = conclude(KSPMatSolve(ksp_, rhs_matrix, x_matrix));
  for (int64_t column = 0; column < task.columns; ++column) {
    unload(task, column, &x[column * rows]);
  }
  return iterations * task.columns;
}

// Returns the iterations of the solve that has given that code.
int64_t InnerKsp::conclude(PetscErrorCode code) {
  shell_failure_.release();
  check(code);
  PetscInt iterations = 0;
  check(KSPGetIterationNumber(ksp_, &iterations));
  return iterations;
}

// The KSP holds S A. So it takes S b, or gives S x in a transposed solve. The transpose of a real
// form also conjugates, which is undone on both sides.
void InnerKsp::load(const Task &task, int64_t column, PetscScalar *rhs) const {
  const ReadEntries signs(signs_);
  const int64_t size = signs.end() - signs.begin();
  const int64_t step = parts_ == 2 && !task.complex ? 2 : 1;
  const auto *given = reinterpret_cast<const PetscScalar *>(task.rhs) + column * size / step;
  std::fill_n(rhs, size, 0);
  for (int64_t i = 0; i < size; i += step) {
    rhs[i] = *given++ * (task.transposed ? conjugation(i) : signs.begin()[i]);
  }
}

void InnerKsp::unload(const Task &task, int64_t column, const PetscScalar *x) const {
  const ReadEntries signs(signs_);
  const int64_t size = signs.end() - signs.begin();
  if (std::any_of(x, x + size, [](PetscScalar v) { return PetscIsInfOrNanScalar(v); })) {
    return;
  }
  const int64_t step = parts_ == 2 && !task.complex ? 2 : 1;
  auto *result = reinterpret_cast<PetscScalar *>(task.x) + column * size / step;
  for (int64_t i = 0; i < size; i += step) {
    *result++ = task.transposed ? conjugation(i) * signs.begin()[i] * x[i] : x[i];
  }
}

std::string InnerKsp::verdict() const {
  KSPType method = nullptr;
  PCType preconditioner = nullptr;
  const char *reason = nullptr;
  check(KSPGetType(ksp_, &method));
  check(PCGetType(preconditioner_of(ksp_), &preconditioner));
  check(KSPGetConvergedReasonString(ksp_, &reason));
  if (method == nullptr || preconditioner == nullptr) {
    return "the KSP has not run";
  }
  const std::string name = std::string("the KSP (") + method + " with " + preconditioner + ") ";
  return name + (set_up_failed_ ? "broke down in its set-up, as it does at a zero pivot"
                                : std::string("ended with ") + reason);
}

} // namespace infgmres::petsc
