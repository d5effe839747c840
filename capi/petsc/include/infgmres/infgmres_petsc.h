/* infgmres on PETSc and MPI: terms are Mat, vectors are Vec, and the inner solver is a KSP.
 *
 * Calls.     Every function but last_error is collective, and returns the same status of
 *            infgmres.h on all ranks, also when only one has a bad argument. The handle itself
 *            must be valid on all. A refused call leaves it as it was.
 * Errors.    PETSc's errors become statuses, whichever error handler is installed, and
 *            infgmres_petsc_last_error() explains them.
 * Ownership. Strings and input vectors are copied. A Mat is referenced: it may be destroyed at
 *            once, but must not change after the first run.
 * Linking.   libinfgmres_petsc goes with a real PETSc, and libinfgmres_petsc_complex with a
 *            complex one.
 */
#ifndef INFGMRES_INFGMRES_PETSC_H
#define INFGMRES_INFGMRES_PETSC_H

#include <infgmres/infgmres.h>
#include <petscksp.h>

#if !defined(PETSC_USE_REAL_DOUBLE)
#error "infgmres needs a PETSc in double precision"
#endif

/* The wrong one of the two libraries then fails to link. */
#if defined(PETSC_USE_COMPLEX)
#define infgmres_petsc_create infgmres_petsc_create_complex
#endif

