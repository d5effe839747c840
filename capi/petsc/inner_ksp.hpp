#pragma once

#include "combination.hpp"

namespace infgmres::petsc {

// Solves with A(sigma) by a KSP, whose preconditioner is built from P(sigma) if that has terms.
class InnerKsp {
public:
  // Failures of the callbacks go to `held`.
  InnerKsp(MPI_Comm comm, const Ranks &ranks, const Terms &a, const Terms &p, HeldFailure &held);
  InnerKsp(const InnerKsp &) = delete;
  InnerKsp &operator=(const InnerKsp &) = delete;
  // The user may hold on to the KSP, but its shells end here.
  ~InnerKsp() { static_cast<void>(KSPReset(ksp_)); }

  // Makes it the inner solver, for A and for its transpose.
  void serve(infgmres_solver *solver);

  [[nodiscard]] KSP ksp() const { return ksp_; }

  // Makes the next solve start from a new set-up, as it must after an error.
  void forget_center() { center_.reset(); }

  // How the latest solve ended, for messages.
  [[nodiscard]] std::string verdict() const;

private:
  // What a callback is asked. The arrays are the core's.
  struct Task {
    Complex center;
    double tolerance;
    int64_t columns;
    const double *rhs;
    double *x;
    bool complex, transposed;
  };

  // How the preconditioner wants its matrices.
  struct Form {
    bool positive_diagonal = false;
    bool conjugated = false; // a real form with its odd rows negated keeps the symmetry of A
    bool transposed = false; // for a transposed solve, if it has none of its own
    bool operator==(const Form &) const = default;
  };

  // An infgmres_inner_callback, whose context is an InnerKsp.
  template <bool transposed>
  static int solve_one(void *context, const double *sigma, double tolerance, const double *rhs,
                       double *x, int64_t *iterations, int flags) noexcept;
  // An infgmres_block_callback.
  static int solve_block(void *context, const double *sigma, double tolerance, int64_t columns,
                         const double *rhs, double *x, int64_t *iterations, int flags) noexcept;
  int solve(Task task, int64_t *iterations) noexcept;

  std::unique_ptr<Combination> combine(const Terms &terms);
  [[nodiscard]] Combination &preconditioning() const { return p_sum_ ? *p_sum_ : *a_sum_; }
  void move_to(Complex center, bool transposed);
  void check_takes_real_form(Complex center) const;
  void forget_size();
  void read_options();
  [[nodiscard]] Form wanted_form(bool transposed) const;
  void sign_rows();
  void give_transposes();

  int64_t run(const Task &task);
  [[nodiscard]] bool solves_blocks() const;
  int64_t run_column(const Task &task, int64_t column);
  int64_t run_block(const Task &task);
  int64_t conclude(PetscErrorCode code);
  void load(const Task &task, int64_t column, PetscScalar *rhs) const;
  void unload(const Task &task, int64_t column, const PetscScalar *x) const;
  [[nodiscard]] PetscScalar conjugation(int64_t row) const {
    return parts_ == 2 && row % 2 == 1 ? -1 : 1;
  }

  const Ranks &ranks_;
  const Terms &a_, &p_;
  HeldFailure &held_;
  HeldFailure shell_failure_;
  std::unique_ptr<Combination> a_sum_, p_sum_;
  Owned<Vec> rhs_, x_, signs_;
  Owned<KSP> ksp_;
  std::optional<Complex> center_; // where the KSP is set up
  bool options_read_ = false;
  PetscInt parts_ = 1; // 2 from the first center on that needs the real form
  Form form_;
  bool set_up_failed_ = false;
};

} // namespace infgmres::petsc
