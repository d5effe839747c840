#include "definitions.hpp"

#include <vector>

namespace infgmres::petsc {
namespace {

CoreProblem scratch_problem() {
  infgmres_problem *created = nullptr;
  check_core(infgmres_problem_create(1, &created));
  return CoreProblem(created);
}

std::vector<double> copy_of(const double *values, int64_t count, int flags) {
  return {values, values + count * ((flags & INFGMRES_COMPLEX) != 0 ? 2 : 1)};
}

std::string bytes_of(const std::vector<double> &values) {
  return {reinterpret_cast<const char *>(values.data()), values.size() * sizeof(double)};
}

template <class Define, class Callback>
Definition callback_definition(Define define, const char *name, Callback function, void *context) {
  check_core(define(scratch_problem().get(), name, function, context));
  return {name, "", [=, label = std::string(name)](infgmres_problem *problem) {
            return define(problem, label.c_str(), function, context);
          }};
}

} // namespace

Definition function_definition(const char *name, infgmres_function_callback function,
                               void *context) {
  return callback_definition(infgmres_problem_define_function, name, function, context);
}

Definition value_function_definition(const char *name, infgmres_value_callback function,
                                     void *context) {
  return callback_definition(infgmres_problem_define_value_function, name, function, context);
}

Definition constant_definition(const char *name, const double *value, int flags) {
  check_core(infgmres_problem_define_constant(scratch_problem().get(), name, value, flags));
  const std::vector<double> number = copy_of(value, 1, flags);
  return {name, bytes_of(number), [=, label = std::string(name)](infgmres_problem *problem) {
            return infgmres_problem_define_constant(problem, label.c_str(), number.data(), flags);
          }};
}

Definition table_definition(const char *name, int64_t count, const double *points,
                            const double *values, const char *interpolation, int flags) {
  check_core(infgmres_problem_define_table(scratch_problem().get(), name, count, points, values,
                                           interpolation, flags));
  const std::vector<double> x = copy_of(points, count, 0), y = copy_of(values, count, flags);
  const std::string label = name, rule = interpolation;
  return {name, bytes_of(x) + bytes_of(y) + rule + std::to_string(flags),
          [=](infgmres_problem *problem) {
            return infgmres_problem_define_table(problem, label.c_str(), count, x.data(), y.data(),
                                                 rule.c_str(), flags);
          }};
}

} // namespace infgmres::petsc
