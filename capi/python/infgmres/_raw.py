"""Generated from infgmres.h by capi/generate.py. Do not edit."""

import ctypes as c
from typing import Any, Protocol

INFGMRES_COMPLEX = 1
INFGMRES_CSC = 2
INFGMRES_ONE_BASED = 4
INFGMRES_REAL_MU = 32
INFGMRES_SYMMETRIC = 8
INFGMRES_HERMITIAN = 16
INFGMRES_HOLD_ENDS = 64
INFGMRES_OK = 0
INFGMRES_WARNING_RESIDUAL = 1
INFGMRES_WARNING_MAX_STEPS = 2
INFGMRES_WARNING_ROUNDING_FLOOR = 3
INFGMRES_WARNING_MAX_MEMORY = 4
INFGMRES_WARNING_SINGULAR_TARGET = 5
INFGMRES_WARNING_COEFFICIENT = 6
INFGMRES_WARNING_STOPPED = 7
INFGMRES_WARNING_INNER_TOLERANCE = 8
INFGMRES_WARNING_ACCURACY = 9
INFGMRES_WARNING_MISFIT = 10
INFGMRES_WARNING_WIDE_RANGE = 11
INFGMRES_ERROR_ARGUMENT = -1
INFGMRES_ERROR_EXPRESSION = -2
INFGMRES_ERROR_OPTION = -3
INFGMRES_ERROR_STATE = -4
INFGMRES_ERROR_COMPLEX_RESULT = -5
INFGMRES_ERROR_COEFFICIENT = -6
INFGMRES_ERROR_CALLBACK = -7
INFGMRES_ERROR_SINGULAR = -8
INFGMRES_ERROR_INNER_SOLVER = -9
INFGMRES_ERROR_OUT_OF_MEMORY = -10
INFGMRES_ERROR_FILE = -11
INFGMRES_ERROR_FORMAT = -12
INFGMRES_ERROR_LIMIT = -13
INFGMRES_ERROR_INTERNAL = -14
INFGMRES_ERROR_PARAMETER = -15
INFGMRES_ERROR_OUT_OF_RANGE = -16
INFGMRES_INNER_NONE = 0
INFGMRES_INNER_LU = 1
INFGMRES_INNER_CHOLESKY = 2
INFGMRES_INNER_BICGSTAB = 3
INFGMRES_INNER_AMG = 4
INFGMRES_INNER_CALLBACK = 5
INFGMRES_INNER_IDENTITY = 6
INFGMRES_INNER_LDLT = 7
INFGMRES_STEP_ARNOLDI = 1
INFGMRES_STEP_RESIDUAL = 2
INFGMRES_STEP_CHECK = 3
INFGMRES_STEP_DIRECT = 4

infgmres_function_callback = c.CFUNCTYPE(c.c_int, c.c_void_p, c.POINTER(c.c_double), c.c_double,
    c.c_int64, c.POINTER(c.c_double))
infgmres_value_callback = c.CFUNCTYPE(c.c_int, c.c_void_p, c.POINTER(c.c_double),
    c.POINTER(c.c_double))
infgmres_operator_callback = c.CFUNCTYPE(c.c_int, c.c_void_p, c.POINTER(c.c_double),
    c.POINTER(c.c_double))
infgmres_assembly_callback = c.CFUNCTYPE(c.c_int, c.c_void_p, c.POINTER(c.c_double), c.c_void_p)
infgmres_inner_callback = c.CFUNCTYPE(c.c_int, c.c_void_p, c.POINTER(c.c_double), c.c_double,
    c.POINTER(c.c_double), c.POINTER(c.c_double), c.POINTER(c.c_int64), c.c_int)
infgmres_block_callback = c.CFUNCTYPE(c.c_int, c.c_void_p, c.POINTER(c.c_double), c.c_double,
    c.c_int64, c.POINTER(c.c_double), c.POINTER(c.c_double), c.POINTER(c.c_int64), c.c_int)
