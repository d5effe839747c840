/* Julia gives SuiteSparse an allocator that can wait until all other threads have left their calls.
 * Here it does so once, in the middle of a factorization that has given BLAS its threads. */
#include "grid.h"

#include <SuiteSparse_config.h>
#include <pthread.h>
#include <stdlib.h>

static int (*blas_threads)(void);
static int collections;

static void *solve_small_grid(void *unused) {
  solve_grid((Grid){6, 3}, 1, "lu");
  return unused;
}

static void *collecting_malloc(size_t bytes) {
  if (collections == 0 && blas_threads() > 1) {
    ++collections;
    pthread_t other;
    REQUIRE(pthread_create(&other, NULL, solve_small_grid, NULL) == 0);
    REQUIRE(pthread_join(other, NULL) == 0);
  }
  return malloc(bytes);
}

int main(void) {
  int (*blas_kind)(void) = NULL;
  find_next("openblas_get_parallel", &blas_kind);
  find_next("openblas_get_num_threads", &blas_threads);
  if (blas_kind() != 1) {
    skip("this OpenBLAS has no threads of its own");
  }
  REQUIRE(blas_threads() == 1);
#if SUITESPARSE_MAIN_VERSION >= 7
  SuiteSparse_config_malloc_func_set(collecting_malloc);
#else
  SuiteSparse_config.malloc_func = collecting_malloc;
#endif
  factor_large_grid(2);
  REQUIRE(collections == 1);
  REQUIRE(blas_threads() == 1);
  return 0;
}
