/* On a large node all threads really run at once. Here each lingers where OpenBLAS hands out one of
 * its 128 buffers, of which its own threads would hold 64. */
#include "grid.h"

#include <pthread.h>
#include <unistd.h>

enum { threads = 128, free_buffers = 64 };

static const Grid grid = {420, 2};
static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static int armed, inside, most_inside;

static void count(int change) {
  pthread_mutex_lock(&mutex);
  inside += change;
  most_inside = inside > most_inside ? inside : most_inside;
  pthread_mutex_unlock(&mutex);
}

void *blas_memory_alloc(int caller) {
  void *(*real)(int) = NULL;
  find_next("blas_memory_alloc", &real);
  if (armed) {
    count(1);
    REQUIRE(most_inside <= free_buffers);
    usleep(20000);
    count(-1);
  }
  return real(caller);
}

static void *evaluate(void *solution) {
  const double mu = 0.15;
  double norm = 0;
  REQUIRE(infgmres_solution_norm(solution, 1, &mu, &norm, NULL, 0) >= 0 && norm > 0);
  return NULL;
}

int main(void) {
  infgmres_solver *solver = grid_solver(grid, threads, "cholesky");
  OK(infgmres_solver_set_interval(solver, (const double[]){0.001, 1}, 0));
  OK(infgmres_solver_solve(solver));

  /* The library's own threads. */
  armed = 1;
  OK(infgmres_solver_iterate(solver, 1));
  infgmres_solution *solution = solution_of(solver);
  double mu[2 * threads], norms[2 * threads];
  for (int i = 0; i < 2 * threads; ++i) {
    mu[i] = 0.1 + 1e-3 * i;
  }
  REQUIRE(infgmres_solution_norm(solution, 2 * threads, mu, norms, NULL, 0) >= 0);
  REQUIRE(most_inside > 1);

  /* The host's. */
  pthread_t callers[threads];
  for (int i = 0; i < threads; ++i) {
    REQUIRE(pthread_create(&callers[i], NULL, evaluate, solution) == 0);
  }
  for (int i = 0; i < threads; ++i) {
    REQUIRE(pthread_join(callers[i], NULL) == 0);
  }
  require_solves(grid, solution, 0.1);
  infgmres_solution_destroy(solution);
  infgmres_solver_destroy(solver);
  return 0;
}
