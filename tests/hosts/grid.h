/* A(mu) = L + mu I and b = 1, where L is the Laplacian of a grid by differences. */
#ifndef GRID_H
#define GRID_H

#include <infgmres/infgmres.h>

#define REQUIRE(condition) require((condition) != 0, #condition, __FILE__, __LINE__)
#define OK(call) REQUIRE((call) == INFGMRES_OK)

typedef struct {
  int64_t side;
  int dimensions;
} Grid;

void require(int holds, const char *text, const char *file, int line);
void skip(const char *reason);

/* Stores the first function of that name after the program's own, or NULL. */
void find_next(const char *name, void *function_pointer);

int64_t grid_rows(Grid grid);
infgmres_problem *grid_problem(Grid grid);

/* For the targets 0.1 and 0.2. Threads may be 0, for the default. */
infgmres_solver *grid_solver(Grid grid, int threads, const char *inner);
infgmres_solution *solution_of(const infgmres_solver *solver);

/* Evaluates, and finds the residual without the library. */
void require_solves(Grid grid, const infgmres_solution *solution, double mu);

/* Makes a solver, runs it, checks it and destroys it. */
void solve_grid(Grid grid, int threads, const char *inner);

/* Its LU is so costly that BLAS gets threads. Makes one step, and checks it at the center. */
void factor_large_grid(int threads);

#endif
