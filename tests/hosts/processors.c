/* How many threads the library starts on a cluster, and where. The argument names the case. */
#include "grid.h"

#include <pthread.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const Grid grid = {200, 2};
static int started, started_on_one_processor;

static int processors_of_this_thread(void) {
  cpu_set_t mask;
  REQUIRE(sched_getaffinity(0, sizeof mask, &mask) == 0);
  return CPU_COUNT(&mask);
}

int pthread_create(pthread_t *thread, const pthread_attr_t *attributes, void *(*work)(void *),
                   void *argument) {
  int (*real)(pthread_t *, const pthread_attr_t *, void *(*)(void *), void *) = NULL;
  find_next("pthread_create", &real);
  ++started;
  started_on_one_processor += processors_of_this_thread() == 1; /* which the new thread inherits */
  return real(thread, attributes, work, argument);
}

/* Paths and contents in turn, which stand in for all files of the control groups. */
static const char *const *group_files;

static FILE *open_with(const char *function, const char *path, const char *mode) {
  if (group_files == NULL || strstr(path, "/cgroup") == NULL) {
    FILE *(*real)(const char *, const char *) = NULL;
    find_next(function, &real);
    return real(path, mode);
  }
  for (const char *const *file = group_files; *file != NULL; file += 2) {
    if (strcmp(path, file[0]) == 0) {
      FILE *copy = tmpfile();
      fputs(file[1], copy);
      rewind(copy);
      return copy;
    }
  }
  return NULL;
}

FILE *fopen(const char *path, const char *mode) { return open_with("fopen", path, mode); }
FILE *fopen64(const char *path, const char *mode) { return open_with("fopen64", path, mode); }

static int threads_started_in(const char *const *files) {
  group_files = files;
  solve_grid(grid, 0, "cholesky");
  return started;
}

static void pinned(void) {
  int (*places)(void) = NULL;
  find_next("omp_get_num_places", &places);
  if (places == NULL || places() < 2 || processors_of_this_thread() > 1) {
    skip("OpenMP has not pinned this thread to one of several processors");
  }
  REQUIRE(threads_started_in((const char *[]){NULL}) > 0);
  REQUIRE(started_on_one_processor == 0);
  REQUIRE(processors_of_this_thread() == 1);
}

static void omp_num_threads(void) {
  setenv("OMP_NUM_THREADS", "1", 1);
  REQUIRE(threads_started_in((const char *[]){NULL}) == 0);
  solve_grid(grid, 2, "cholesky");
  REQUIRE(started > 0);
}

static void quota_v1(void) {
  REQUIRE(threads_started_in(
              (const char *[]){"/proc/self/cgroup", "5:cpuset:/other\n4:cpu,cpuacct:/job\n", //
                               "/sys/fs/cgroup/cpu/job/cpu.cfs_quota_us", "50000\n",         //
                               "/sys/fs/cgroup/cpu/job/cpu.cfs_period_us", "100000\n", NULL}) == 0);
}

static void quota_v2(void) {
  REQUIRE(threads_started_in((const char *[]){"/proc/self/cgroup", "0::/job/step\n",             //
                                              "/sys/fs/cgroup/job/step/cpu.max", "max 100000\n", //
                                              "/sys/fs/cgroup/job/cpu.max", "100000 100000\n",
                                              NULL}) == 0);
}

static void no_quota(void) {
  REQUIRE(threads_started_in((const char *[]){"/proc/self/cgroup", "0::/\n", //
                                              "/sys/fs/cgroup/cpu.max", "max 100000\n", NULL}) > 0);
}

enum { rows = 400000 };

static int sum_on_one_process(void *context, int64_t count, double *values) {
  (void)context, (void)count, (void)values;
  return 0;
}

static int identity(void *context, const double *x, double *y) {
  (void)context;
  memcpy(y, x, rows * sizeof(double));
  return 0;
}

/* The other processors belong to other processes. */
static void distributed(void) {
  static double b[rows] = {1};
  const double mu = 0.25;
  double residual = 0;
  infgmres_problem *problem = NULL;
  OK(infgmres_problem_create_distributed(rows, 0, rows, sum_on_one_process, NULL, &problem));
  OK(infgmres_problem_add_operator(problem, "mu", identity, NULL, 0));
  OK(infgmres_problem_set_rhs(problem, 1, b, 0));
  OK(infgmres_problem_residual(problem, 1, &mu, b, &residual, 0));
  REQUIRE(residual == 0.75);
  REQUIRE(started == 0);
  infgmres_problem_destroy(problem);
}

static void loaded(void) {
  enum { count = 40 };
  char path[64];
  snprintf(path, sizeof path, "loaded_%d.sol", getpid());
  infgmres_solver *solver = grid_solver(grid, 1, "cholesky");
  OK(infgmres_solver_solve(solver));
  infgmres_solution *solution = solution_of(solver);
  OK(infgmres_solution_save(solution, path));
  infgmres_solution_destroy(solution);
  infgmres_solver_destroy(solver);

  OK(infgmres_solution_load(path, &solution));
  remove(path);
  double mu[count], *x = calloc(count * grid_rows(grid), sizeof(double));
  for (int i = 0; i < count; ++i) {
    mu[i] = 0.1 + 0.1 * i / count;
  }
  REQUIRE(infgmres_solution_evaluate(solution, count, mu, x, NULL, 0) >= 0);
  REQUIRE(started == 0);
  free(x);
  infgmres_solution_destroy(solution);
}

int main(int argc, char **argv) {
  const struct {
    const char *name;
    void (*run)(void);
  } cases[] = {{"pinned", pinned},     {"omp_num_threads", omp_num_threads},
               {"quota_v1", quota_v1}, {"quota_v2", quota_v2},
               {"no_quota", no_quota}, {"distributed", distributed},
               {"loaded", loaded}};
  unsetenv("OMP_NUM_THREADS");
  started = started_on_one_processor = 0;
  for (size_t i = 0; argc == 2 && i < sizeof cases / sizeof *cases; ++i) {
    if (strcmp(argv[1], cases[i].name) == 0) {
      if (cases[i].run != pinned && processors_of_this_thread() < 2) {
        skip("this needs two processors");
      }
      cases[i].run();
      return 0;
    }
  }
  return 2;
}
