#pragma once

#include "combination.hpp"

#include <complex>

namespace infgmres::petsc {

// Solves with A(sigma) by a KSP, whose preconditioner is built from P(sigma) if that has terms.
class InnerKsp {
public:
  // Failures of the callback go to `held`.
  InnerKsp(MPI_Comm comm, const Ranks &ranks, const Terms &a, const Terms &p, HeldFailure &held);

  // An infgmres_inner_callback, whose context is an InnerKsp.
  static int solve(void *context, const double *sigma, double tolerance, const double *rhs,
                   double *x, int64_t *iterations, int flags) noexcept;

  [[nodiscard]] KSP ksp() const { return ksp_; }

  // Makes the next solve start from a new set-up, as it must after an error.
  void forget_center() { center_.reset(); }

  // How the latest solve ended, for messages.
  [[nodiscard]] std::string verdict() const;

private:
  using Center = std::complex<double>;

  std::unique_ptr<Combination> combine(const Terms &terms);
  [[nodiscard]] Combination &preconditioning() const { return p_sum_ ? *p_sum_ : *a_sum_; }
  void move_to(Center center);
  void read_options();
  [[nodiscard]] bool wants_positive_diagonal() const;
  int64_t run(double tolerance, const PetscScalar *rhs, PetscScalar *x);

  const Ranks &ranks_;
  const Terms &a_, &p_;
  HeldFailure &held_;
  HeldFailure shell_failure_;
  std::unique_ptr<Combination> a_sum_, p_sum_;
  Owned<Vec> rhs_, x_, signs_;
  Owned<KSP> ksp_;
  std::optional<Center> center_; // where the KSP is set up
  bool options_read_ = false;
  bool signs_wanted_ = false, signed_ = false;
  bool set_up_failed_ = false;
};

} // namespace infgmres::petsc
