#include "grid.h"

#include <dlfcn.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void require(int holds, const char *text, const char *file, int line) {
  if (!holds) {
    fprintf(stderr, "%s:%d: not true: %s\n%s\n", file, line, text, infgmres_last_error());
    _Exit(1);
  }
}

void skip(const char *reason) {
  fprintf(stderr, "Skipped: %s\n", reason);
  _Exit(77);
}

void find_next(const char *name, void *function_pointer) {
  void *symbol = dlsym(RTLD_NEXT, name);
  memcpy(function_pointer, &symbol, sizeof symbol);
}

int64_t grid_rows(Grid grid) { return llround(pow(grid.side, grid.dimensions)); }

infgmres_problem *grid_problem(Grid grid) {
  const int64_t n = grid_rows(grid), most = n * (grid.dimensions + 1);
  int64_t *offsets = calloc(n + 1, sizeof(int64_t)), *counting = calloc(n + 1, sizeof(int64_t));
  int64_t *columns = calloc(most, sizeof(int64_t));
  double *values = calloc(most, sizeof(double)), *ones = calloc(n, sizeof(double));
  for (int64_t i = 0, entry = 0; i < n; ++i) {
    columns[entry] = i;
    values[entry++] = 2 * grid.dimensions;
    for (int64_t step = 1; step < n; step *= grid.side) {
      if (i / step % grid.side > 0) {
        columns[entry] = i - step;
        values[entry++] = -1;
      }
    }
    offsets[i + 1] = entry;
    counting[i + 1] = i + 1;
    ones[i] = 1;
  }
  infgmres_problem *problem = NULL;
  OK(infgmres_problem_create(n, &problem));
  OK(infgmres_problem_add_term(problem, "1", offsets, columns, values, INFGMRES_SYMMETRIC));
  OK(infgmres_problem_add_term(problem, "mu", counting, counting, ones, 0));
  OK(infgmres_problem_set_rhs(problem, 1, ones, 0));
  free(offsets);
  free(counting);
  free(columns);
  free(values);
  free(ones);
  return problem;
}

infgmres_solver *grid_solver(Grid grid, int threads, const char *inner) {
  infgmres_problem *problem = grid_problem(grid);
  infgmres_solver *solver = NULL;
  OK(infgmres_solver_create(problem, &solver));
  infgmres_problem_destroy(problem);
  OK(infgmres_solver_set_int(solver, "threads", threads));
  OK(infgmres_solver_set_string(solver, "inner", inner));
  OK(infgmres_solver_set_targets(solver, 2, (const double[]){0.1, 0.2}, 0));
  return solver;
}

infgmres_solution *solution_of(const infgmres_solver *solver) {
  infgmres_solution *solution = NULL;
  OK(infgmres_solver_solution(solver, &solution));
  return solution;
}

void require_solves(Grid grid, const infgmres_solution *solution, double mu) {
  const int64_t n = grid_rows(grid);
  double *x = calloc(n, sizeof(double)), squares = 0;
  REQUIRE(infgmres_solution_evaluate(solution, 1, &mu, x, NULL, 0) >= 0);
  for (int64_t i = 0; i < n; ++i) {
    double residual = 1 - (2 * grid.dimensions + mu) * x[i];
    for (int64_t step = 1; step < n; step *= grid.side) {
      const int64_t place = i / step % grid.side;
      residual += (place > 0 ? x[i - step] : 0) + (place + 1 < grid.side ? x[i + step] : 0);
    }
    squares += residual * residual;
  }
  free(x);
  REQUIRE(sqrt(squares / n) <= 1e-8);
}

static void check_and_destroy(Grid grid, infgmres_solver *solver) {
  infgmres_solution *solution = solution_of(solver);
  require_solves(grid, solution, 0.1);
  infgmres_solution_destroy(solution);
  infgmres_solver_destroy(solver);
}

void solve_grid(Grid grid, int threads, const char *inner) {
  infgmres_solver *solver = grid_solver(grid, threads, inner);
  OK(infgmres_solver_solve(solver));
  check_and_destroy(grid, solver);
}

void factor_large_grid(int threads) {
  const Grid grid = {38, 3};
  infgmres_solver *solver = grid_solver(grid, threads, "lu");
  OK(infgmres_solver_set_string(solver, "ordering", "amd"));
  OK(infgmres_solver_set_real(solver, "center", 0.1));
  OK(infgmres_solver_iterate(solver, 1));
  check_and_destroy(grid, solver);
}
