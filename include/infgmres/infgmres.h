/* infgmres: solves A(mu) x(mu) = b for many mu, with A(mu) = sum_k f_k(mu) C_k.
 *
 * Describe a problem, let a solver build a basis for the target values of mu, take a solution
 * from it, and evaluate that at any mu. Every value comes with its relative residual, and with an
 * estimate of its error.
 *
 * Status.    A function that returns int returns 0 for success, a positive INFGMRES_WARNING_* for
 *            a usable result with a caveat, or a negative INFGMRES_ERROR_*. infgmres_last_error()
 *            explains both. A refused call leaves its handles as they were, and one that should
 *            have made a handle sets it to NULL.
 * Ownership. Arrays and strings are copied or filled during the call and never kept. Each handle
 *            is destroyed once, in any order. A callback and its context stay the caller's, and
 *            must outlive every handle that was given them or was made from such a handle.
 * Threads.   A problem or solver that is being changed belongs to one thread. Calls that take
 *            const handles may run at once, and so may separate solvers. Callbacks run on the
 *            thread that made the call.
 * Arrays.    Dense arrays are column-major. Complex numbers are (real, imaginary) pairs.
 */
#ifndef INFGMRES_INFGMRES_H
#define INFGMRES_INFGMRES_H

#include <stdint.h>

#define INFGMRES_VERSION_MAJOR 1
#define INFGMRES_VERSION_MINOR 3
#define INFGMRES_VERSION_PATCH 0

#if defined(_WIN32) && defined(infgmres_EXPORTS)
#define INFGMRES_API __declspec(dllexport)
#elif defined(__GNUC__) && !defined(_WIN32)
#define INFGMRES_API __attribute__((visibility("default")))
#else
#define INFGMRES_API
#endif