infgmres_progress_callback = c.CFUNCTYPE(c.c_int, c.c_void_p, c.c_int64, c.c_double)
infgmres_sum_callback = c.CFUNCTYPE(c.c_int, c.c_void_p, c.c_int64, c.POINTER(c.c_double))

# The result, then the arguments.
SIGNATURES: dict[str, list[Any]] = {
    "infgmres_problem_create": [c.c_int, c.c_int64, c.POINTER(c.c_void_p)],
    "infgmres_problem_create_distributed": [c.c_int, c.c_int64, c.c_int64, c.c_int64, c.c_void_p,
        c.c_void_p, c.POINTER(c.c_void_p)],
    "infgmres_problem_define_function": [c.c_int, c.c_void_p, c.c_char_p, c.c_void_p, c.c_void_p],
    "infgmres_problem_define_value_function": [c.c_int, c.c_void_p, c.c_char_p, c.c_void_p,
        c.c_void_p],
    "infgmres_problem_define_constant": [c.c_int, c.c_void_p, c.c_char_p, c.POINTER(c.c_double),
        c.c_int],
    "infgmres_problem_define_table": [c.c_int, c.c_void_p, c.c_char_p, c.c_int64,
        c.POINTER(c.c_double), c.POINTER(c.c_double), c.c_char_p, c.c_int],
    "infgmres_problem_add_term": [c.c_int, c.c_void_p, c.c_char_p, c.POINTER(c.c_int64),
        c.POINTER(c.c_int64), c.POINTER(c.c_double), c.c_int],
    "infgmres_problem_add_term_i32": [c.c_int, c.c_void_p, c.c_char_p, c.POINTER(c.c_int32),
        c.POINTER(c.c_int32), c.POINTER(c.c_double), c.c_int],
    "infgmres_problem_add_operator": [c.c_int, c.c_void_p, c.c_char_p, c.c_void_p, c.c_void_p,
        c.c_int],
    "infgmres_problem_set_operator_transpose": [c.c_int, c.c_void_p, c.c_int64, c.c_void_p,
        c.c_void_p],
    "infgmres_problem_set_rhs": [c.c_int, c.c_void_p, c.c_int64, c.POINTER(c.c_double), c.c_int],
    "infgmres_problem_add_rhs_term": [c.c_int, c.c_void_p, c.c_char_p, c.c_int64,
        c.POINTER(c.c_double), c.c_int],
    "infgmres_problem_set_sparse_rhs": [c.c_int, c.c_void_p, c.c_int64, c.POINTER(c.c_int64),
        c.POINTER(c.c_int64), c.POINTER(c.c_double), c.c_int],
    "infgmres_problem_add_sparse_rhs_term": [c.c_int, c.c_void_p, c.c_char_p, c.c_int64,
        c.POINTER(c.c_int64), c.POINTER(c.c_int64), c.POINTER(c.c_double), c.c_int],
    "infgmres_problem_set_black_box": [c.c_int, c.c_void_p, c.c_int64, c.c_void_p, c.c_void_p],
    "infgmres_problem_get_int": [c.c_int, c.c_void_p, c.c_char_p, c.POINTER(c.c_int64)],
    "infgmres_problem_coefficients": [c.c_int, c.c_void_p, c.c_int64, c.POINTER(c.c_double),
        c.POINTER(c.c_double), c.c_int],
    "infgmres_problem_residual": [c.c_int, c.c_void_p, c.c_int64, c.POINTER(c.c_double),
        c.POINTER(c.c_double), c.POINTER(c.c_double), c.c_int],
    "infgmres_problem_destroy": [None, c.c_void_p],
    "infgmres_solver_create": [c.c_int, c.c_void_p, c.POINTER(c.c_void_p)],
    "infgmres_solver_set_int": [c.c_int, c.c_void_p, c.c_char_p, c.c_int64],
    "infgmres_solver_set_real": [c.c_int, c.c_void_p, c.c_char_p, c.c_double],
    "infgmres_solver_set_string": [c.c_int, c.c_void_p, c.c_char_p, c.c_char_p],
    "infgmres_solver_get_int": [c.c_int, c.c_void_p, c.c_char_p, c.POINTER(c.c_int64)],
    "infgmres_solver_get_real": [c.c_int, c.c_void_p, c.c_char_p, c.POINTER(c.c_double)],
    "infgmres_solver_get_string": [c.c_int, c.c_void_p, c.c_char_p, c.POINTER(c.c_char_p)],
    "infgmres_solver_set_targets": [c.c_int, c.c_void_p, c.c_int64, c.POINTER(c.c_double), c.c_int],
    "infgmres_solver_add_targets": [c.c_int, c.c_void_p, c.c_int64, c.POINTER(c.c_double), c.c_int],
    "infgmres_solver_set_interval": [c.c_int, c.c_void_p, c.POINTER(c.c_double), c.c_int],
    "infgmres_solver_add_interval": [c.c_int, c.c_void_p, c.POINTER(c.c_double), c.c_int],
    "infgmres_solver_set_outputs": [c.c_int, c.c_void_p, c.c_int64, c.POINTER(c.c_double), c.c_int],
    "infgmres_solver_set_sparse_outputs": [c.c_int, c.c_void_p, c.c_int64, c.POINTER(c.c_int64),
        c.POINTER(c.c_int64), c.POINTER(c.c_double), c.c_int],
    "infgmres_solver_set_output_label": [c.c_int, c.c_void_p, c.c_int64, c.c_char_p],
    "infgmres_solver_define_constant": [c.c_int, c.c_void_p, c.c_char_p, c.POINTER(c.c_double),
        c.c_int],
    "infgmres_solver_replace_term": [c.c_int, c.c_void_p, c.c_int64, c.POINTER(c.c_int64),
        c.POINTER(c.c_int64), c.POINTER(c.c_double), c.c_int],
    "infgmres_solver_replace_term_i32": [c.c_int, c.c_void_p, c.c_int64, c.POINTER(c.c_int32),
        c.POINTER(c.c_int32), c.POINTER(c.c_double), c.c_int],
    "infgmres_solver_set_inner_callback": [c.c_int, c.c_void_p, c.c_void_p, c.c_void_p],
    "infgmres_solver_set_block_callback": [c.c_int, c.c_void_p, c.c_void_p, c.c_void_p],
    "infgmres_solver_set_transposed_inner_callback": [c.c_int, c.c_void_p, c.c_void_p, c.c_void_p],
    "infgmres_solver_set_progress_callback": [c.c_int, c.c_void_p, c.c_void_p, c.c_void_p],
    "infgmres_solver_set_checkpoint": [c.c_int, c.c_void_p, c.c_char_p],
    "infgmres_solver_iterate": [c.c_int, c.c_void_p, c.c_int64],
    "infgmres_solver_solve": [c.c_int, c.c_void_p],
    "infgmres_solver_solution": [c.c_int, c.c_void_p, c.POINTER(c.c_void_p)],
    "infgmres_solver_history": [c.c_int, c.c_void_p, c.c_char_p, c.c_int64, c.POINTER(c.c_double),
        c.POINTER(c.c_int64)],
    "infgmres_solver_poles": [c.c_int, c.c_void_p, c.c_int64, c.POINTER(c.c_double),
        c.POINTER(c.c_double), c.POINTER(c.c_int64)],
    "infgmres_solver_convergence_factor": [c.c_int, c.c_void_p, c.c_int64, c.c_int64,
        c.POINTER(c.c_double), c.POINTER(c.c_double), c.c_int],
    "infgmres_solver_destroy": [None, c.c_void_p],
    "infgmres_solution_evaluate": [c.c_int, c.c_void_p, c.c_int64, c.POINTER(c.c_double),
        c.POINTER(c.c_double), c.POINTER(c.c_double), c.c_int],
    "infgmres_solution_derivative": [c.c_int, c.c_void_p, c.c_int64, c.POINTER(c.c_double),
        c.POINTER(c.c_double), c.POINTER(c.c_double), c.c_int],
    "infgmres_solution_norm": [c.c_int, c.c_void_p, c.c_int64, c.POINTER(c.c_double),
        c.POINTER(c.c_double), c.POINTER(c.c_double), c.c_int],
    "infgmres_solution_error": [c.c_int, c.c_void_p, c.c_int64, c.POINTER(c.c_double),
        c.POINTER(c.c_double), c.POINTER(c.c_double), c.c_int],
    "infgmres_solution_outputs": [c.c_int, c.c_void_p, c.POINTER(c.c_void_p)],
    "infgmres_solution_project": [c.c_int, c.c_void_p, c.c_int64, c.POINTER(c.c_double), c.c_int,
        c.POINTER(c.c_void_p)],
    "infgmres_solution_select": [c.c_int, c.c_void_p, c.c_int64, c.POINTER(c.c_int64), c.c_int,
        c.POINTER(c.c_void_p)],
    "infgmres_solution_get_int": [c.c_int, c.c_void_p, c.c_char_p, c.POINTER(c.c_int64)],
    "infgmres_solution_get_real": [c.c_int, c.c_void_p, c.c_char_p, c.POINTER(c.c_double)],
    "infgmres_solution_output_label": [c.c_int, c.c_void_p, c.c_int64, c.POINTER(c.c_char_p)],
    "infgmres_solution_join": [c.c_int, c.c_int64, c.POINTER(c.c_void_p), c.POINTER(c.c_void_p)],
    "infgmres_solution_distribute": [c.c_int, c.c_void_p, c.c_int64, c.c_int64, c.c_void_p,
        c.c_void_p, c.POINTER(c.c_void_p)],
    "infgmres_solution_save": [c.c_int, c.c_void_p, c.c_char_p],
    "infgmres_solution_load": [c.c_int, c.c_char_p, c.POINTER(c.c_void_p)],
    "infgmres_solution_load_with_functions": [c.c_int, c.c_char_p, c.c_void_p,
        c.POINTER(c.c_void_p)],
    "infgmres_solution_destroy": [None, c.c_void_p],
    "infgmres_solution_adjoint": [c.c_int, c.c_void_p, c.POINTER(c.c_void_p)],
    "infgmres_solution_sensitivity": [c.c_int, c.c_void_p, c.c_char_p, c.c_int64,
        c.POINTER(c.c_double), c.POINTER(c.c_double), c.c_int],
    "infgmres_solution_gradient": [c.c_int, c.c_void_p, c.c_int64, c.c_int64, c.POINTER(c.c_double),
        c.POINTER(c.c_double), c.POINTER(c.c_int64), c.POINTER(c.c_int64), c.POINTER(c.c_double),
        c.c_int],
    "infgmres_solution_rhs_gradient": [c.c_int, c.c_void_p, c.c_int64, c.c_int64,
        c.POINTER(c.c_double), c.POINTER(c.c_double), c.POINTER(c.c_double), c.c_int],
    "infgmres_solver_solve_family": [c.c_int, c.c_void_p, c.c_int64, c.c_char_p,
        c.POINTER(c.c_double), c.POINTER(c.c_void_p)],
    "infgmres_family_at": [c.c_int, c.c_void_p, c.c_int64, c.c_char_p, c.POINTER(c.c_double),
        c.POINTER(c.c_void_p)],
    "infgmres_family_get_int": [c.c_int, c.c_void_p, c.c_char_p, c.POINTER(c.c_int64)],
    "infgmres_family_parameter": [c.c_int, c.c_void_p, c.c_int64, c.POINTER(c.c_char_p),
        c.POINTER(c.c_double)],
    "infgmres_family_save": [c.c_int, c.c_void_p, c.c_char_p],
    "infgmres_family_load": [c.c_int, c.c_char_p, c.c_void_p, c.POINTER(c.c_void_p)],
    "infgmres_family_destroy": [None, c.c_void_p],
    "infgmres_solution_modes": [c.c_int, c.c_void_p, c.c_double, c.POINTER(c.c_void_p)],
    "infgmres_solution_modes_with_time_factor": [c.c_int, c.c_void_p, c.c_double,
        c.POINTER(c.c_double), c.POINTER(c.c_void_p)],
    "infgmres_modes_values": [c.c_int, c.c_void_p, c.c_char_p, c.c_int64, c.POINTER(c.c_double),
        c.POINTER(c.c_int64)],
    "infgmres_modes_shapes": [c.c_int, c.c_void_p, c.c_int64, c.c_int64, c.POINTER(c.c_double)],
    "infgmres_modes_destroy": [None, c.c_void_p],
    "infgmres_solution_reduced": [c.c_int, c.c_void_p, c.POINTER(c.c_double), c.POINTER(c.c_int64),
        c.POINTER(c.c_double), c.POINTER(c.c_double), c.POINTER(c.c_double), c.POINTER(c.c_double),
        c.c_int],
    "infgmres_solution_coefficients": [c.c_int, c.c_void_p, c.c_int64, c.POINTER(c.c_double),
        c.POINTER(c.c_double), c.POINTER(c.c_double), c.c_int],
    "infgmres_solution_quadratic": [c.c_int, c.c_void_p, c.POINTER(c.c_int64), c.POINTER(c.c_int64),
        c.POINTER(c.c_double), c.c_int, c.POINTER(c.c_void_p)],
    "infgmres_quadratic_evaluate": [c.c_int, c.c_void_p, c.c_int64, c.POINTER(c.c_double),
        c.POINTER(c.c_double), c.POINTER(c.c_double), c.c_int],
    "infgmres_quadratic_destroy": [None, c.c_void_p],
    "infgmres_solution_state_space": [c.c_int, c.c_void_p, c.POINTER(c.c_double),
        c.POINTER(c.c_double), c.c_double, c.c_int, c.POINTER(c.c_void_p)],
    "infgmres_state_space_get_int": [c.c_int, c.c_void_p, c.c_char_p, c.POINTER(c.c_int64)],
    "infgmres_state_space_matrices": [c.c_int, c.c_void_p, c.POINTER(c.c_double),
        c.POINTER(c.c_double), c.POINTER(c.c_double), c.POINTER(c.c_double), c.c_int],
    "infgmres_state_space_destroy": [None, c.c_void_p],
    "infgmres_solution_spice": [c.c_int, c.c_void_p, c.c_char_p, c.POINTER(c.c_double), c.c_double,
        c.c_char_p, c.c_char_p],
    "infgmres_last_error": [c.c_char_p],
    "infgmres_status_name": [c.c_char_p, c.c_int],
    "infgmres_version": [c.c_char_p],
    "infgmres_option_count": [c.c_int64],
    "infgmres_option_describe": [c.c_int, c.c_int64, c.POINTER(c.c_char_p), c.POINTER(c.c_char_p),
        c.POINTER(c.c_char_p), c.POINTER(c.c_char_p)],
}


