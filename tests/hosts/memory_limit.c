/* A batch system limits the address space, and leaves less than one buffer of OpenBLAS. */
#include "grid.h"

#include <stdio.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

static void leave_megabytes(rlim_t megabytes) {
  unsigned long pages = 0;
  FILE *sizes = fopen("/proc/self/statm", "r");
  REQUIRE(sizes != NULL && fscanf(sizes, "%lu", &pages) == 1);
  fclose(sizes);
  struct rlimit limit;
  REQUIRE(getrlimit(RLIMIT_AS, &limit) == 0);
  limit.rlim_cur = pages * sysconf(_SC_PAGESIZE) + (megabytes << 20);
  REQUIRE(setrlimit(RLIMIT_AS, &limit) == 0);
}

int main(void) {
  const Grid grid = {100, 2};
  infgmres_solver *solver = grid_solver(grid, 2, "lu");
  leave_megabytes(100);
  REQUIRE(infgmres_solver_solve(solver) == INFGMRES_ERROR_OUT_OF_MEMORY);
  REQUIRE(strstr(infgmres_last_error(), "ulimit -v") != NULL);

  /* One buffer fits now, but not one for each thread. */
  leave_megabytes(200);
  OK(infgmres_solver_solve(solver));
  infgmres_solution *solution = solution_of(solver);
  require_solves(grid, solution, 0.2);
  infgmres_solution_destroy(solution);
  infgmres_solver_destroy(solver);
  return 0;
}
