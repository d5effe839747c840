#include "inner_ksp.hpp"

#include "row_signs.hpp"

#include <algorithm>

namespace infgmres::petsc {
namespace {

constexpr const char *prefix = "infgmres_";
constexpr PetscInt most_iterations = 1000;
// The dynamic tolerance can pass 1, where a KSP would return zero without a step.
constexpr double loosest_tolerance = 0.5;

std::vector<PetscScalar> coefficients_at(std::complex<double> center, const Terms &terms,
                                         const char *name) {
  std::vector<std::complex<double>> values(terms.list.size());
  const Failure warning = check_core(
      infgmres_problem_coefficients(terms.problem.get(), 1, reinterpret_cast<double *>(&center),
                                    reinterpret_cast<double *>(values.data()), INFGMRES_COMPLEX));
  if (warning.status != INFGMRES_OK) {
    fail(INFGMRES_ERROR_COEFFICIENT, "in ", name, "(mu), ", warning.message.data());
  }
  std::vector<PetscScalar> f;
  for (const std::complex<double> &value : values) {
    if (!complex_petsc && value.imag() != 0) {
      fail_for_real_petsc(name, "(mu) is complex at the center ", center);
    }
    // The real part comes first, so this is right for both kinds of PetscScalar.
    f.push_back(*reinterpret_cast<const PetscScalar *>(&value));
  }
  return f;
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

int InnerKsp::solve(void *context, const double *sigma, double tolerance, const double *rhs,
                    double *x, int64_t *iterations, int /*flags*/) noexcept {
  InnerKsp &self = *static_cast<InnerKsp *>(context);
  return self.held_.attempt([&] {
    self.shell_failure_.forget();
    const Center center(sigma[0], sigma[1]);
    if (self.center_ != center || self.signs_wanted_ != self.wants_positive_diagonal()) {
      self.move_to(center);
    }
    *iterations = self.run(tolerance, reinterpret_cast<const PetscScalar *>(rhs),
                           reinterpret_cast<PetscScalar *>(x));
  });
}

std::unique_ptr<Combination> InnerKsp::combine(const Terms &terms) {
  if (terms.list.empty()) {
    return nullptr;
  }
  std::unique_ptr<Combination> sum;
  if (std::ranges::all_of(terms.list, &Term::assembled)) {
    sum = make_assembled_sum(terms, ranks_);
  } else {
    ranks_.together([&] { sum = make_shell_sum(terms, shell_failure_); });
  }
  return sum;
}

// The ranks agree after each stage, so that none enters the next one alone.
void InnerKsp::move_to(Center center) {
  center_.reset();
  std::vector<PetscScalar> f, g;
  ranks_.together([&] {
    f = coefficients_at(center, a_, "A");
    g = coefficients_at(center, p_, "P");
  });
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
  signs_wanted_ = wants_positive_diagonal();
  signed_ = signs_wanted_ && preconditioning().assembled() &&
            choose_row_signs(preconditioning().matrix(), ranks_, signs_);
  for (Combination *sum : {a_sum_.get(), p_sum_.get()}) {
    if (signed_ && sum != nullptr) {
      sum->set_signs(signs_);
    }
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

void InnerKsp::read_options() {
  check(KSPSetFromOptions(ksp_));
  // Some methods, such as MINRES, cannot measure the unpreconditioned residual.
  KSPNormType norm = KSP_NORM_DEFAULT;
  if (!has_option("-ksp_norm_type") && KSPGetNormType(ksp_, &norm) != 0) {
    check(KSPSetNormType(ksp_, KSP_NORM_DEFAULT));
  }
}

// A preconditioner with knowledge of its own, such as a shell, expects the user's signs.
bool InnerKsp::wants_positive_diagonal() const {
  const bool algebraic =
      has_type(preconditioner_of(ksp_), {PCGAMG, PCHYPRE, PCML, PCCHOLESKY, PCICC, PCJACOBI, PCSOR,
                                         PCBJACOBI, PCASM, PCNONE});
  PetscBool wanted = algebraic ? PETSC_TRUE : PETSC_FALSE;
  check(PetscOptionsGetBool(nullptr, prefix, "-positive_diagonal", &wanted, nullptr));
  return wanted;
}

// After a breakdown x stays zero. The core then sees no convergence, and tries another center.
int64_t InnerKsp::run(double tolerance, const PetscScalar *rhs, PetscScalar *x) {
  if (set_up_failed_) {
    return 0;
  }
  {
    const WriteEntries entries(rhs_);
    std::copy_n(rhs, entries.end() - entries.begin(), entries.begin());
  }
  if (signed_) {
    check(VecPointwiseMult(rhs_, rhs_, signs_));
  }
  check(VecSet(x_, 0));
  PetscReal absolute = 0, divergence = 0;
  PetscInt iterations = 0;
  check(KSPGetTolerances(ksp_, nullptr, &absolute, &divergence, &iterations));
  check(KSPSetTolerances(ksp_, std::min(tolerance, loosest_tolerance), absolute, divergence,
                         iterations));
  const PetscErrorCode code = KSPSolve(ksp_, rhs_, x_);
  shell_failure_.release();
  check(code);

  const ReadEntries result(x_);
  if (std::ranges::none_of(result, [](PetscScalar v) { return PetscIsInfOrNanScalar(v); })) {
    std::ranges::copy(result, x);
  }
  check(KSPGetIterationNumber(ksp_, &iterations));
  return iterations;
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
