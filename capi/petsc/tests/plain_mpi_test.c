/* The three seams on plain MPI, without PETSc. The terms are diagonal, so x has a closed form:
 * A(mu) = D + mu I with d_i = 1 + i / n, and b = 1. Of several ranks, the first has no rows. */
#include <infgmres/infgmres.h>

#include <math.h>
#include <mpi.h>
#include <stdio.h>

enum { N = 3000, TERMS = 2, TARGETS = 5, MOST_STEPS = 200 };
enum fault { NO_FAULT, OPERATOR_CODE, OPERATOR_NAN, INNER_CODE, PROGRESS_STOP };

static const double targets[TARGETS] = {0, 1, 2, 3, 4};
static int rank, ranks, failures;
static int64_t first_row, rows, sums, products;
static int64_t sums_at_step[MOST_STEPS], products_at_step[MOST_STEPS];
static enum fault fault;
static int calls_until_fault;

#define EXPECT(condition) expect(condition, #condition, __LINE__)

static void expect(int holds, const char *text, int line) {
  if (!holds) {
    fprintf(stderr, "rank %d, line %d: %s; last error: %s\n", rank, line, text,
            infgmres_last_error());
    ++failures;
  }
}

static int is_last(void) { return rank == ranks - 1; }
static int strikes(enum fault kind) { return fault == kind && is_last() && !--calls_until_fault; }
static double diagonal(int64_t local_row) { return 1 + (double)(first_row + local_row) / N; }

static int sum(void *context, int64_t count, double *values) {
  ++sums;
  return MPI_Allreduce(MPI_IN_PLACE, values, (int)count, MPI_DOUBLE, MPI_SUM, *(MPI_Comm *)context);
}

/* The identity has no context. */
static int apply(void *context, const double *x, double *y) {
  ++products;
  for (int64_t i = 0; i < rows; ++i) {
    y[i] = (context != NULL ? diagonal(i) : 1) * x[i];
  }
  if (strikes(OPERATOR_NAN)) {
    y[0] = NAN;
  }
  return strikes(OPERATOR_CODE);
}

static int invert(void *context, const double *sigma, double tolerance, const double *rhs,
                  double *x, int64_t *iterations, int flags) {
  (void)context, (void)tolerance, (void)iterations;
  for (int64_t i = 0; i < rows; ++i) {
    x[i] = rhs[i] / (diagonal(i) + sigma[0]);
  }
  return flags != 0 || strikes(INNER_CODE);
}

static int progress(void *context, int64_t step, double residual) {
  (void)context, (void)residual;
  sums_at_step[step % MOST_STEPS] = sums;
  products_at_step[step % MOST_STEPS] = products;
  return strikes(PROGRESS_STOP);
}

static infgmres_solver *new_solver(const infgmres_problem *problem, infgmres_inner_callback inner) {
  infgmres_solver *solver = NULL;
  EXPECT(infgmres_solver_create(problem, &solver) == 0);
  EXPECT(infgmres_solver_set_targets(solver, TARGETS, targets, 0) == 0);
  EXPECT(infgmres_solver_set_inner_callback(solver, inner, NULL) == 0);
  EXPECT(infgmres_solver_set_progress_callback(solver, progress, NULL) == 0);
  return solver;
}

