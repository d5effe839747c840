#pragma once

#include "inner_ksp.hpp"

namespace infgmres::petsc {

// What an infgmres_petsc is: a distributed core problem and solver whose three callbacks are
// MatMult, KSPSolve and MPI_Allreduce. Every method is collective, and throws on all ranks or none.
class Sweep {
public:
  enum class Role { system, preconditioner };

  Sweep(MPI_Comm comm, Ranks ranks, PetscInt rows);

  void define_function(const char *name, infgmres_function_callback function, void *context);
  void add_term(Role role, const char *coefficient, Mat matrix);
  void set_rhs(PetscInt columns, const Vec *b);
  void add_rhs_term(const char *coefficient, PetscInt columns, const Vec *b);
  void set_outputs(PetscInt count, const Vec *c);

  // These return a warning or success.
  Failure solve();
  Failure iterate(int64_t steps);
  Failure evaluate(PetscScalar mu, const Vec *x, double *residual) const;
  Failure outputs(PetscScalar mu, PetscScalar *values) const;
  Failure error(PetscScalar mu, double *of_x, double *of_outputs) const;

  infgmres_solver *solver();
  [[nodiscard]] KSP ksp() const { return inner_.ksp(); }
  [[nodiscard]] const Ranks &ranks() const { return ranks_; }

private:
  struct Function {
    std::string name;
    infgmres_function_callback callback;
    void *context;
  };

  CoreProblem blank_problem();
  template <class Change> void rehearse(const Change &change);
  template <class Call> Failure run(const Call &call);
  template <class Call> Failure read_solution(PetscScalar mu, const Call &call) const;
  void check_matrix(Mat matrix) const;
  void check_vectors(const char *name, PetscInt count, const Vec *vectors) const;
  std::vector<PetscScalar> local_entries(const char *name, PetscInt count,
                                         const Vec *vectors) const;

  Ranks ranks_;
  int64_t rows_, first_row_, all_rows_;
  std::vector<Function> functions_;
  HeldFailure held_;
  Terms a_, p_;
  InnerKsp inner_;
  CoreSolver solver_;
};

} // namespace infgmres::petsc
