/* Python's multiprocessing forks. The child inherits the handles, but none of their threads. */
#include "grid.h"

#include <sys/wait.h>
#include <unistd.h>

static const Grid grid = {200, 2};

static void solve_anew_and_destroy(infgmres_solver *inherited) {
  solve_grid(grid, 3, "cholesky");
  infgmres_solver_destroy(inherited);
}

static void solve_further(infgmres_solver *inherited) {
  const double mu = 0.6;
  OK(infgmres_solver_add_targets(inherited, 1, &mu, 0));
  OK(infgmres_solver_solve(inherited));
  infgmres_solution *solution = solution_of(inherited);
  require_solves(grid, solution, mu);
  infgmres_solution_destroy(solution);
  infgmres_solver_destroy(inherited);
}

static void in_child(void (*work)(infgmres_solver *), infgmres_solver *solver) {
  const pid_t child = fork();
  REQUIRE(child >= 0);
  if (child == 0) {
    work(solver);
    _exit(0);
  }
  int status = 0;
  REQUIRE(waitpid(child, &status, 0) == child);
  REQUIRE(WIFEXITED(status) && WEXITSTATUS(status) == 0);
}

int main(void) {
  infgmres_solver *solver = grid_solver(grid, 3, "cholesky");
  OK(infgmres_solver_solve(solver));
  in_child(infgmres_solver_destroy, solver);
  in_child(solve_anew_and_destroy, solver);
  in_child(solve_further, solver);
  solve_further(solver);
  return 0;
}
