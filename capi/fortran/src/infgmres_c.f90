! Generated from infgmres.h by capi/generate.py. Do not edit.
include 'constants.inc'

! Arrays that can be complex are passed by c_loc. Most programs use the module infgmres instead.
module infgmres_c
  use, intrinsic :: iso_c_binding, only: c_char, c_double, c_funptr, c_int, c_int32_t, c_int64_t, &
                                         c_ptr
  use infgmres_constants
  implicit none

  ! These names have an extra c_, since Fortran cannot tell infgmres_inner_callback from the
  ! constant INFGMRES_INNER_CALLBACK.
  abstract interface
    integer(c_int) function infgmres_c_function_callback(context, z, scale, order, &
        coefficients) bind(c)
      import
      type(c_ptr), value :: context
      real(c_double), intent(in) :: z(2)
      real(c_double), value :: scale
      integer(c_int64_t), value :: order
      real(c_double), intent(inout) :: coefficients(*)
    end function

    integer(c_int) function infgmres_c_value_callback(context, z, value) bind(c)
      import
      type(c_ptr), value :: context
      type(c_ptr), value :: z
      type(c_ptr), value :: value
    end function

    integer(c_int) function infgmres_c_operator_callback(context, x, y) bind(c)
      import
      type(c_ptr), value :: context
      type(c_ptr), value :: x
      type(c_ptr), value :: y
    end function

    integer(c_int) function infgmres_c_assembly_callback(context, mu, sample) bind(c)
      import
      type(c_ptr), value :: context
      type(c_ptr), value :: mu
      type(c_ptr), value :: sample
    end function

    integer(c_int) function infgmres_c_inner_callback(context, sigma, tolerance, rhs, x, &
        iterations, flags) bind(c)
      import
      type(c_ptr), value :: context
      real(c_double), intent(in) :: sigma(2)
      real(c_double), value :: tolerance
      type(c_ptr), value :: rhs
      type(c_ptr), value :: x
      integer(c_int64_t), intent(inout) :: iterations
      integer(c_int), value :: flags
    end function

    integer(c_int) function infgmres_c_block_callback(context, sigma, tolerance, columns, rhs, x, &
        iterations, flags) bind(c)
      import
      type(c_ptr), value :: context
      type(c_ptr), value :: sigma
      real(c_double), value :: tolerance
      integer(c_int64_t), value :: columns
      type(c_ptr), value :: rhs
      type(c_ptr), value :: x
      integer(c_int64_t), intent(inout) :: iterations
      integer(c_int), value :: flags
    end function

    integer(c_int) function infgmres_c_progress_callback(context, step, residual) bind(c)
      import
      type(c_ptr), value :: context
      integer(c_int64_t), value :: step
      real(c_double), value :: residual
    end function

    integer(c_int) function infgmres_c_sum_callback(context, count, values) bind(c)
      import
      type(c_ptr), value :: context
      integer(c_int64_t), value :: count
      real(c_double), intent(inout) :: values(*)
    end function
  end interface

  interface
    integer(c_int) function infgmres_problem_create(n, problem) bind(c)
      import
      integer(c_int64_t), value :: n
      type(c_ptr), intent(inout) :: problem
    end function

    integer(c_int) function infgmres_problem_create_distributed(n, first_row, global_n, sum, &
        context, problem) bind(c)
      import
      integer(c_int64_t), value :: n
      integer(c_int64_t), value :: first_row
      integer(c_int64_t), value :: global_n
      type(c_funptr), value :: sum
      type(c_ptr), value :: context
      type(c_ptr), intent(inout) :: problem
    end function

    integer(c_int) function infgmres_problem_define_function(problem, name, function, &
        context) bind(c)
      import
      type(c_ptr), value :: problem
      character(kind=c_char), intent(in) :: name(*)
      type(c_funptr), value :: function
      type(c_ptr), value :: context
    end function

    integer(c_int) function infgmres_problem_define_value_function(problem, name, function, &
        context) bind(c)
      import
      type(c_ptr), value :: problem
      character(kind=c_char), intent(in) :: name(*)
      type(c_funptr), value :: function
      type(c_ptr), value :: context
    end function

    integer(c_int) function infgmres_problem_define_constant(problem, name, value, flags) bind(c)
      import
      type(c_ptr), value :: problem
      character(kind=c_char), intent(in) :: name(*)
      type(c_ptr), value :: value
      integer(c_int), value :: flags
    end function

    integer(c_int) function infgmres_problem_define_table(problem, name, count, points, values, &
        interpolation, flags) bind(c)
      import
      type(c_ptr), value :: problem
      character(kind=c_char), intent(in) :: name(*)
      integer(c_int64_t), value :: count
      type(c_ptr), value :: points
      type(c_ptr), value :: values
      character(kind=c_char), intent(in) :: interpolation(*)
      integer(c_int), value :: flags
    end function

    integer(c_int) function infgmres_problem_add_term(problem, coefficient, offsets, indices, &
        values, flags) bind(c)
      import
      type(c_ptr), value :: problem
      character(kind=c_char), intent(in) :: coefficient(*)
      integer(c_int64_t), intent(in) :: offsets(*)
      integer(c_int64_t), intent(in) :: indices(*)
      type(c_ptr), value :: values
      integer(c_int), value :: flags
    end function

    integer(c_int) function infgmres_problem_add_term_i32(problem, coefficient, offsets, indices, &
        values, flags) bind(c)
      import
      type(c_ptr), value :: problem
      character(kind=c_char), intent(in) :: coefficient(*)
      integer(c_int32_t), intent(in) :: offsets(*)
      integer(c_int32_t), intent(in) :: indices(*)
      type(c_ptr), value :: values
      integer(c_int), value :: flags
    end function

    integer(c_int) function infgmres_problem_add_operator(problem, coefficient, apply, context, &
        flags) bind(c)
      import
      type(c_ptr), value :: problem
      character(kind=c_char), intent(in) :: coefficient(*)
      type(c_funptr), value :: apply
      type(c_ptr), value :: context
      integer(c_int), value :: flags
    end function

    integer(c_int) function infgmres_problem_set_operator_transpose(problem, term, apply, &
        context) bind(c)
      import
      type(c_ptr), value :: problem
      integer(c_int64_t), value :: term
      type(c_funptr), value :: apply
      type(c_ptr), value :: context
    end function

    integer(c_int) function infgmres_problem_set_rhs(problem, columns, b, flags) bind(c)
      import
      type(c_ptr), value :: problem
      integer(c_int64_t), value :: columns
      type(c_ptr), value :: b
      integer(c_int), value :: flags
    end function

    integer(c_int) function infgmres_problem_add_rhs_term(problem, coefficient, columns, b, &
        flags) bind(c)
      import
      type(c_ptr), value :: problem
      character(kind=c_char), intent(in) :: coefficient(*)
      integer(c_int64_t), value :: columns
      type(c_ptr), value :: b
      integer(c_int), value :: flags
    end function

    integer(c_int) function infgmres_problem_set_sparse_rhs(problem, columns, offsets, indices, &
        values, flags) bind(c)
      import
      type(c_ptr), value :: problem
      integer(c_int64_t), value :: columns
      integer(c_int64_t), intent(in) :: offsets(*)
      integer(c_int64_t), intent(in) :: indices(*)
      type(c_ptr), value :: values
      integer(c_int), value :: flags
    end function

    integer(c_int) function infgmres_problem_add_sparse_rhs_term(problem, coefficient, columns, &
        offsets, indices, values, flags) bind(c)
      import
      type(c_ptr), value :: problem
      character(kind=c_char), intent(in) :: coefficient(*)
      integer(c_int64_t), value :: columns
      integer(c_int64_t), intent(in) :: offsets(*)
      integer(c_int64_t), intent(in) :: indices(*)
      type(c_ptr), value :: values
      integer(c_int), value :: flags
    end function

    integer(c_int) function infgmres_problem_set_black_box(problem, columns, assemble, &
        context) bind(c)
      import
      type(c_ptr), value :: problem
      integer(c_int64_t), value :: columns
      type(c_funptr), value :: assemble
      type(c_ptr), value :: context
    end function

    integer(c_int) function infgmres_problem_get_int(problem, name, value) bind(c)
      import
      type(c_ptr), value :: problem
      character(kind=c_char), intent(in) :: name(*)
      integer(c_int64_t), intent(inout) :: value
    end function

    integer(c_int) function infgmres_problem_coefficients(problem, count, mu, values, &
        flags) bind(c)
      import
      type(c_ptr), value :: problem
      integer(c_int64_t), value :: count
      type(c_ptr), value :: mu
      type(c_ptr), value :: values
      integer(c_int), value :: flags
    end function

    integer(c_int) function infgmres_problem_residual(problem, count, mu, x, residual, &
        flags) bind(c)
      import
      type(c_ptr), value :: problem
      integer(c_int64_t), value :: count
      type(c_ptr), value :: mu
      type(c_ptr), value :: x
      type(c_ptr), value :: residual
      integer(c_int), value :: flags
    end function

    subroutine infgmres_problem_destroy(problem) bind(c)
      import
      type(c_ptr), value :: problem
    end subroutine

    integer(c_int) function infgmres_solver_create(problem, solver) bind(c)
      import
      type(c_ptr), value :: problem
      type(c_ptr), intent(inout) :: solver
    end function

    integer(c_int) function infgmres_solver_set_int(solver, name, value) bind(c)
      import
      type(c_ptr), value :: solver
      character(kind=c_char), intent(in) :: name(*)
      integer(c_int64_t), value :: value
    end function

    integer(c_int) function infgmres_solver_set_real(solver, name, value) bind(c)
      import
      type(c_ptr), value :: solver
      character(kind=c_char), intent(in) :: name(*)
      real(c_double), value :: value
    end function

    integer(c_int) function infgmres_solver_set_string(solver, name, value) bind(c)
      import
      type(c_ptr), value :: solver
      character(kind=c_char), intent(in) :: name(*)
      character(kind=c_char), intent(in) :: value(*)
    end function

    integer(c_int) function infgmres_solver_get_int(solver, name, value) bind(c)
      import
      type(c_ptr), value :: solver
      character(kind=c_char), intent(in) :: name(*)
      integer(c_int64_t), intent(inout) :: value
    end function

    integer(c_int) function infgmres_solver_get_real(solver, name, value) bind(c)
      import
      type(c_ptr), value :: solver
      character(kind=c_char), intent(in) :: name(*)
      real(c_double), intent(inout) :: value
    end function

    integer(c_int) function infgmres_solver_get_string(solver, name, value) bind(c)
      import
      type(c_ptr), value :: solver
      character(kind=c_char), intent(in) :: name(*)
      type(c_ptr), intent(inout) :: value
    end function

    integer(c_int) function infgmres_solver_set_targets(solver, count, mu, flags) bind(c)
      import
      type(c_ptr), value :: solver
      integer(c_int64_t), value :: count
      type(c_ptr), value :: mu
      integer(c_int), value :: flags
    end function

    integer(c_int) function infgmres_solver_add_targets(solver, count, mu, flags) bind(c)
      import
      type(c_ptr), value :: solver
      integer(c_int64_t), value :: count
      type(c_ptr), value :: mu
      integer(c_int), value :: flags
    end function

    integer(c_int) function infgmres_solver_set_interval(solver, ends, flags) bind(c)
      import
      type(c_ptr), value :: solver
      type(c_ptr), value :: ends
      integer(c_int), value :: flags
    end function

    integer(c_int) function infgmres_solver_add_interval(solver, ends, flags) bind(c)
      import
      type(c_ptr), value :: solver
      type(c_ptr), value :: ends
      integer(c_int), value :: flags
    end function

    integer(c_int) function infgmres_solver_set_outputs(solver, count, c, flags) bind(c)
      import
      type(c_ptr), value :: solver
      integer(c_int64_t), value :: count
      type(c_ptr), value :: c
      integer(c_int), value :: flags
    end function

    integer(c_int) function infgmres_solver_set_sparse_outputs(solver, count, offsets, indices, &
        values, flags) bind(c)
      import
      type(c_ptr), value :: solver
      integer(c_int64_t), value :: count
      integer(c_int64_t), intent(in) :: offsets(*)
      integer(c_int64_t), intent(in) :: indices(*)
      type(c_ptr), value :: values
      integer(c_int), value :: flags
    end function

    integer(c_int) function infgmres_solver_set_output_label(solver, output, label) bind(c)
      import
      type(c_ptr), value :: solver
      integer(c_int64_t), value :: output
      character(kind=c_char), intent(in) :: label(*)
    end function

    integer(c_int) function infgmres_solver_define_constant(solver, name, value, flags) bind(c)
      import
      type(c_ptr), value :: solver
      character(kind=c_char), intent(in) :: name(*)
      type(c_ptr), value :: value
      integer(c_int), value :: flags
    end function

    integer(c_int) function infgmres_solver_replace_term(solver, term, offsets, indices, values, &
        flags) bind(c)
      import
      type(c_ptr), value :: solver
      integer(c_int64_t), value :: term
      integer(c_int64_t), intent(in) :: offsets(*)
      integer(c_int64_t), intent(in) :: indices(*)
      type(c_ptr), value :: values
      integer(c_int), value :: flags
    end function

    integer(c_int) function infgmres_solver_replace_term_i32(solver, term, offsets, indices, &
        values, flags) bind(c)
      import
      type(c_ptr), value :: solver
      integer(c_int64_t), value :: term
      integer(c_int32_t), intent(in) :: offsets(*)
      integer(c_int32_t), intent(in) :: indices(*)
      type(c_ptr), value :: values
      integer(c_int), value :: flags
    end function

    integer(c_int) function infgmres_solver_set_inner_callback(solver, solve, context) bind(c)
      import
      type(c_ptr), value :: solver
      type(c_funptr), value :: solve
      type(c_ptr), value :: context
    end function

    integer(c_int) function infgmres_solver_set_block_callback(solver, solve, context) bind(c)
      import
      type(c_ptr), value :: solver
      type(c_funptr), value :: solve
      type(c_ptr), value :: context
    end function

    integer(c_int) function infgmres_solver_set_transposed_inner_callback(solver, solve, &
        context) bind(c)
      import
      type(c_ptr), value :: solver
      type(c_funptr), value :: solve
      type(c_ptr), value :: context
    end function

    integer(c_int) function infgmres_solver_set_progress_callback(solver, progress, &
        context) bind(c)
      import
      type(c_ptr), value :: solver
      type(c_funptr), value :: progress
      type(c_ptr), value :: context
    end function

    integer(c_int) function infgmres_solver_set_checkpoint(solver, path) bind(c)
      import
      type(c_ptr), value :: solver
      character(kind=c_char), intent(in) :: path(*)
    end function

    integer(c_int) function infgmres_solver_iterate(solver, steps) bind(c)
      import
      type(c_ptr), value :: solver
      integer(c_int64_t), value :: steps
    end function

    integer(c_int) function infgmres_solver_solve(solver) bind(c)
      import
      type(c_ptr), value :: solver
    end function

    integer(c_int) function infgmres_solver_solution(solver, solution) bind(c)
      import
      type(c_ptr), value :: solver
      type(c_ptr), intent(inout) :: solution
    end function

    integer(c_int) function infgmres_solver_history(solver, name, capacity, values, count) bind(c)
      import
      type(c_ptr), value :: solver
      character(kind=c_char), intent(in) :: name(*)
      integer(c_int64_t), value :: capacity
      real(c_double), intent(inout), optional :: values(*)
      integer(c_int64_t), intent(inout) :: count
    end function

    integer(c_int) function infgmres_solver_poles(solver, capacity, poles, errors, count) bind(c)
      import
      type(c_ptr), value :: solver
      integer(c_int64_t), value :: capacity
      type(c_ptr), value :: poles
      real(c_double), intent(inout), optional :: errors(*)
      integer(c_int64_t), intent(inout) :: count
    end function

    integer(c_int) function infgmres_solver_convergence_factor(solver, outliers, count, mu, &
        factor, flags) bind(c)
      import
      type(c_ptr), value :: solver
      integer(c_int64_t), value :: outliers
      integer(c_int64_t), value :: count
      type(c_ptr), value :: mu
      type(c_ptr), value :: factor
      integer(c_int), value :: flags
    end function

    subroutine infgmres_solver_destroy(solver) bind(c)
      import
      type(c_ptr), value :: solver
    end subroutine

    integer(c_int) function infgmres_solution_evaluate(solution, count, mu, x, residual, &
        flags) bind(c)
      import
      type(c_ptr), value :: solution
      integer(c_int64_t), value :: count
      type(c_ptr), value :: mu
      type(c_ptr), value :: x
      type(c_ptr), value :: residual
      integer(c_int), value :: flags
    end function

    integer(c_int) function infgmres_solution_derivative(solution, count, mu, dx, residual, &
        flags) bind(c)
      import
      type(c_ptr), value :: solution
      integer(c_int64_t), value :: count
      type(c_ptr), value :: mu
      type(c_ptr), value :: dx
      type(c_ptr), value :: residual
      integer(c_int), value :: flags
    end function

    integer(c_int) function infgmres_solution_norm(solution, count, mu, norm, residual, &
        flags) bind(c)
      import
      type(c_ptr), value :: solution
      integer(c_int64_t), value :: count
      type(c_ptr), value :: mu
      type(c_ptr), value :: norm
      type(c_ptr), value :: residual
      integer(c_int), value :: flags
    end function

    integer(c_int) function infgmres_solution_error(solution, count, mu, error, output_error, &
        flags) bind(c)
      import
      type(c_ptr), value :: solution
      integer(c_int64_t), value :: count
      type(c_ptr), value :: mu
      type(c_ptr), value :: error
      type(c_ptr), value :: output_error
      integer(c_int), value :: flags
    end function

    integer(c_int) function infgmres_solution_outputs(solution, outputs) bind(c)
      import
      type(c_ptr), value :: solution
      type(c_ptr), intent(inout) :: outputs
    end function

    integer(c_int) function infgmres_solution_project(solution, count, c, flags, outputs) bind(c)
      import
      type(c_ptr), value :: solution
      integer(c_int64_t), value :: count
      type(c_ptr), value :: c
      integer(c_int), value :: flags
      type(c_ptr), intent(inout) :: outputs
    end function

    integer(c_int) function infgmres_solution_select(solution, count, rows, flags, &
        outputs) bind(c)
      import
      type(c_ptr), value :: solution
      integer(c_int64_t), value :: count
      integer(c_int64_t), intent(in) :: rows(*)
      integer(c_int), value :: flags
      type(c_ptr), intent(inout) :: outputs
    end function

    integer(c_int) function infgmres_solution_get_int(solution, name, value) bind(c)
      import
      type(c_ptr), value :: solution
      character(kind=c_char), intent(in) :: name(*)
      integer(c_int64_t), intent(inout) :: value
    end function

    integer(c_int) function infgmres_solution_get_real(solution, name, value) bind(c)
      import
      type(c_ptr), value :: solution
      character(kind=c_char), intent(in) :: name(*)
      real(c_double), intent(inout) :: value
    end function

    integer(c_int) function infgmres_solution_output_label(solution, output, label) bind(c)
      import
      type(c_ptr), value :: solution
      integer(c_int64_t), value :: output
      type(c_ptr), intent(inout) :: label
    end function

    integer(c_int) function infgmres_solution_join(count, solutions, joined) bind(c)
      import
      integer(c_int64_t), value :: count
      type(c_ptr), intent(in) :: solutions(*)
      type(c_ptr), intent(inout) :: joined
    end function

    integer(c_int) function infgmres_solution_distribute(solution, n, first_row, sum, context, &
        part) bind(c)
      import
      type(c_ptr), value :: solution
      integer(c_int64_t), value :: n
      integer(c_int64_t), value :: first_row
      type(c_funptr), value :: sum
      type(c_ptr), value :: context
      type(c_ptr), intent(inout) :: part
    end function

    integer(c_int) function infgmres_solution_save(solution, path) bind(c)
      import
      type(c_ptr), value :: solution
      character(kind=c_char), intent(in) :: path(*)
    end function

    integer(c_int) function infgmres_solution_load(path, solution) bind(c)
      import
      character(kind=c_char), intent(in) :: path(*)
      type(c_ptr), intent(inout) :: solution
    end function

    integer(c_int) function infgmres_solution_load_with_functions(path, functions, &
        solution) bind(c)
      import
      character(kind=c_char), intent(in) :: path(*)
      type(c_ptr), value :: functions
      type(c_ptr), intent(inout) :: solution
    end function

    subroutine infgmres_solution_destroy(solution) bind(c)
      import
      type(c_ptr), value :: solution
    end subroutine

    integer(c_int) function infgmres_solution_adjoint(solution, adjoint) bind(c)
      import
      type(c_ptr), value :: solution
      type(c_ptr), intent(inout) :: adjoint
    end function

    integer(c_int) function infgmres_solution_sensitivity(solution, constant, count, mu, values, &
        flags) bind(c)
      import
      type(c_ptr), value :: solution
      character(kind=c_char), intent(in) :: constant(*)
      integer(c_int64_t), value :: count
      type(c_ptr), value :: mu
      type(c_ptr), value :: values
      integer(c_int), value :: flags
    end function

    integer(c_int) function infgmres_solution_gradient(solution, term, count, mu, weights, &
        offsets, indices, gradient, flags) bind(c)
      import
      type(c_ptr), value :: solution
      integer(c_int64_t), value :: term
      integer(c_int64_t), value :: count
      type(c_ptr), value :: mu
      type(c_ptr), value :: weights
      integer(c_int64_t), intent(in) :: offsets(*)
      integer(c_int64_t), intent(in) :: indices(*)
      type(c_ptr), value :: gradient
      integer(c_int), value :: flags
    end function

    integer(c_int) function infgmres_solution_rhs_gradient(solution, term, count, mu, weights, &
        gradient, flags) bind(c)
      import
      type(c_ptr), value :: solution
      integer(c_int64_t), value :: term
      integer(c_int64_t), value :: count
      type(c_ptr), value :: mu
      type(c_ptr), value :: weights
      type(c_ptr), value :: gradient
      integer(c_int), value :: flags
    end function

    integer(c_int) function infgmres_solver_solve_family(solver, count, names, ranges, &
        family) bind(c)
      import
      type(c_ptr), value :: solver
      integer(c_int64_t), value :: count
      character(kind=c_char), intent(in) :: names(*)
      type(c_ptr), value :: ranges
      type(c_ptr), intent(inout) :: family
    end function

    integer(c_int) function infgmres_family_at(family, count, names, values, solution) bind(c)
      import
      type(c_ptr), value :: family
      integer(c_int64_t), value :: count
      character(kind=c_char), intent(in) :: names(*)
      type(c_ptr), value :: values
      type(c_ptr), intent(inout) :: solution
    end function

    integer(c_int) function infgmres_family_get_int(family, name, value) bind(c)
      import
      type(c_ptr), value :: family
      character(kind=c_char), intent(in) :: name(*)
      integer(c_int64_t), intent(inout) :: value
    end function

    integer(c_int) function infgmres_family_parameter(family, index, name, range) bind(c)
      import
      type(c_ptr), value :: family
      integer(c_int64_t), value :: index
      type(c_ptr), intent(inout) :: name
      type(c_ptr), value :: range
    end function

    integer(c_int) function infgmres_family_save(family, path) bind(c)
      import
      type(c_ptr), value :: family
      character(kind=c_char), intent(in) :: path(*)
    end function

    integer(c_int) function infgmres_family_load(path, functions, family) bind(c)
      import
      character(kind=c_char), intent(in) :: path(*)
      type(c_ptr), value :: functions
      type(c_ptr), intent(inout) :: family
    end function

    subroutine infgmres_family_destroy(family) bind(c)
      import
      type(c_ptr), value :: family
    end subroutine

    integer(c_int) function infgmres_solution_modes(solution, tolerance, modes) bind(c)
      import
      type(c_ptr), value :: solution
      real(c_double), value :: tolerance
      type(c_ptr), intent(inout) :: modes
    end function

    integer(c_int) function infgmres_solution_modes_with_time_factor(solution, tolerance, &
        s_per_mu, modes) bind(c)
      import
      type(c_ptr), value :: solution
      real(c_double), value :: tolerance
      type(c_ptr), value :: s_per_mu
      type(c_ptr), intent(inout) :: modes
    end function

    integer(c_int) function infgmres_modes_values(modes, name, capacity, values, count) bind(c)
      import
      type(c_ptr), value :: modes
      character(kind=c_char), intent(in) :: name(*)
      integer(c_int64_t), value :: capacity
      real(c_double), intent(inout), optional :: values(*)
      integer(c_int64_t), intent(inout) :: count
    end function

    integer(c_int) function infgmres_modes_shapes(modes, first, count, shapes) bind(c)
      import
      type(c_ptr), value :: modes
      integer(c_int64_t), value :: first
      integer(c_int64_t), value :: count
      type(c_ptr), value :: shapes
    end function

    subroutine infgmres_modes_destroy(modes) bind(c)
      import
      type(c_ptr), value :: modes
    end subroutine

    integer(c_int) function infgmres_solution_reduced(solution, mu, rank, ends, matrices, loads, &
        basis, flags) bind(c)
      import
      type(c_ptr), value :: solution
      type(c_ptr), value :: mu
      integer(c_int64_t), intent(inout) :: rank
      type(c_ptr), value :: ends
      type(c_ptr), value :: matrices
      type(c_ptr), value :: loads
      type(c_ptr), value :: basis
      integer(c_int), value :: flags
    end function

    integer(c_int) function infgmres_solution_coefficients(solution, count, mu, terms, rhs_terms, &
        flags) bind(c)
      import
      type(c_ptr), value :: solution
      integer(c_int64_t), value :: count
      type(c_ptr), value :: mu
      type(c_ptr), value :: terms
      type(c_ptr), value :: rhs_terms
      integer(c_int), value :: flags
    end function

    integer(c_int) function infgmres_solution_quadratic(solution, offsets, indices, values, flags, &
        quadratic) bind(c)
      import
      type(c_ptr), value :: solution
      integer(c_int64_t), intent(in) :: offsets(*)
      integer(c_int64_t), intent(in) :: indices(*)
      type(c_ptr), value :: values
      integer(c_int), value :: flags
      type(c_ptr), intent(inout) :: quadratic
    end function

    integer(c_int) function infgmres_quadratic_evaluate(quadratic, count, mu, values, error, &
        flags) bind(c)
      import
      type(c_ptr), value :: quadratic
      integer(c_int64_t), value :: count
      type(c_ptr), value :: mu
      type(c_ptr), value :: values
      type(c_ptr), value :: error
      integer(c_int), value :: flags
    end function

    subroutine infgmres_quadratic_destroy(quadratic) bind(c)
      import
      type(c_ptr), value :: quadratic
    end subroutine

    integer(c_int) function infgmres_solution_state_space(solution, s_per_mu, mu, tolerance, &
        flags, model) bind(c)
      import
      type(c_ptr), value :: solution
      type(c_ptr), value :: s_per_mu
      type(c_ptr), value :: mu
      real(c_double), value :: tolerance
      integer(c_int), value :: flags
      type(c_ptr), intent(inout) :: model
    end function

    integer(c_int) function infgmres_state_space_get_int(model, name, value) bind(c)
      import
      type(c_ptr), value :: model
      character(kind=c_char), intent(in) :: name(*)
      integer(c_int64_t), intent(inout) :: value
    end function

    integer(c_int) function infgmres_state_space_matrices(model, a, b, c, d, flags) bind(c)
      import
      type(c_ptr), value :: model
      type(c_ptr), value :: a
      type(c_ptr), value :: b
      type(c_ptr), value :: c
      type(c_ptr), value :: d
      integer(c_int), value :: flags
    end function

    subroutine infgmres_state_space_destroy(model) bind(c)
      import
      type(c_ptr), value :: model
    end subroutine

    integer(c_int) function infgmres_solution_spice(solution, path, s_per_mu, tolerance, name, &
        ports) bind(c)
      import
      type(c_ptr), value :: solution
      character(kind=c_char), intent(in) :: path(*)
      type(c_ptr), value :: s_per_mu
      real(c_double), value :: tolerance
      character(kind=c_char), intent(in) :: name(*)
      character(kind=c_char), intent(in) :: ports(*)
    end function

    type(c_ptr) function infgmres_last_error() bind(c)
      import
    end function

    type(c_ptr) function infgmres_status_name(status) bind(c)
      import
      integer(c_int), value :: status
    end function

    type(c_ptr) function infgmres_version() bind(c)
      import
    end function

    integer(c_int64_t) function infgmres_option_count() bind(c)
      import
    end function

    integer(c_int) function infgmres_option_describe(index, name, type, initial, help) bind(c)
      import
      integer(c_int64_t), value :: index
      type(c_ptr), intent(inout), optional :: name
      type(c_ptr), intent(inout), optional :: type
      type(c_ptr), intent(inout), optional :: initial
      type(c_ptr), intent(inout), optional :: help
    end function
  end interface
end module
