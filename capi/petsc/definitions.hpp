#pragma once

#include "handles.hpp"

#include <functional>
#include <string>

namespace infgmres::petsc {

// A name that coefficients may use. It can be given to any number of core problems.
struct Definition {
  std::string name;
  std::string fingerprint; // what must be the same on all ranks
  std::function<int(infgmres_problem *)> give_to;
};

// Each copies its arrays, after a core problem has accepted them.
Definition function_definition(const char *name, infgmres_function_callback function,
                               void *context);
Definition value_function_definition(const char *name, infgmres_value_callback function,
                                     void *context);
Definition constant_definition(const char *name, const double *value, int flags);
Definition table_definition(const char *name, int64_t count, const double *points,
                            const double *values, const char *interpolation, int flags);

} // namespace infgmres::petsc
