// The sizes that the library has to take on trust, and results of the right type.
#pragma once

#include "call.hpp"

namespace infgmres_mex {

inline std::string shape(const mxArray *array) {
  return std::to_string(mxGetM(array)) + "-by-" + std::to_string(mxGetN(array));
}

inline void check_rows(const mxArray *array, int64_t rows, const std::string &what) {
  require(static_cast<int64_t>(mxGetM(array)) == rows,
          what + " must have " + std::to_string(rows) + " rows, but is " + shape(array));
}

// The next argument, a matrix with the given number of rows.
inline const mxArray *columns_of(Call &call, int64_t rows, const std::string &what) {
  const mxArray *array = call.dense(what);
  check_rows(array, rows, what);
  return array;
}

// Gives a sparse matrix to a call that takes compressed columns.
template <class Take> void give_columns(Call &call, const mxArray *array, const Take &take) {
  const Input values(array);
  call.check(take(mxGetN(array), reinterpret_cast<const int64_t *>(mxGetJc(array)),
                  reinterpret_cast<const int64_t *>(mxGetIr(array)), values.data(),
                  values.flags()));
}

// The next argument, a sparse matrix with the object's rows, or an empty one if that is allowed.
inline const mxArray *sparse_columns(Call &call, const std::string &what,
                                     bool may_be_empty = false) {
  const mxArray *array = call.next();
  require(mxIsDouble(array) && mxIsSparse(array), what + " must be a matrix of numbers");
  if (!may_be_empty || mxGetN(array) > 0) {
    check_rows(array, call.object().rows, what);
  }
  return array;
}

inline int64_t size_of(Call &call, const infgmres_problem *problem, const char *name) {
  int64_t value = 0;
  call.check(library().problem_get_int(problem, name, &value));
  return value;
}

inline int64_t size_of(Call &call, const infgmres_solution *solution, const char *name) {
  int64_t value = 0;
  call.check(library().solution_get_int(solution, name, &value));
  return value;
}

// Gives the matrix that fill(mu, values) writes: real if it can be, and otherwise complex.
template <class Fill>
void give_values(Call &call, const mxArray *mu_array, bool complex, int64_t rows, int64_t columns,
                 const Fill &fill) {
  const Input mu(mu_array, complex);
  {
    Output values(rows, columns * mu.count(), mu.is_complex());
    const int status = fill(mu, values.data());
    if (status != INFGMRES_ERROR_COMPLEX_RESULT || mu.is_complex()) {
      call.check(status);
      call.give(values.finish());
      return;
    }
  }
  give_values(call, mu_array, true, rows, columns, fill);
}

} // namespace infgmres_mex