class Library(Protocol):
    def infgmres_problem_create(self, n_: int, problem_: object, /) -> int: ...
    def infgmres_problem_create_distributed(self, n_: int, first_row_: int, global_n_: int,
        sum_: object, context_: object, problem_: object, /) -> int: ...
    def infgmres_problem_define_function(self, problem_: object, name_: bytes, function_: object,
        context_: object, /) -> int: ...
    def infgmres_problem_define_value_function(self, problem_: object, name_: bytes,
        function_: object, context_: object, /) -> int: ...
    def infgmres_problem_define_constant(self, problem_: object, name_: bytes, value_: object,
        flags_: int, /) -> int: ...
    def infgmres_problem_define_table(self, problem_: object, name_: bytes, count_: int,
        points_: object, values_: object, interpolation_: bytes, flags_: int, /) -> int: ...
    def infgmres_problem_add_term(self, problem_: object, coefficient_: bytes, offsets_: object,
        indices_: object, values_: object, flags_: int, /) -> int: ...
    def infgmres_problem_add_term_i32(self, problem_: object, coefficient_: bytes, offsets_: object,
        indices_: object, values_: object, flags_: int, /) -> int: ...
    def infgmres_problem_add_operator(self, problem_: object, coefficient_: bytes, apply_: object,
        context_: object, flags_: int, /) -> int: ...
    def infgmres_problem_set_operator_transpose(self, problem_: object, term_: int, apply_: object,
        context_: object, /) -> int: ...
    def infgmres_problem_set_rhs(self, problem_: object, columns_: int, b_: object, flags_: int,
        /) -> int: ...
    def infgmres_problem_add_rhs_term(self, problem_: object, coefficient_: bytes, columns_: int,
        b_: object, flags_: int, /) -> int: ...
    def infgmres_problem_set_sparse_rhs(self, problem_: object, columns_: int, offsets_: object,
        indices_: object, values_: object, flags_: int, /) -> int: ...
    def infgmres_problem_add_sparse_rhs_term(self, problem_: object, coefficient_: bytes,
        columns_: int, offsets_: object, indices_: object, values_: object, flags_: int,
        /) -> int: ...
    def infgmres_problem_set_black_box(self, problem_: object, columns_: int, assemble_: object,
        context_: object, /) -> int: ...
    def infgmres_problem_get_int(self, problem_: object, name_: bytes, value_: object,
        /) -> int: ...
    def infgmres_problem_coefficients(self, problem_: object, count_: int, mu_: object,
        values_: object, flags_: int, /) -> int: ...
    def infgmres_problem_residual(self, problem_: object, count_: int, mu_: object, x_: object,
        residual_: object, flags_: int, /) -> int: ...
    def infgmres_problem_destroy(self, problem_: object, /) -> None: ...
    def infgmres_solver_create(self, problem_: object, solver_: object, /) -> int: ...
    def infgmres_solver_set_int(self, solver_: object, name_: bytes, value_: int, /) -> int: ...
    def infgmres_solver_set_real(self, solver_: object, name_: bytes, value_: float, /) -> int: ...
    def infgmres_solver_set_string(self, solver_: object, name_: bytes, value_: bytes,
        /) -> int: ...
    def infgmres_solver_get_int(self, solver_: object, name_: bytes, value_: object, /) -> int: ...
    def infgmres_solver_get_real(self, solver_: object, name_: bytes, value_: object, /) -> int: ...
    def infgmres_solver_get_string(self, solver_: object, name_: bytes, value_: object,
        /) -> int: ...
    def infgmres_solver_set_targets(self, solver_: object, count_: int, mu_: object, flags_: int,
        /) -> int: ...
    def infgmres_solver_add_targets(self, solver_: object, count_: int, mu_: object, flags_: int,
        /) -> int: ...
    def infgmres_solver_set_interval(self, solver_: object, ends_: object, flags_: int,
        /) -> int: ...
    def infgmres_solver_add_interval(self, solver_: object, ends_: object, flags_: int,
        /) -> int: ...
    def infgmres_solver_set_outputs(self, solver_: object, count_: int, c_: object, flags_: int,
        /) -> int: ...
    def infgmres_solver_set_sparse_outputs(self, solver_: object, count_: int, offsets_: object,
        indices_: object, values_: object, flags_: int, /) -> int: ...
    def infgmres_solver_set_output_label(self, solver_: object, output_: int, label_: bytes,
        /) -> int: ...
    def infgmres_solver_define_constant(self, solver_: object, name_: bytes, value_: object,
        flags_: int, /) -> int: ...
    def infgmres_solver_replace_term(self, solver_: object, term_: int, offsets_: object,
        indices_: object, values_: object, flags_: int, /) -> int: ...
    def infgmres_solver_replace_term_i32(self, solver_: object, term_: int, offsets_: object,
        indices_: object, values_: object, flags_: int, /) -> int: ...
    def infgmres_solver_set_inner_callback(self, solver_: object, solve_: object, context_: object,
        /) -> int: ...
    def infgmres_solver_set_block_callback(self, solver_: object, solve_: object, context_: object,
        /) -> int: ...
    def infgmres_solver_set_transposed_inner_callback(self, solver_: object, solve_: object,
        context_: object, /) -> int: ...
    def infgmres_solver_set_progress_callback(self, solver_: object, progress_: object,
        context_: object, /) -> int: ...
    def infgmres_solver_set_checkpoint(self, solver_: object, path_: bytes, /) -> int: ...
    def infgmres_solver_iterate(self, solver_: object, steps_: int, /) -> int: ...
    def infgmres_solver_solve(self, solver_: object, /) -> int: ...
    def infgmres_solver_solution(self, solver_: object, solution_: object, /) -> int: ...
    def infgmres_solver_history(self, solver_: object, name_: bytes, capacity_: int,
        values_: object, count_: object, /) -> int: ...
    def infgmres_solver_poles(self, solver_: object, capacity_: int, poles_: object,
        errors_: object, count_: object, /) -> int: ...
    def infgmres_solver_convergence_factor(self, solver_: object, outliers_: int, count_: int,
        mu_: object, factor_: object, flags_: int, /) -> int: ...
    def infgmres_solver_destroy(self, solver_: object, /) -> None: ...
    def infgmres_solution_evaluate(self, solution_: object, count_: int, mu_: object, x_: object,
        residual_: object, flags_: int, /) -> int: ...
    def infgmres_solution_derivative(self, solution_: object, count_: int, mu_: object, dx_: object,
        residual_: object, flags_: int, /) -> int: ...
    def infgmres_solution_norm(self, solution_: object, count_: int, mu_: object, norm_: object,
        residual_: object, flags_: int, /) -> int: ...
    def infgmres_solution_error(self, solution_: object, count_: int, mu_: object, error_: object,
        output_error_: object, flags_: int, /) -> int: ...
    def infgmres_solution_outputs(self, solution_: object, outputs_: object, /) -> int: ...
    def infgmres_solution_project(self, solution_: object, count_: int, c_: object, flags_: int,
        outputs_: object, /) -> int: ...
    def infgmres_solution_select(self, solution_: object, count_: int, rows_: object, flags_: int,
        outputs_: object, /) -> int: ...
    def infgmres_solution_get_int(self, solution_: object, name_: bytes, value_: object,
        /) -> int: ...
    def infgmres_solution_get_real(self, solution_: object, name_: bytes, value_: object,
        /) -> int: ...
    def infgmres_solution_output_label(self, solution_: object, output_: int, label_: object,
        /) -> int: ...
    def infgmres_solution_join(self, count_: int, solutions_: object, joined_: object,
        /) -> int: ...
    def infgmres_solution_distribute(self, solution_: object, n_: int, first_row_: int,
        sum_: object, context_: object, part_: object, /) -> int: ...
    def infgmres_solution_save(self, solution_: object, path_: bytes, /) -> int: ...
    def infgmres_solution_load(self, path_: bytes, solution_: object, /) -> int: ...
    def infgmres_solution_load_with_functions(self, path_: bytes, functions_: object,
        solution_: object, /) -> int: ...
    def infgmres_solution_destroy(self, solution_: object, /) -> None: ...
    def infgmres_solution_adjoint(self, solution_: object, adjoint_: object, /) -> int: ...
    def infgmres_solution_sensitivity(self, solution_: object, constant_: bytes, count_: int,
        mu_: object, values_: object, flags_: int, /) -> int: ...
    def infgmres_solution_gradient(self, solution_: object, term_: int, count_: int, mu_: object,
        weights_: object, offsets_: object, indices_: object, gradient_: object, flags_: int,
        /) -> int: ...
    def infgmres_solution_rhs_gradient(self, solution_: object, term_: int, count_: int,
        mu_: object, weights_: object, gradient_: object, flags_: int, /) -> int: ...
    def infgmres_solver_solve_family(self, solver_: object, count_: int, names_: bytes,
        ranges_: object, family_: object, /) -> int: ...
    def infgmres_family_at(self, family_: object, count_: int, names_: bytes, values_: object,
        solution_: object, /) -> int: ...
    def infgmres_family_get_int(self, family_: object, name_: bytes, value_: object, /) -> int: ...
    def infgmres_family_parameter(self, family_: object, index_: int, name_: object, range_: object,
        /) -> int: ...
    def infgmres_family_save(self, family_: object, path_: bytes, /) -> int: ...
    def infgmres_family_load(self, path_: bytes, functions_: object, family_: object, /) -> int: ...
    def infgmres_family_destroy(self, family_: object, /) -> None: ...
    def infgmres_solution_modes(self, solution_: object, tolerance_: float, modes_: object,
        /) -> int: ...
    def infgmres_solution_modes_with_time_factor(self, solution_: object, tolerance_: float,
        s_per_mu_: object, modes_: object, /) -> int: ...
    def infgmres_modes_values(self, modes_: object, name_: bytes, capacity_: int, values_: object,
        count_: object, /) -> int: ...
    def infgmres_modes_shapes(self, modes_: object, first_: int, count_: int, shapes_: object,
        /) -> int: ...
    def infgmres_modes_destroy(self, modes_: object, /) -> None: ...
    def infgmres_solution_reduced(self, solution_: object, mu_: object, rank_: object,
        ends_: object, matrices_: object, loads_: object, basis_: object, flags_: int,
        /) -> int: ...
    def infgmres_solution_coefficients(self, solution_: object, count_: int, mu_: object,
        terms_: object, rhs_terms_: object, flags_: int, /) -> int: ...
    def infgmres_solution_quadratic(self, solution_: object, offsets_: object, indices_: object,
        values_: object, flags_: int, quadratic_: object, /) -> int: ...
    def infgmres_quadratic_evaluate(self, quadratic_: object, count_: int, mu_: object,
        values_: object, error_: object, flags_: int, /) -> int: ...
    def infgmres_quadratic_destroy(self, quadratic_: object, /) -> None: ...
    def infgmres_solution_state_space(self, solution_: object, s_per_mu_: object, mu_: object,
        tolerance_: float, flags_: int, model_: object, /) -> int: ...
    def infgmres_state_space_get_int(self, model_: object, name_: bytes, value_: object,
        /) -> int: ...
    def infgmres_state_space_matrices(self, model_: object, a_: object, b_: object, c_: object,
        d_: object, flags_: int, /) -> int: ...
    def infgmres_state_space_destroy(self, model_: object, /) -> None: ...
    def infgmres_solution_spice(self, solution_: object, path_: bytes, s_per_mu_: object,
        tolerance_: float, name_: bytes, ports_: bytes, /) -> int: ...
    def infgmres_last_error(self, /) -> bytes: ...
    def infgmres_status_name(self, status_: int, /) -> bytes: ...
    def infgmres_version(self, /) -> bytes: ...
    def infgmres_option_count(self, /) -> int: ...
    def infgmres_option_describe(self, index_: int, name_: object, type_: object, initial_: object,
        help_: object, /) -> int: ...