static void expect_solution(const infgmres_problem *problem, const infgmres_solver *solver) {
  static double x[N];
  infgmres_solution *solution = NULL;
  EXPECT(infgmres_solver_solution(solver, &solution) == 0);
  for (int target = 0; target < TARGETS; ++target) {
    double squares = 0, residual = 1;
    EXPECT(infgmres_solution_evaluate(solution, 1, &targets[target], x, NULL, 0) == 0);
    for (int64_t i = 0; i < rows; ++i) {
      squares += pow(1 - (diagonal(i) + targets[target]) * x[i], 2);
    }
    MPI_Allreduce(MPI_IN_PLACE, &squares, 1, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
    EXPECT(sqrt(squares / N) <= 1e-8);
    EXPECT(infgmres_problem_residual(problem, 1, &targets[target], x, &residual, 0) == 0);
    EXPECT(fabs(residual - sqrt(squares / N)) <= 1e-14);
  }
  infgmres_solution_destroy(solution);
}

static void test_counted_solve(const infgmres_problem *problem) {
  infgmres_solver *solver = new_solver(problem, invert);
  int64_t steps = 0, reductions = 0;
  sums = 0;
  EXPECT(infgmres_solver_solve(solver) == 0);
  EXPECT(infgmres_solver_get_int(solver, "reductions", &reductions) == 0 && reductions == sums);
  EXPECT(infgmres_solver_get_int(solver, "steps", &steps) == 0 && steps > 4 && steps < MOST_STEPS);
  for (int64_t step = 2; step <= steps && step < MOST_STEPS; ++step) {
    EXPECT(sums_at_step[step] - sums_at_step[step - 1] <= 13 + TERMS);
    EXPECT(products_at_step[step] - products_at_step[step - 1] <= 4 * TERMS);
  }
  expect_solution(problem, solver);
  infgmres_solver_destroy(solver);
}

/* Without an inner callback the inner solver is BiCGSTAB. */
static void test_fault(const infgmres_problem *problem, infgmres_inner_callback inner,
                       enum fault kind, int call) {
  infgmres_solver *solver = new_solver(problem, inner);
  fault = kind;
  calls_until_fault = call;
  EXPECT(infgmres_solver_solve(solver) ==
         (kind == PROGRESS_STOP ? INFGMRES_WARNING_STOPPED : INFGMRES_ERROR_CALLBACK));
  fault = NO_FAULT;
  EXPECT(infgmres_solver_solve(solver) == 0);
  expect_solution(problem, solver);
  infgmres_solver_destroy(solver);
}

static void test_refusal_on_one_rank(const infgmres_problem *problem) {
  static double x[N];
  const int64_t row = is_last() ? -1 : 0;
  double residual = 0;
  infgmres_solution *solution = NULL, *output = NULL;
  infgmres_solver *solver = new_solver(problem, invert);
  EXPECT(infgmres_solver_iterate(solver, is_last() ? -1 : 2) == INFGMRES_ERROR_ARGUMENT);
  EXPECT(infgmres_solver_solve(solver) == 0);
  EXPECT(infgmres_solver_solution(solver, &solution) == 0);
  EXPECT(infgmres_solution_select(solution, 1, &row, 0, &output) == INFGMRES_ERROR_ARGUMENT);
  EXPECT(infgmres_solution_project(solution, 1, is_last() ? NULL : x, 0, &output) ==
         INFGMRES_ERROR_ARGUMENT);
  EXPECT(infgmres_problem_residual(problem, 1, targets, is_last() ? NULL : x, &residual, 0) ==
         INFGMRES_ERROR_ARGUMENT);
  infgmres_solution_destroy(solution);
  infgmres_solver_destroy(solver);
}

int main(int argc, char **argv) {
  static double b[N];
  MPI_Comm comm = MPI_COMM_WORLD;
  MPI_Init(&argc, &argv);
  MPI_Comm_rank(comm, &rank);
  MPI_Comm_size(comm, &ranks);
  rows = ranks == 1 ? N : 0;
  if (rank > 0) {
    first_row = N * (rank - 1) / (ranks - 1);
    rows = N * rank / (ranks - 1) - first_row;
  }
  for (int64_t i = 0; i < rows; ++i) {
    b[i] = 1;
  }
  infgmres_problem *problem = NULL;
  EXPECT(infgmres_problem_create_distributed(rows, first_row, N, sum, &comm, &problem) == 0);
  EXPECT(infgmres_problem_add_operator(problem, "1", apply, &comm, 0) == 0);
  EXPECT(infgmres_problem_add_operator(problem, "mu", apply, NULL, 0) == 0);
  EXPECT(infgmres_problem_set_rhs(problem, 1, b, 0) == 0);

  test_counted_solve(problem);
  test_refusal_on_one_rank(problem);
  for (int call = 1; call <= 24; ++call) {
    test_fault(problem, invert, OPERATOR_CODE, call);
  }
  test_fault(problem, invert, OPERATOR_NAN, 20);
  test_fault(problem, invert, INNER_CODE, 3);
  test_fault(problem, invert, PROGRESS_STOP, 2);
  test_fault(problem, NULL, OPERATOR_CODE, 12);

  infgmres_problem_destroy(problem);
  MPI_Finalize();
  return failures != 0;
}
