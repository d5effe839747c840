// The C callbacks that run the user's function handles. Each context is a Callback.
#pragma once

#include <infgmres/infgmres.h>

#include <cstdint>

namespace infgmres_mex {

int call_function(void *context, const double *z, double scale, int64_t order,
                  double *coefficients);
int call_value(void *context, const double *z, double *value);
int call_operator(void *context, const double *x, double *y);
int call_assembly(void *context, const double *mu, infgmres_problem *sample);
int call_inner(void *context, const double *sigma, double tolerance, const double *rhs, double *x,
               int64_t *iterations, int flags);
int call_progress(void *context, int64_t step, double residual);

} // namespace infgmres_mex
