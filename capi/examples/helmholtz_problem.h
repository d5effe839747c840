#ifndef HELMHOLTZ_PROBLEM_H
#define HELMHOLTZ_PROBLEM_H

#include "helmholtz_fem.h"

#include <infgmres/infgmres.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Hands the five terms and b to the library, which copies them: fem may be destroyed afterwards.
 * Returns the library's status; after an error *problem is NULL. */
int helmholtz_problem_create(const helmholtz_fem *fem, infgmres_problem **problem);

#ifdef __cplusplus
}
#endif

#endif