#ifdef __cplusplus
extern "C" {
#endif

/* A(mu) and b. Copies what it is given. */
typedef struct infgmres_problem infgmres_problem;
/* A resumable run. Keeps what it needs of the problem alive. */
typedef struct infgmres_solver infgmres_solver;
/* x~(mu). Immutable and thread-safe; outlives the problem and the solver, whose basis it shares. */
typedef struct infgmres_solution infgmres_solution;
/* x~(mu) for all values of some parameters. Immutable and thread-safe; outlives the solver. */
typedef struct infgmres_family infgmres_family;
/* The resonances of a solution. Immutable; outlives the solution, whose basis it shares. */
typedef struct infgmres_modes infgmres_modes;
/* x~^H Q x~ as a function of mu. Immutable; outlives the solution, and holds nothing of size n. */
typedef struct infgmres_quadratic infgmres_quadratic;
/* A model in time of a solution's outputs. Immutable; outlives the solution. */
typedef struct infgmres_state_space infgmres_state_space;

/* Flags, combined with |. A call refuses those that it does not list. */
enum {
  INFGMRES_COMPLEX = 1, /* every double array of this call is complex, residuals and norms aside */
  INFGMRES_CSC = 2,     /* compressed columns instead of compressed rows */
  INFGMRES_ONE_BASED = 4,  /* offsets and indices count from 1 */
  INFGMRES_REAL_MU = 32,   /* beside COMPLEX, in any call that takes mu: mu is real all the same */
  INFGMRES_SYMMETRIC = 8,  /* one triangle, either one, of a matrix with C = C^T */
  INFGMRES_HERMITIAN = 16, /* one triangle, either one, of a matrix with C = C^H */
  INFGMRES_HOLD_ENDS = 64  /* outside its range, a table keeps its first or last value */
};

/* Statuses. */
enum {
  INFGMRES_OK = 0,

  INFGMRES_WARNING_RESIDUAL = 1,        /* a residual is above the tolerance */
  INFGMRES_WARNING_MAX_STEPS = 2,       /* solve stopped at max_steps */
  INFGMRES_WARNING_ROUNDING_FLOOR = 3,  /* rounding errors keep a target above the tolerance */
  INFGMRES_WARNING_MAX_MEMORY = 4,      /* solve stopped at max_memory */
  INFGMRES_WARNING_SINGULAR_TARGET = 5, /* A(mu) is singular at a target */
  INFGMRES_WARNING_COEFFICIENT = 6,     /* a coefficient is not finite at some mu; x is NaN there */
  INFGMRES_WARNING_STOPPED = 7,         /* the progress callback stopped the run */
  INFGMRES_WARNING_INNER_TOLERANCE = 8, /* iterate: an inner solve missed its bound */
  INFGMRES_WARNING_ACCURACY = 9, /* an error estimate is above error_tolerance, or there is none */
  INFGMRES_WARNING_MISFIT = 10,  /* a black box is not matched well enough at some mu */
  INFGMRES_WARNING_WIDE_RANGE = 11, /* the ranges of the parameters need too large a basis */

  INFGMRES_ERROR_ARGUMENT = -1,       /* a NULL, size, index, flag or number that cannot be right */
  INFGMRES_ERROR_EXPRESSION = -2,     /* a coefficient does not parse */
  INFGMRES_ERROR_OPTION = -3,         /* an unknown name, or a value that does not fit */
  INFGMRES_ERROR_STATE = -4,          /* a call out of order */
  INFGMRES_ERROR_COMPLEX_RESULT = -5, /* the result is complex: pass INFGMRES_COMPLEX */
  INFGMRES_ERROR_COEFFICIENT = -6,    /* no Taylor series at the center, or mu outside a table */
  INFGMRES_ERROR_CALLBACK = -7,       /* a callback failed, or returned NaN or Inf */
  INFGMRES_ERROR_SINGULAR = -8,       /* A is singular at every center that was tried */
  INFGMRES_ERROR_INNER_SOLVER = -9,   /* the inner solver does not apply or does not converge */
  INFGMRES_ERROR_OUT_OF_MEMORY = -10, /* an allocation failed */
  INFGMRES_ERROR_FILE = -11,          /* a file cannot be read or written */
  INFGMRES_ERROR_FORMAT = -12,        /* a file is no solution, is damaged, or is too new */
  INFGMRES_ERROR_LIMIT = -13,         /* past a documented limit */
  INFGMRES_ERROR_INTERNAL = -14,      /* a defect in the library */
  INFGMRES_ERROR_PARAMETER = -15,     /* a parameter is unknown, given twice, or has no value */
  INFGMRES_ERROR_OUT_OF_RANGE = -16   /* a parameter's value is outside its range */
};

/* Values of the history "inner_solver". */
enum {
  INFGMRES_INNER_NONE = 0, /* the right-hand side of the step was zero */
  INFGMRES_INNER_LU = 1,
  INFGMRES_INNER_CHOLESKY = 2,
  INFGMRES_INNER_BICGSTAB = 3,
  INFGMRES_INNER_AMG = 4,
  INFGMRES_INNER_CALLBACK = 5,
  INFGMRES_INNER_IDENTITY = 6,
  INFGMRES_INNER_LDLT = 7
};

/* Values of the history "step_kind". */
enum {
  INFGMRES_STEP_ARNOLDI = 1,
  INFGMRES_STEP_RESIDUAL = 2,
  INFGMRES_STEP_CHECK = 3, /* for the error estimate */
  INFGMRES_STEP_DIRECT = 4
};

/* ---- Callbacks. Each returns 0 for success and must not unwind through the library. ---- */

/* Writes the order + 1 complex numbers f^(j)(z) scale^j / j!, j = 0..order: the Taylor series of
 * f(z + scale t) in t. z is one complex number and scale is positive. */
typedef int (*infgmres_function_callback)(void *context, const double *z, double scale,
                                          int64_t order, double *coefficients);

/* Writes the complex number f(z), for the complex number z. The library also probes near the points
 * that it needs, along the line on which z moves, and forgives a failure or NaN there. */
typedef int (*infgmres_value_callback)(void *context, const double *z, double *value);

/* y = C x. Both hold n numbers, complex exactly if the term was added with INFGMRES_COMPLEX. */
typedef int (*infgmres_operator_callback)(void *context, const double *x, double *y);

/* Adds A(mu), b(mu) or both to sample, an empty problem of the same size, by calls such as
 * infgmres_problem_add_term(sample, "1", ...) and infgmres_problem_set_rhs(sample, ...). mu is one
 * complex number. The pattern may change with mu. sample belongs to the library, and ends with the
 * call; if it refuses a matrix or a right-hand side, that counts as a failure of the callback. */
typedef int (*infgmres_assembly_callback)(void *context, const double *mu,
                                          infgmres_problem *sample);

/* Finds x with |rhs - A(sigma) x| <= tolerance |rhs|; the library checks what was reached. sigma is
 * one complex number, and changes only when the center does. flags is INFGMRES_COMPLEX if A(sigma)
 * is complex, and then rhs and x are too; otherwise it is 0. x and *iterations arrive as zero, and
 * setting *iterations is optional. */
typedef int (*infgmres_inner_callback)(void *context, const double *sigma, double tolerance,
                                       const double *rhs, double *x, int64_t *iterations,
                                       int flags);

/* The same for several vectors at once: rhs and x are n x columns. */
typedef int (*infgmres_block_callback)(void *context, const double *sigma, double tolerance,
                                       int64_t columns, const double *rhs, double *x,
                                       int64_t *iterations, int flags);

/* Called after each step with the step count and the largest residual among the watched targets.
 * The counters "targets_done" and "progress" say how far solve has come. A nonzero return stops the
 * run, which can be resumed. It may make the calls that take a const solver, and must not change or
 * destroy the solver. */
typedef int (*infgmres_progress_callback)(void *context, int64_t step, double residual);

/* Replaces values[0..count) by their sums over all processes, with the same bits on each. */
typedef int (*infgmres_sum_callback)(void *context, int64_t count, double *values);

/* ---- Problem ---- */

/* A problem with n >= 1 unknowns, and no terms yet. */
INFGMRES_API int infgmres_problem_create(int64_t n, infgmres_problem **problem);

/* This process's part of a problem with global_n unknowns: the n >= 0 rows from first_row on,
 * counted from 0. Terms are added as operators, and every vector holds the local rows alone.
 * All processes make the same calls, with the same coefficients, options and targets. These
 * communicate: problem_residual, solver_iterate, solver_solve, solution_project, solution_select.
 * In them, a callback that fails on one process ends the call on all, with the same status. */
INFGMRES_API int infgmres_problem_create_distributed(int64_t n, int64_t first_row, int64_t global_n,
                                                     infgmres_sum_callback sum, void *context,
                                                     infgmres_problem **problem);

/* Lets later coefficients call name(...). Here and in the next three, the name must be new. It may
 * hide a built-in function, other than exp, log, sqrt, sin, cos, tan, sinh, cosh and tanh. */
INFGMRES_API int infgmres_problem_define_function(infgmres_problem *problem, const char *name,
                                                  infgmres_function_callback function,
                                                  void *context);

/* The same for a function that gives values only. It may have kinks and jumps. */
INFGMRES_API int infgmres_problem_define_value_function(infgmres_problem *problem, const char *name,
                                                        infgmres_value_callback function,
                                                        void *context);

/* Lets later coefficients use the name for one number. Flags: COMPLEX. */
INFGMRES_API int infgmres_problem_define_constant(infgmres_problem *problem, const char *name,
                                                  const double *value, int flags);

/* Lets later coefficients call name(...), which takes the count >= 2 values at the points. The
 * points are always real, and rise or fall strictly. interpolation is "linear", "loglog" or "pchip"
 * (a monotone cubic). Flags: COMPLEX, HOLD_ENDS. */
INFGMRES_API int infgmres_problem_define_table(infgmres_problem *problem, const char *name,
                                               int64_t count, const double *points,
                                               const double *values, const char *interpolation,
                                               int flags);

/* Adds coefficient(mu) C to A(mu). The coefficient is an expression in mu, such as "-mu^2". C is
 * n x n in compressed rows with n + 1 offsets. Indices may be unsorted; duplicates are summed.
 * Flags: COMPLEX, CSC, ONE_BASED, and SYMMETRIC or HERMITIAN. */
INFGMRES_API int infgmres_problem_add_term(infgmres_problem *problem, const char *coefficient,
                                           const int64_t *offsets, const int64_t *indices,
                                           const double *values, int flags);

/* The same with 32-bit offsets and indices. */
INFGMRES_API int infgmres_problem_add_term_i32(infgmres_problem *problem, const char *coefficient,
                                               const int32_t *offsets, const int32_t *indices,
                                               const double *values, int flags);

/* Adds a matrix-free term. The inner solver is then a callback or BiCGSTAB. Flags: COMPLEX. */
INFGMRES_API int infgmres_problem_add_operator(infgmres_problem *problem, const char *coefficient,
                                               infgmres_operator_callback apply, void *context,
                                               int flags);

/* Gives that operator, counted from 0 among the terms, its transpose y = C^T x, without
 * conjugation. The option adjoint needs it, unless A is symmetric. */
INFGMRES_API int infgmres_problem_set_operator_transpose(infgmres_problem *problem, int64_t term,
                                                         infgmres_operator_callback apply,
                                                         void *context);

/* Replaces the right-hand side by the n x columns array b. Flags: COMPLEX. */
INFGMRES_API int infgmres_problem_set_rhs(infgmres_problem *problem, int64_t columns,
                                          const double *b, int flags);

/* Adds coefficient(mu) b to the right-hand side, whose column count it shares. Flags: COMPLEX. */
INFGMRES_API int infgmres_problem_add_rhs_term(infgmres_problem *problem, const char *coefficient,
                                               int64_t columns, const double *b, int flags);

/* Both for b in compressed columns, with columns + 1 offsets. Indices may be unsorted; duplicates
 * are summed. Flags: COMPLEX, ONE_BASED. */
INFGMRES_API int infgmres_problem_set_sparse_rhs(infgmres_problem *problem, int64_t columns,
                                                 const int64_t *offsets, const int64_t *indices,
                                                 const double *values, int flags);
INFGMRES_API int infgmres_problem_add_sparse_rhs_term(infgmres_problem *problem,
                                                      const char *coefficient, int64_t columns,
                                                      const int64_t *offsets,
                                                      const int64_t *indices, const double *values,
                                                      int flags);

/* Adds to A(mu) and b(mu) what the callback assembles, in place of an earlier black box. columns is
 * that of its b, or 0 if it gives A alone. solve samples it at some of the targets, finds a short
 * sum of terms for it, and counts the misfit in the residuals and errors. Solutions do not call it.
 */
INFGMRES_API int infgmres_problem_set_black_box(infgmres_problem *problem, int64_t columns,
                                                infgmres_assembly_callback assemble, void *context);

/* Reads "rows" (n), "columns" (of the right-hand side), "terms" (of A), or "complex" (1 if a term's
 * matrix or the right-hand side has a complex entry). */
INFGMRES_API int infgmres_problem_get_int(const infgmres_problem *problem, const char *name,
                                          int64_t *value);

/* Writes f_k(mu) for the terms of A, as terms x count values. Flags: COMPLEX. */
INFGMRES_API int infgmres_problem_coefficients(const infgmres_problem *problem, int64_t count,
                                               const double *mu, double *values, int flags);

/* The true residuals |b(mu) - A(mu) x| / |b(mu)| of any x, or |A(mu) x| where b(mu) = 0. x is
 * n x columns x count and residual is columns x count. Flags: COMPLEX. */
INFGMRES_API int infgmres_problem_residual(const infgmres_problem *problem, int64_t count,
                                           const double *mu, const double *x, double *residual,
                                           int flags);

/* NULL is allowed. */
INFGMRES_API void infgmres_problem_destroy(infgmres_problem *problem);

/* ---- Solver ---- */

/* A run on the problem as it is now, which needs a term and a right-hand side. Later changes to
 * the problem do not reach the solver. */
INFGMRES_API int infgmres_solver_create(const infgmres_problem *problem, infgmres_solver **solver);

/* Set an option; infgmres_option_describe lists them. A real option also takes set_int, an integer
 * one a whole set_real, and every option takes its value as text. */
INFGMRES_API int infgmres_solver_set_int(infgmres_solver *solver, const char *name, int64_t value);
INFGMRES_API int infgmres_solver_set_real(infgmres_solver *solver, const char *name, double value);
INFGMRES_API int infgmres_solver_set_string(infgmres_solver *solver, const char *name,
                                            const char *value);

/* Read an option or a counter. get_real also reads integers. Strings are static. */
INFGMRES_API int infgmres_solver_get_int(const infgmres_solver *solver, const char *name,
                                         int64_t *value);
INFGMRES_API int infgmres_solver_get_real(const infgmres_solver *solver, const char *name,
                                          double *value);
/* The string lasts for ever, but that of the counter "note" only until the next solve. */
INFGMRES_API int infgmres_solver_get_string(const infgmres_solver *solver, const char *name,
                                            const char **value);

/* The values of mu at which solve meets the tolerance. set replaces all targets and intervals, add
 * keeps them. Either way the run continues from the basis that it has. Flags: COMPLEX. */
INFGMRES_API int infgmres_solver_set_targets(infgmres_solver *solver, int64_t count,
                                             const double *mu, int flags);
INFGMRES_API int infgmres_solver_add_targets(infgmres_solver *solver, int64_t count,
                                             const double *mu, int flags);

/* The same for the whole segment between two values of mu, in either order. Flags: COMPLEX. */
INFGMRES_API int infgmres_solver_set_interval(infgmres_solver *solver, const double *ends,
                                              int flags);
INFGMRES_API int infgmres_solver_add_interval(infgmres_solver *solver, const double *ends,
                                              int flags);

/* Declares the outputs c^T x, without conjugation, for the columns of the n x count array c: solve
 * then meets error_tolerance in each of them too. count = 0 removes them. If they change after a
 * solve, the next one keeps only its latest basis. Flags: COMPLEX. */
INFGMRES_API int infgmres_solver_set_outputs(infgmres_solver *solver, int64_t count,
                                             const double *c, int flags);

/* The same for c in compressed columns, with count + 1 offsets. Indices may be unsorted; duplicates
 * are summed. Flags: COMPLEX, ONE_BASED. */
INFGMRES_API int infgmres_solver_set_sparse_outputs(infgmres_solver *solver, int64_t count,
                                                    const int64_t *offsets, const int64_t *indices,
                                                    const double *values, int flags);

/* Names a declared output, counted from 0, for plots and reports. Solutions and their files keep
 * the label. New outputs have none. */
INFGMRES_API int infgmres_solver_set_output_label(infgmres_solver *solver, int64_t output,
                                                  const char *label);

/* Gives a constant of the solver's problem a new value. Here and in replace_term, the solver keeps
 * its settings and its ordering, and begins its solution, counters and history anew. Solutions that
 * were taken before stay as they are. Flags: COMPLEX. */
INFGMRES_API int infgmres_solver_define_constant(infgmres_solver *solver, const char *name,
                                                 const double *value, int flags);

/* Gives a term of A a new matrix, as in infgmres_problem_add_term, whose flags it takes. Terms are
 * counted from 0, or from 1 with ONE_BASED. */
INFGMRES_API int infgmres_solver_replace_term(infgmres_solver *solver, int64_t term,
                                              const int64_t *offsets, const int64_t *indices,
                                              const double *values, int flags);
INFGMRES_API int infgmres_solver_replace_term_i32(infgmres_solver *solver, int64_t term,
                                                  const int32_t *offsets, const int32_t *indices,
                                                  const double *values, int flags);

/* Makes the callback the inner solver, whatever the option "inner" says. NULL removes it. */
INFGMRES_API int infgmres_solver_set_inner_callback(infgmres_solver *solver,
                                                    infgmres_inner_callback solve, void *context);

/* After an inner callback, one that does the same for whole blocks. NULL removes it, and so does a
 * new inner callback. */
INFGMRES_API int infgmres_solver_set_block_callback(infgmres_solver *solver,
                                                    infgmres_block_callback solve, void *context);

/* Beside an inner callback, one that solves with A(sigma)^T, without conjugation. The option
 * adjoint needs it, unless A is symmetric. NULL removes it. */
INFGMRES_API int infgmres_solver_set_transposed_inner_callback(infgmres_solver *solver,
                                                               infgmres_inner_callback solve,
                                                               void *context);

/* NULL removes it. */
INFGMRES_API int infgmres_solver_set_progress_callback(infgmres_solver *solver,
                                                       infgmres_progress_callback progress,
                                                       void *context);

/* solve goes on from the targets that are finished in that file, if it exists, and saves its own
 * there: as it goes, when it is stopped, and at its end. A file of another problem is refused, and
 * left as it is. It is not for black boxes or distributed problems. NULL removes the path. */
INFGMRES_API int infgmres_solver_set_checkpoint(infgmres_solver *solver, const char *path);

/* That many more steps of inexact infinite GMRES at the current center, for each right-hand side.
 * It does not look at the tolerance or at max_steps, and leaves no estimate of the error. */
INFGMRES_API int infgmres_solver_iterate(infgmres_solver *solver, int64_t steps);

/* Runs until every target meets tolerance and error_tolerance, or warns and says why and where not.
 * After a warning or an error the best solution so far is there, and the run can be resumed. */
INFGMRES_API int infgmres_solver_solve(infgmres_solver *solver);

/* A snapshot of x~(mu), after iterate or solve. Further steps do not change it. With the option
 * keep = outputs, its rows are the declared outputs. */
INFGMRES_API int infgmres_solver_solution(const infgmres_solver *solver,
                                          infgmres_solution **solution);

/* One value a step. *count receives the number of steps, and values the first `capacity` of them;
 * values may be NULL if capacity is 0. The names are:
 *   "residual"          the largest residual among the watched targets, NaN without targets
 *   "outer_residual"    |r~| / |b| of the Arnoldi run at its worst target, NaN in a residual step
 *   "inner_allowed"     the bound on the norm of the inner residual
 *   "inner_reached"     the norm that was measured, NaN after a factorization's solve
 *   "inner_tolerance"   the bound relative to the inner right-hand side
 *   "inner_iterations", "inner_solver" (INFGMRES_INNER_*), "step_kind" (INFGMRES_STEP_*),
 *   "center", "center_imag" */
INFGMRES_API int infgmres_solver_history(const infgmres_solver *solver, const char *name,
                                         int64_t capacity, double *values, int64_t *count);

/* Estimated poles of x(mu), center + scale / gamma for the Ritz values gamma of the Arnoldi runs,
 * best converged first. poles is complex. errors, which may be NULL, receives each Ritz residual
 * over |gamma|: trust the poles where it is small. capacity and count are as in history. */
INFGMRES_API int infgmres_solver_poles(const infgmres_solver *solver, int64_t capacity,
                                       double *poles, double *errors, int64_t *count);

/* The predicted reduction of the gmres residual per step, |mu - center| / scale |gamma|, for the
 * largest Ritz value gamma at the current center after the first `outliers`. factor holds count
 * real numbers. Flags: COMPLEX. */
INFGMRES_API int infgmres_solver_convergence_factor(const infgmres_solver *solver, int64_t outliers,
                                                    int64_t count, const double *mu, double *factor,
                                                    int flags);

/* NULL is allowed. */
INFGMRES_API void infgmres_solver_destroy(infgmres_solver *solver);

/* ---- Solution ---- */

/* x is rows x columns x count and residual is columns x count. Either may be NULL. Warns whenever a
 * residual or an error estimate is above its tolerance. Without INFGMRES_COMPLEX, a complex x is
 * refused before anything is written. Flags: COMPLEX. */
INFGMRES_API int infgmres_solution_evaluate(const infgmres_solution *solution, int64_t count,
                                            const double *mu, double *x, double *residual,
                                            int flags);

/* Like evaluate, for dx/dmu. residual is that of A x' = b' - A' x~. Warns where the
 * estimated error of the derivative, or of that of a declared output, is above error_tolerance.
 * Without an estimate, it warns of a residual above the tolerance's square root. Flags: COMPLEX. */
INFGMRES_API int infgmres_solution_derivative(const infgmres_solution *solution, int64_t count,
                                              const double *mu, double *dx, double *residual,
                                              int flags);

/* Like evaluate, but writes the columns x count real numbers |x~(mu)|, with no work of size n. They
 * are the norms of the whole x~, also for outputs and on one process of many. Flags: COMPLEX. */
INFGMRES_API int infgmres_solution_norm(const infgmres_solution *solution, int64_t count,
                                        const double *mu, double *norm, double *residual,
                                        int flags);

/* Like evaluate, but writes estimates of relative errors, with no work of size n: of x~ to error,
 * which is columns x count, and of each output to output_error, which is output_count x columns x
 * count. Either may be NULL. An output that is zero to working precision is measured against
 * |c| |x|. Where there is no estimate, as after iterate, it writes Inf and warns. Flags: COMPLEX.
 */
INFGMRES_API int infgmres_solution_error(const infgmres_solution *solution, int64_t count,
                                         const double *mu, double *error, double *output_error,
                                         int flags);

/* A new solution whose rows are the declared outputs. It holds nothing of size n. */
INFGMRES_API int infgmres_solution_outputs(const infgmres_solution *solution,
                                           infgmres_solution **outputs);

/* A new solution whose rows are the outputs c^T x~(mu), without conjugation, for the columns of the
 * rows x count array c. It holds nothing of size n, and reports the residuals of the whole x~.
 * solve has not seen these outputs, so no call warns of their errors: read them with error. Flags:
 * COMPLEX. */
INFGMRES_API int infgmres_solution_project(const infgmres_solution *solution, int64_t count,
                                           const double *c, int flags, infgmres_solution **outputs);

/* The same for chosen rows of x~; of a distributed solution, global rows. A part that was
 * loaded refuses those that it does not hold. Flags: ONE_BASED. */
INFGMRES_API int infgmres_solution_select(const infgmres_solution *solution, int64_t count,
                                          const int64_t *rows, int flags,
                                          infgmres_solution **outputs);

/* Reads "rows" and "columns" of x, "rank" (vectors in all bases), "pieces", "terms" (of A),
 * "rhs_terms", "adjoint_rows" (n if it has an adjoint, or else 0), "outputs" (1 if the rows are
 * outputs), "output_count" (those rows, or else the declared outputs), or "complex" (1 if the data
 * are complex; with 0, a coefficient can still make x complex). A part of a distributed solution
 * holds the rows from "first_row" on, counted from 0, of "global_rows". */
INFGMRES_API int infgmres_solution_get_int(const infgmres_solution *solution, const char *name,
                                           int64_t *value);

/* Reads "tolerance" or "error_tolerance". */
INFGMRES_API int infgmres_solution_get_real(const infgmres_solution *solution, const char *name,
                                            double *value);

/* The label of an output, counted from 0, or "". It lasts as long as the solution. */
INFGMRES_API int infgmres_solution_output_label(const infgmres_solution *solution, int64_t output,
                                                const char **label);

/* A new solution from count others: either all the parts of a distributed one, or solutions of one
 * problem on different bands. Where bands overlap, the later one counts, and the tolerances are the
 * loosest. Parts that releases before 1.3 saved must come in the order of their rows. */
INFGMRES_API int infgmres_solution_join(int64_t count, const infgmres_solution *const *solutions,
                                        infgmres_solution **joined);

/* A new solution with the n rows from first_row on, as this process's part of a distributed one. It
 * does not communicate. sum is as in infgmres_problem_create_distributed. */
INFGMRES_API int infgmres_solution_distribute(const infgmres_solution *solution, int64_t n,
                                              int64_t first_row, infgmres_sum_callback sum,
                                              void *context, infgmres_solution **part);

/* Writes the file atomically: after an error, an older file of that name is whole. One process of
 * many saves its own rows. If several save to one name, the later parts go to files beside it, and
 * loading that name joins them. */
INFGMRES_API int infgmres_solution_save(const infgmres_solution *solution, const char *path);

/* Reads a file that this or any earlier release saved. */
INFGMRES_API int infgmres_solution_load(const char *path, infgmres_solution **solution);

/* The same for coefficients that call the user's functions, which no file can hold: they are taken
 * by name from a problem, of any size, that defines them. */
INFGMRES_API int infgmres_solution_load_with_functions(const char *path,
                                                       const infgmres_problem *functions,
                                                       infgmres_solution **solution);

/* NULL is allowed. */
INFGMRES_API void infgmres_solution_destroy(infgmres_solution *solution);

/* ---- Sensitivities and gradients, after a solve with the option adjoint ---- */

/* A new solution w(mu), with A(mu)^T w = c and a column for each declared output. */
INFGMRES_API int infgmres_solution_adjoint(const infgmres_solution *solution,
                                           infgmres_solution **adjoint);

/* Writes the derivatives of the declared outputs in a constant, as output_count x columns x count
 * complex numbers whatever the flags. Warns where x or w misses its tolerance, or the estimated
 * error of a derivative is above 5 times error_tolerance. Flags: COMPLEX, for mu. */
INFGMRES_API int infgmres_solution_sensitivity(const infgmres_solution *solution,
                                               const char *constant, int64_t count,
                                               const double *mu, double *values, int flags);

/* Writes the G with sum weights d(outputs) = sum G_ij dC_ij for a change dC of that term, without
 * conjugation. weights is output_count x columns x count. gradient receives G_ij for each entry of
 * a pattern in compressed rows. Both are complex whatever the flags. The term is counted like the
 * indices. Warns where x or w misses its tolerance. Flags: COMPLEX for mu, CSC, ONE_BASED. */
INFGMRES_API int infgmres_solution_gradient(const infgmres_solution *solution, int64_t term,
                                            int64_t count, const double *mu, const double *weights,
                                            const int64_t *offsets, const int64_t *indices,
                                            double *gradient, int flags);

/* The same for all n x columns entries of a term of the right-hand side. Flags: COMPLEX for mu,
 * ONE_BASED. */
INFGMRES_API int infgmres_solution_rhs_gradient(const infgmres_solution *solution, int64_t term,
                                                int64_t count, const double *mu,
                                                const double *weights, double *gradient, int flags);

/* ---- Families: constants that vary in ranges ---- */

/* In place of solve: makes one basis for all targets and all values of count real constants, and
 * checks it at designs that it was not built from. names holds theirs with spaces between, and
 * ranges the lower and the upper end of each. The terms must be matrices. After a warning, *family
 * is what there is by then. The solver's counters tell of this run, and its solution stays. */
INFGMRES_API int infgmres_solver_solve_family(infgmres_solver *solver, int64_t count,
                                              const char *names, const double *ranges,
                                              infgmres_family **family);

/* A new solution for one value of each parameter, with no work of size n. names is as above, in any
 * order. Warns if a target misses a tolerance. */
INFGMRES_API int infgmres_family_at(const infgmres_family *family, int64_t count, const char *names,
                                    const double *values, infgmres_solution **solution);

/* Reads "parameters" (their number), "rows" and "columns" of x, "rank", or "designs" (the number
 * that were tried). */
INFGMRES_API int infgmres_family_get_int(const infgmres_family *family, const char *name,
                                         int64_t *value);

/* The name of a parameter, counted from 0, and the two ends of its range. Either may be NULL. The
 * name lives as long as the family. */
INFGMRES_API int infgmres_family_parameter(const infgmres_family *family, int64_t index,
                                           const char **name, double *range);

/* As for a solution, whose load refuses such a file with INFGMRES_ERROR_PARAMETER. functions may be
 * NULL. */
INFGMRES_API int infgmres_family_save(const infgmres_family *family, const char *path);
INFGMRES_API int infgmres_family_load(const char *path, const infgmres_problem *functions,
                                      infgmres_family **family);

/* NULL is allowed. */
INFGMRES_API void infgmres_family_destroy(infgmres_family *family);

/* ---- Modes and reduced matrices ---- */

/* Finds the poles of x~(mu) in and near the band of the targets, each as often as it has shapes,
 * with no work of size n. It keeps those whose residual |A(pole) x| / |pole A'(pole) x| is within
 * the tolerance, or is that of rounding; 0 stands for 1e-4. It warns if that leaves out a peak of
 * the response, and *modes then holds the others. The time factor is inferred from the band and
 * the poles, with a warning if they lie on both sides of a real band. */
INFGMRES_API int infgmres_solution_modes(const infgmres_solution *solution, double tolerance,
                                         infgmres_modes **modes);

/* The same for the time factor exp(s t) with s = s_per_mu mu. s_per_mu is one complex number, such
 * as i or -i, or NULL to infer it. If the band lies on the unit circle, s = s_per_mu log(mu). */
INFGMRES_API int infgmres_solution_modes_with_time_factor(const infgmres_solution *solution,
                                                          double tolerance, const double *s_per_mu,
                                                          infgmres_modes **modes);

/* One value a mode, by rising frequency. capacity and count are as in history. The names are:
 *   "pole", "pole_imag"
 *   "frequency"      |pole|, in the units of mu; on the unit circle, |log(pole)|
 *   "damping_ratio"  -Re s / |s| at the pole, which is negative if the mode grows
 *   "q"              the quality factor, 1 / (2 damping_ratio)
 *   "residual"
 *   "share"          the norm of this pole's term in x~ over that of x~, at the nearest target and
 *                    for the right-hand side at which it is largest */
INFGMRES_API int infgmres_modes_values(const infgmres_modes *modes, const char *name,
                                       int64_t capacity, double *values, int64_t *count);

/* The shapes x of count modes from `first` on, counted from 0, as rows x count complex numbers. The
 * rows are those of the solution. The whole x has length 1, and the largest entry that is written
 * is positive, unless the rows are distributed. */
INFGMRES_API int infgmres_modes_shapes(const infgmres_modes *modes, int64_t first, int64_t count,
                                       double *shapes);

/* NULL is allowed. */
INFGMRES_API void infgmres_modes_destroy(infgmres_modes *modes);

/* The reduced model that serves one mu: x is about V y, where sum_k f_k G_k y = sum_i g_i B_i. With
 * mu NULL it is the one that serves the most targets, and the call warns if that is not all. Call
 * it first for *rank alone: each array may be NULL, and is complex whatever the flags.
 *   ends      the first and the last target that it serves
 *   matrices  the G_k, rank x rank x terms
 *   loads     the B_i, rank x columns x rhs_terms
 *   basis     V, rows x rank
 * Flags: COMPLEX, for mu. */
INFGMRES_API int infgmres_solution_reduced(const infgmres_solution *solution, const double *mu,
                                           int64_t *rank, double *ends, double *matrices,
                                           double *loads, double *basis, int flags);

/* Writes those f_k(mu) and g_i(mu), as terms x count and rhs_terms x count complex numbers whatever
 * the flags. Either may be NULL. Flags: COMPLEX, for mu. */
INFGMRES_API int infgmres_solution_coefficients(const infgmres_solution *solution, int64_t count,
                                                const double *mu, double *terms, double *rhs_terms,
                                                int flags);

/* ---- Quadratic forms ---- */

/* Prepares x~^H Q x~, such as an energy or a mean square. Q is rows x rows, given as in add_term,
 * so for a solution of outputs it acts on those. The rows must not be distributed. Flags: COMPLEX,
 * CSC, ONE_BASED, and SYMMETRIC or HERMITIAN. */
INFGMRES_API int infgmres_solution_quadratic(const infgmres_solution *solution,
                                             const int64_t *offsets, const int64_t *indices,
                                             const double *values, int flags,
                                             infgmres_quadratic **quadratic);

/* Writes the form to values and its estimated relative error to error, with no work of size n. Both
 * are columns x count, and either may be NULL; error is real. Warns where it is above twice
 * error_tolerance, as that of a square may be. Without INFGMRES_COMPLEX, Q must be Hermitian.
 * Flags: COMPLEX. */
INFGMRES_API int infgmres_quadratic_evaluate(const infgmres_quadratic *quadratic, int64_t count,
                                             const double *mu, double *values, double *error,
                                             int flags);

/* NULL is allowed. */
INFGMRES_API void infgmres_quadratic_destroy(infgmres_quadratic *quadratic);

/* ---- Models in time ---- */

/* Fits C (s I - A)^-1 B + D, with few states, to the declared outputs, or to the rows if there are
 * none. s = s_per_mu mu, where s_per_mu is one complex number. The band is that of all targets or,
 * if mu points to a complex number, of those that share its basis. tolerance is relative; 0 stands
 * for error_tolerance. The model is real and stable, and passive if the response at ports is. The
 * call warns where it cannot be all that within the tolerance. With INFGMRES_COMPLEX it may be
 * complex, if no real one will do. Flags: COMPLEX. */
INFGMRES_API int infgmres_solution_state_space(const infgmres_solution *solution,
                                               const double *s_per_mu, const double *mu,
                                               double tolerance, int flags,
                                               infgmres_state_space **model);

/* Reads "states", "inputs", "outputs", or one of "complex", "stable" and "passive", which are 0 or
 * 1. */
INFGMRES_API int infgmres_state_space_get_int(const infgmres_state_space *model, const char *name,
                                              int64_t *value);

/* a is states x states, b states x inputs, c outputs x states and d outputs x inputs. Each may be
 * NULL. A complex model is refused without INFGMRES_COMPLEX. Flags: COMPLEX. */
INFGMRES_API int infgmres_state_space_matrices(const infgmres_state_space *model, double *a,
                                               double *b, double *c, double *d, int flags);

/* NULL is allowed. */
INFGMRES_API void infgmres_state_space_destroy(infgmres_state_space *model);

/* Writes the real model of state_space as a SPICE subcircuit, atomically, and warns as that does.
 * Load j is the current into port j, and output j its voltage above ground. ports holds their names
 * with spaces between, and name that of the subcircuit. NULL or "" stands for p1, p2 and so on, and
 * for a name made from the file's. */
INFGMRES_API int infgmres_solution_spice(const infgmres_solution *solution, const char *path,
                                         const double *s_per_mu, double tolerance, const char *name,
                                         const char *ports);

/* ---- Library ---- */

/* The message of this thread's latest warning or error, or "". Valid until the next one. */
INFGMRES_API const char *infgmres_last_error(void);

/* The name of a status, such as "INFGMRES_ERROR_SINGULAR", or "INFGMRES_UNKNOWN". Static. */
INFGMRES_API const char *infgmres_status_name(int status);

/* "MAJOR.MINOR.PATCH" of the library that is loaded. Static. */
INFGMRES_API const char *infgmres_version(void);

/* The number of options and counters. */
INFGMRES_API int64_t infgmres_option_count(void);

/* Static strings for entry 0 <= index < infgmres_option_count(); each result may be NULL. type is
 * "int", "real" or "string". initial is the default as text, and "" for a counter, which cannot be
 * set. */
INFGMRES_API int infgmres_option_describe(int64_t index, const char **name, const char **type,
                                          const char **initial, const char **help);

#ifdef __cplusplus
}
#endif

#endif
