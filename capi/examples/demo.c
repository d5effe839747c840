/* Solves the paper's Helmholtz problem for 1,000 values of mu, and checks every tenth solution. */
#include "helmholtz_problem.h"

#include <stdio.h>
#include <stdlib.h>
#include <time.h>

enum { VALUES = 1000, BLOCK = 50, CHECK_EVERY = 10 };

static double seconds(void) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

static void check(int status) {
  if (status != INFGMRES_OK) {
    fprintf(stderr, "%s\n", infgmres_last_error());
    exit(1);
  }
}

int main(int argc, char **argv) {
  helmholtz_fem *fem = helmholtz_fem_create(2, argc > 1 ? atoll(argv[1]) : 245000);
  double *x = fem != NULL ? malloc(sizeof(double) * fem->n * BLOCK) : NULL;
  if (x == NULL) {
    fprintf(stderr, "usage: %s [unknowns], as many as fit in memory\n", argv[0]);
    return 2;
  }
  double mu[VALUES];
  for (int i = 0; i < VALUES; ++i) {
    mu[i] = 2.5 * i / (VALUES - 1);
  }

  infgmres_problem *problem;
  infgmres_solver *solver;
  infgmres_solution *solution;
  double start = seconds();
  check(helmholtz_problem_create(fem, &problem));
  check(infgmres_solver_create(problem, &solver));
  check(infgmres_solver_set_targets(solver, VALUES, mu, 0));
  check(infgmres_solver_solve(solver));
  check(infgmres_solver_solution(solver, &solution));
  const double build_time = seconds() - start;

  int64_t steps, factorizations;
  check(infgmres_solver_get_int(solver, "steps", &steps));
  check(infgmres_solver_get_int(solver, "factorizations", &factorizations));
  printf("n = %lld, factorizations: %lld, steps: %lld\n\n", (long long)fem->n,
         (long long)factorizations, (long long)steps);
  printf("    mu  reported residual  true residual\n");

  double evaluation_time = 0, worst = 0;
  for (int first = 0; first < VALUES; first += BLOCK) {
    double reported[BLOCK], residual = 0;
    start = seconds();
    check(infgmres_solution_evaluate(solution, BLOCK, mu + first, x, reported, 0));
    evaluation_time += seconds() - start;
    for (int i = CHECK_EVERY - 1; i < BLOCK; i += CHECK_EVERY) {
      check(infgmres_problem_residual(problem, 1, mu + first + i, x + fem->n * i, &residual, 0));
      worst = residual > worst ? residual : worst;
    }
    if (first / BLOCK % 2 == 1) {
      printf("%6.3f  %17.2e  %13.2e\n", mu[first + BLOCK - 1], reported[BLOCK - 1], residual);
    }
  }
  printf("\n%.2f s to build x(mu), %.2f s to form %d solutions; worst true residual %.2e\n",
         build_time, evaluation_time, VALUES, worst);

  infgmres_solution_destroy(solution);
  infgmres_solver_destroy(solver);
  infgmres_problem_destroy(problem);
  helmholtz_fem_destroy(fem);
  free(x);
  return worst <= 1e-8 ? 0 : 1;
}
