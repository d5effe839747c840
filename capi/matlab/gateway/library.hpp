// Loads the library so that the host's own BLAS, SuiteSparse and allocator cannot capture its
// calls. The gateway reaches the library through this table alone, and is never linked against it.
#pragma once

#include <infgmres/infgmres.h>

#include <string>

// clang-format off
#define INFGMRES_MEX_FUNCTIONS(X)                                                                  \
  X(problem_create) X(problem_define_function) X(problem_add_term) X(problem_add_operator)         \
  X(problem_set_rhs) X(problem_get_int) X(problem_coefficients)                                    \
  X(problem_define_value_function) X(problem_define_constant) X(problem_define_table)              \
  X(problem_set_black_box) X(problem_residual) X(problem_destroy)                                  \
  X(solver_create) X(solver_set_real) X(solver_set_string) X(solver_get_real) X(solver_get_string) \
  X(solver_set_targets) X(solver_add_targets) X(solver_set_interval) X(solver_add_interval)        \
  X(solver_set_inner_callback) X(solver_set_progress_callback) X(solver_iterate) X(solver_solve)   \
  X(solver_solution) X(solver_history) X(solver_poles) X(solver_convergence_factor)                \
  X(problem_set_sparse_rhs) X(problem_add_sparse_rhs_term) X(solver_set_sparse_outputs)            \
  X(solution_outputs) X(solution_error)                                                            \
  X(solver_define_constant) X(solver_replace_term) X(solution_adjoint) X(solution_sensitivity)     \
  X(solution_gradient) X(solution_rhs_gradient)                                                    \
  X(solver_destroy)                                                                                \
  X(solution_evaluate) X(solution_derivative) X(solution_norm) X(solution_project)                 \
  X(solution_select) X(solution_get_int) X(solution_get_real) X(solution_save) X(solution_load)    \
  X(solution_load_with_functions) X(solution_destroy)                                              \
  X(solution_modes_with_time_factor) X(modes_values) X(modes_shapes) X(modes_destroy)              \
  X(solution_state_space) X(state_space_get_int) X(state_space_matrices) X(state_space_destroy)    \
  X(solution_spice) X(solution_quadratic) X(quadratic_evaluate) X(quadratic_destroy)               \
  X(solution_reduced) X(solution_coefficients)                                                     \
  X(solver_solve_family) X(family_at) X(family_get_int) X(family_parameter) X(family_save)         \
  X(family_load) X(family_destroy)                                                                 \
  X(last_error) X(status_name) X(version) X(option_count) X(option_describe)
// clang-format on

namespace infgmres_mex {

struct Library {
// NOLINTNEXTLINE(bugprone-macro-parentheses): the name of a member
#define INFGMRES_MEX_MEMBER(name) decltype(&infgmres_##name) name;
  INFGMRES_MEX_FUNCTIONS(INFGMRES_MEX_MEMBER)
#undef INFGMRES_MEX_MEMBER
};

// The path of the copy of infgmres_isolated.so in the folder of the binary that holds this code.
std::string library_path();

// Looks the functions up in an open module. Throws std::runtime_error.
Library find_functions(void *module);

// Loads library_path() at the first call, for good. Throws std::runtime_error.
const Library &library();

} // namespace infgmres_mex
