#include "helmholtz_problem.h"

#include <stddef.h>

int helmholtz_problem_create(const helmholtz_fem *fem, infgmres_problem **problem) {
  *problem = NULL;
  int status = infgmres_problem_create(fem->n, problem);
  for (int term = 0; term < HELMHOLTZ_TERMS && status == INFGMRES_OK; ++term) {
    status = infgmres_problem_add_term(*problem, fem->coefficients[term], fem->offsets,
                                       fem->indices, fem->values[term], 0);
  }
  if (status == INFGMRES_OK) {
    status = infgmres_problem_set_rhs(*problem, 1, fem->b, 0);
  }
  if (status != INFGMRES_OK) {
    infgmres_problem_destroy(*problem);
    *problem = NULL;
  }
  return status;
}
