/* As under FlexiBLAS, SuiteSparse's dgemm is in a library that the solver does not know: the
 * OpenMP build of OpenBLAS, whose path is the argument. It waits for every thread it was promised.
 */
#include "grid.h"

#include <dlfcn.h>
#include <string.h>

typedef void Product(char *, char *, int *, int *, int *, double *, double *, int *, double *,
                     int *, double *, double *, int *);

static Product *other_product;
static int (*openmp_threads)(void);
static int threaded_products;

void dgemm_(char *a_form, char *b_form, int *m, int *n, int *k, double *alpha, double *a, int *lda,
            double *b, int *ldb, double *beta, double *c, int *ldc) {
  threaded_products += openmp_threads() > 1;
  other_product(a_form, b_form, m, n, k, alpha, a, lda, b, ldb, beta, c, ldc);
}

int main(int argc, char **argv) {
  REQUIRE(argc == 2);
  find_next("omp_get_max_threads", &openmp_threads);
  void *other = dlopen(argv[1], RTLD_NOW | RTLD_LOCAL | RTLD_DEEPBIND);
  if (other == NULL || openmp_threads == NULL) {
    skip("this needs the OpenMP build of OpenBLAS, and a SuiteSparse with OpenMP");
  }
  void *symbol = dlsym(other, "dgemm_");
  memcpy(&other_product, &symbol, sizeof symbol);
  factor_large_grid(2);
  REQUIRE(threaded_products > 0);
  return 0;
}
