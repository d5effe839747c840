/* Solves (K - mu^2 I) x = 1 for mu in [0, 3], where K is -d^2/dt^2 on (0, 1) by differences. */
#include <infgmres/infgmres_petsc.h>

#define CHECK(call) PetscCheck((call) == 0, comm, PETSC_ERR_LIB, "%s", infgmres_petsc_last_error())

int main(int argc, char **argv) {
  PetscCall(PetscInitialize(&argc, &argv, NULL, NULL));
  MPI_Comm comm = PETSC_COMM_WORLD;
  const PetscInt n = 199;
  const PetscReal c = (n + 1.0) * (n + 1.0);
  PetscInt first, end;
  Mat stiffness, identity;
  Vec b, x;
  PetscCall(MatCreateAIJ(comm, PETSC_DECIDE, PETSC_DECIDE, n, n, 3, NULL, 2, NULL, &stiffness));
  PetscCall(MatGetOwnershipRange(stiffness, &first, &end));
  for (PetscInt i = first; i < end; ++i) {
    const PetscInt columns[] = {i - 1, i, i + 1 < n ? i + 1 : -1}; /* PETSc skips a -1 */
    const PetscScalar values[] = {-c, 2 * c, -c};
    PetscCall(MatSetValues(stiffness, 1, &i, 3, columns, values, INSERT_VALUES));
  }
  PetscCall(MatAssemblyBegin(stiffness, MAT_FINAL_ASSEMBLY));
  PetscCall(MatAssemblyEnd(stiffness, MAT_FINAL_ASSEMBLY));
  PetscCall(MatCreateConstantDiagonal(comm, end - first, end - first, n, n, 1, &identity));
  PetscCall(MatCreateVecs(stiffness, &x, &b));
  PetscCall(VecSet(b, 1));

  infgmres_petsc *sweep;
  infgmres_solver *solver;
  const double band[] = {0, 3};
  CHECK(infgmres_petsc_create(comm, end - first, &sweep));
  CHECK(infgmres_petsc_add_term(sweep, "1", stiffness));
  CHECK(infgmres_petsc_add_term(sweep, "-mu^2", identity));
  CHECK(infgmres_petsc_set_rhs(sweep, 1, &b));
  CHECK(infgmres_petsc_get_solver(sweep, &solver));
  PetscCheck(infgmres_solver_set_interval(solver, band, 0) == 0, comm, PETSC_ERR_LIB, "%s",
             infgmres_last_error());
  CHECK(infgmres_petsc_solve(sweep));

  for (int mu = 1; mu <= 3; ++mu) {
    PetscReal peak;
    CHECK(infgmres_petsc_evaluate(sweep, mu, &x, NULL));
    PetscCall(VecNorm(x, NORM_INFINITY, &peak));
    PetscCall(PetscPrintf(comm, "mu = %d: max |x| = %.3f\n", mu, peak));
  }

  infgmres_petsc_destroy(sweep);
  PetscCall(MatDestroy(&stiffness));
  PetscCall(MatDestroy(&identity));
  PetscCall(VecDestroy(&b));
  PetscCall(VecDestroy(&x));
  return PetscFinalize();
}