#ifdef __cplusplus
extern "C" {
#endif

/* A distributed problem, its solver and its KSP. */
typedef struct infgmres_petsc infgmres_petsc;

/* A problem of which this rank holds local_rows >= 0 rows, as it does of every Mat and Vec. */
INFGMRES_API int infgmres_petsc_create(MPI_Comm comm, PetscInt local_rows, infgmres_petsc **sweep);

/* ---- The problem. It is fixed by the first call of get_solver, set_outputs or a run. ---- */

/* Lets later coefficients call name(...), as infgmres_problem_define_function does. */
INFGMRES_API int infgmres_petsc_define_function(infgmres_petsc *sweep, const char *name,
                                                infgmres_function_callback function, void *context);

/* Like the infgmres_problem_* calls of these names, with their flags, whatever PetscScalar is. */
INFGMRES_API int infgmres_petsc_define_value_function(infgmres_petsc *sweep, const char *name,
                                                      infgmres_value_callback function,
                                                      void *context);
INFGMRES_API int infgmres_petsc_define_constant(infgmres_petsc *sweep, const char *name,
                                                const double *value, int flags);
INFGMRES_API int infgmres_petsc_define_table(infgmres_petsc *sweep, const char *name, int64_t count,
                                             const double *points, const double *values,
                                             const char *interpolation, int flags);

/* Adds coefficient(mu) matrix to A(mu). Any Mat with MatMult will do. The coefficient may be
 * complex with a real PETSc too. The option adjoint needs MatMultTranspose, unless the Mat is
 * marked as symmetric. */
INFGMRES_API int infgmres_petsc_add_term(infgmres_petsc *sweep, const char *coefficient,
                                         Mat matrix);

/* Adds coefficient(mu) matrix to P(mu). With such terms, the preconditioner at a center sigma is
 * built from P(sigma) instead of A(sigma). */
INFGMRES_API int infgmres_petsc_add_preconditioner_term(infgmres_petsc *sweep,
                                                        const char *coefficient, Mat matrix);

/* Replaces the right-hand side by the vectors b[0..columns). */
INFGMRES_API int infgmres_petsc_set_rhs(infgmres_petsc *sweep, PetscInt columns, const Vec *b);

/* Adds coefficient(mu) b to the right-hand side, whose column count it shares. */
INFGMRES_API int infgmres_petsc_add_rhs_term(infgmres_petsc *sweep, const char *coefficient,
                                             PetscInt columns, const Vec *b);

/* ---- The run ---- */

/* The solver, for the options, targets, counters, history and solutions of infgmres.h. Give it the
 * same settings on all ranks. It belongs to the sweep: do not destroy it. */
INFGMRES_API int infgmres_petsc_get_solver(infgmres_petsc *sweep, infgmres_solver **solver);

/* The inner solver, with the options prefix "infgmres_". It belongs to the sweep, which sets its
 * operators and its relative tolerance, and calls KSPSetFromOptions before the first solve. */
INFGMRES_API int infgmres_petsc_get_ksp(infgmres_petsc *sweep, KSP *ksp);

/* Declares the outputs c[i]^T x for i < count, without conjugation: solve then meets
 * error_tolerance in each of them too. count = 0 removes them. */
INFGMRES_API int infgmres_petsc_set_outputs(infgmres_petsc *sweep, PetscInt count, const Vec *c);

/* Gives a constant a new value for the next run. Use it in place of
 * infgmres_solver_define_constant, of which the KSP would not hear. Flags: COMPLEX. */
INFGMRES_API int infgmres_petsc_change_constant(infgmres_petsc *sweep, const char *name,
                                                const double *value, int flags);

/* infgmres_solver_solve and infgmres_solver_iterate, with PETSc's reasons in their messages. */
INFGMRES_API int infgmres_petsc_solve(infgmres_petsc *sweep);
INFGMRES_API int infgmres_petsc_iterate(infgmres_petsc *sweep, int64_t steps);

/* Writes x~(mu) to x and its relative residual to residual, one entry of each for every column of
 * the right-hand side. Either may be NULL. Warns whenever a residual or an error estimate is above
 * its tolerance. */
INFGMRES_API int infgmres_petsc_evaluate(const infgmres_petsc *sweep, PetscScalar mu, const Vec *x,
                                         double *residual);

/* Writes the declared outputs at mu, count x columns of them, on every rank. Warns like evaluate.
 */
INFGMRES_API int infgmres_petsc_outputs(const infgmres_petsc *sweep, PetscScalar mu,
                                        PetscScalar *outputs);

/* Like evaluate and outputs, with the real and the imaginary parts apart, as a real PETSc needs
 * them for a damped problem. Only residual may be NULL. */
INFGMRES_API int infgmres_petsc_evaluate_parts(const infgmres_petsc *sweep, PetscScalar mu,
                                               const Vec *real, const Vec *imag, double *residual);
INFGMRES_API int infgmres_petsc_outputs_parts(const infgmres_petsc *sweep, PetscScalar mu,
                                              double *real, double *imag);

/* Writes estimates of relative errors on every rank, as infgmres_solution_error does: one for each
 * column of x~(mu) to error, and count x columns to output_error. Either may be NULL. */
INFGMRES_API int infgmres_petsc_error(const infgmres_petsc *sweep, PetscScalar mu, double *error,
                                      double *output_error);

/* Call it before PetscFinalize. NULL is allowed. A solution that was taken from the solver stays
 * valid. To project or select from it, the communicator must not have been freed. */
INFGMRES_API void infgmres_petsc_destroy(infgmres_petsc *sweep);

/* ---- Files. All ranks give one name, on a file system that they share. ---- */

/* Saves each rank's rows. When it returns, the name opens on any number of ranks, and by
 * infgmres_solution_load. */
INFGMRES_API int infgmres_petsc_save(MPI_Comm comm, const infgmres_solution *solution,
                                     const char *path);

/* A new solution with this rank's local_rows rows, or an even share with PETSC_DECIDE. One of
 * outputs is whole on every rank. Each rank reads all rows first. functions is NULL, or as in
 * infgmres_solution_load_with_functions. */
INFGMRES_API int infgmres_petsc_load(MPI_Comm comm, PetscInt local_rows, const char *path,
                                     const infgmres_problem *functions,
                                     infgmres_solution **solution);

/* The message of this thread's latest warning or error from a function of this header, or "". */
INFGMRES_API const char *infgmres_petsc_last_error(void);

#ifdef __cplusplus
}
#endif

#endif
