#pragma once

#include "definitions.hpp"
#include "inner_ksp.hpp"

namespace infgmres::petsc {

// What an infgmres_petsc is: a distributed core problem and solver whose callbacks are
// MatMult, KSPSolve and MPI_Allreduce. Every method is collective, and throws on all ranks or none.
class Sweep {
public:
  enum class Role { system, preconditioner };

  Sweep(MPI_Comm comm, PetscInt rows);

  void define(const std::function<Definition()> &make);
  void change_constant(const char *name, const double *value, int flags);
  void add_term(Role role, const char *coefficient, Mat matrix);
  void set_rhs(PetscInt columns, const Vec *b);
  void add_rhs_term(const char *coefficient, PetscInt columns, const Vec *b);
  void set_outputs(PetscInt count, const Vec *c);

  // These return a warning or success.
  Failure solve();
  Failure iterate(int64_t steps);
  Failure evaluate(PetscScalar mu, const Vec *x, double *residual) const;
  Failure evaluate_parts(PetscScalar mu, const Vec *real, const Vec *imag, double *residual) const;
  Failure outputs(PetscScalar mu, PetscScalar *values) const;
  Failure outputs_parts(PetscScalar mu, double *real, double *imag) const;
  Failure error(PetscScalar mu, double *of_x, double *of_outputs) const;

  infgmres_solver *solver();
  [[nodiscard]] KSP ksp() const { return inner_.ksp(); }
  [[nodiscard]] const Ranks &ranks() const { return ranks_; }

private:
  Definition agreed(const std::function<Definition()> &make) const;
  CoreProblem blank_problem();
  template <class Change> void rehearse(const Change &change);
  template <class Call> Failure run(const Call &call);
  template <class Call> Failure read_solution(PetscScalar mu, const Call &call) const;
  PetscInt check_results(const infgmres_solution *solution, const char *name, const Vec *x) const;
  void check_matrix(Mat matrix) const;
  void check_vectors(const char *name, PetscInt count, const Vec *vectors) const;
  std::vector<PetscScalar> local_entries(const char *name, PetscInt count,
                                         const Vec *vectors) const;

  std::shared_ptr<Ranks> shared_ranks_;
  Ranks &ranks_ = *shared_ranks_;
  int64_t rows_, first_row_, all_rows_;
  std::vector<Definition> definitions_;
  HeldFailure held_;
  Terms a_, p_;
  InnerKsp inner_;
  CoreSolver solver_;
};

} // namespace infgmres::petsc
