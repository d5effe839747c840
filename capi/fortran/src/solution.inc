! x~(mu).
module infgmres_solutions
  use, intrinsic :: iso_c_binding
  use infgmres_c
  use infgmres_problems, only: infgmres_problem
  use infgmres_support
  implicit none
  private

  ! The poles in and near the band, by rising frequency, with a column of shapes for each.
  type, public :: infgmres_modes
    complex(c_double_complex), allocatable :: pole(:), shapes(:, :)
    real(c_double), allocatable :: frequency(:), damping_ratio(:), q(:), residual(:), share(:)
  end type

  ! x = basis y, where sum_k f_k matrices(:, :, k) y = sum_i g_i loads(:, :, i). It serves the
  ! targets between the ends.
  type, public :: infgmres_reduced
    complex(c_double_complex), allocatable :: matrices(:, :, :), loads(:, :, :), basis(:, :)
    complex(c_double_complex) :: ends(2) = 0
  end type

  type, extends(handle_owner), public :: infgmres_solution
  contains
    procedure :: save, load, destroy, read_integer
    procedure :: outputs => declared_outputs
    procedure :: adjoint => adjoint_solution
    generic :: sensitivity => sensitivity_real, sensitivity_complex
    generic :: gradient => gradient_real_int32, gradient_real_int64, gradient_complex_int32, &
      gradient_complex_int64
    generic :: rhs_gradient => rhs_gradient_real, rhs_gradient_complex
    procedure, private :: sensitivity_real, sensitivity_complex, rhs_gradient_real
    procedure, private :: rhs_gradient_complex, gradient_real_int32, gradient_real_int64
    procedure, private :: gradient_complex_int32, gradient_complex_int64
    generic :: evaluate => evaluate_real, evaluate_mixed, evaluate_complex
    generic :: derivative => derivative_real, derivative_mixed, derivative_complex
    generic :: residual => residual_real, residual_complex
    generic :: norm => norm_real, norm_complex
    generic :: error => error_real, error_complex
    generic :: project => project_real, project_complex
    generic :: select => select_int32, select_int64
    generic :: get => get_real
    procedure :: modes => find_modes
    procedure :: state_space, spice, quadratic
    generic :: reduced => reduced_for_most, reduced_real, reduced_complex
    generic :: coefficients => coefficients_real, coefficients_complex
    procedure, private :: reduced_for_most, reduced_real, reduced_complex
    procedure, private :: coefficients_real, coefficients_complex
    procedure, private :: evaluate_real, evaluate_mixed, evaluate_complex
    procedure, private :: derivative_real, derivative_mixed, derivative_complex
    procedure, private :: residual_real, residual_complex, norm_real, norm_complex
    procedure, private :: error_real, error_complex
    procedure, private :: project_real, project_complex, select_int32, select_int64, get_real
  end type

contains

  subroutine destroy(self)
    class(infgmres_solution), intent(inout) :: self
    call infgmres_solution_destroy(self%handle)
    self%handle = c_null_ptr
  end subroutine

  integer(c_int) function read_integer(self, name, value)
    class(infgmres_solution), intent(in) :: self
    character(*), intent(in) :: name
    integer(c_int64_t), intent(inout) :: value
    read_integer = infgmres_solution_get_int(self%handle, c_text(name), value)
  end function

  subroutine get_real(self, name, value, stat, errmsg)
    class(infgmres_solution), intent(in) :: self
    character(*), intent(in) :: name
    real(c_double), intent(out) :: value
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    value = 0
    call report(infgmres_solution_get_real(self%handle, c_text(name), value), stat, errmsg)
  end subroutine

  subroutine save(self, path, stat, errmsg)
    class(infgmres_solution), intent(in) :: self
    character(*), intent(in) :: path
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call report(infgmres_solution_save(self%handle, c_text(path)), stat, errmsg)
  end subroutine

  ! functions is a problem that defines the user's functions which the coefficients call.
  subroutine load(self, path, functions, stat, errmsg)
    class(infgmres_solution), intent(inout) :: self
    character(*), intent(in) :: path
    type(infgmres_problem), intent(in), optional :: functions
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    if (.not. self%check_vacant(stat, errmsg)) return
    if (present(functions)) then
      call report(infgmres_solution_load_with_functions(c_text(path), functions%handle, &
                                                        self%handle), stat, errmsg)
    else
      call report(infgmres_solution_load(c_text(path), self%handle), stat, errmsg)
    end if
  end subroutine

  ! ---- Values at given mu. "mixed" is a real mu with complex values. ----

  subroutine sample(self, c_function, mu, x, residual, stat, errmsg)
    class(infgmres_solution), intent(in) :: self
    procedure(infgmres_solution_evaluate) :: c_function
    type(array_view), intent(in) :: mu, x, residual
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    complex(c_double_complex), allocatable, target :: widened(:)
    integer(c_int) :: flags
    if (.not. self%check_results(mu, x, residual, stat, errmsg)) return
    flags = merge(x%flags, INFGMRES_COMPLEX, x%given)
    call report(c_function(self%handle, mu%count, address_as(mu, flags, widened), x%address, &
                           residual%address, flags), stat, errmsg)
  end subroutine

  subroutine evaluate_real(self, mu, x, residual, stat, errmsg)
    class(infgmres_solution), intent(in) :: self
    real(c_double), intent(in), contiguous, target :: mu(..)
    real(c_double), intent(inout), contiguous, target :: x(..)
    real(c_double), intent(inout), contiguous, target, optional :: residual(..)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call sample(self, infgmres_solution_evaluate, view(mu), view(x), view(residual), stat, errmsg)
  end subroutine

  subroutine evaluate_mixed(self, mu, x, residual, stat, errmsg)
    class(infgmres_solution), intent(in) :: self
    real(c_double), intent(in), contiguous, target :: mu(..)
    complex(c_double_complex), intent(inout), contiguous, target :: x(..)
    real(c_double), intent(inout), contiguous, target, optional :: residual(..)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call sample(self, infgmres_solution_evaluate, view(mu), view(x), view(residual), stat, errmsg)
  end subroutine

  subroutine evaluate_complex(self, mu, x, residual, stat, errmsg)
    class(infgmres_solution), intent(in) :: self
    complex(c_double_complex), intent(in), contiguous, target :: mu(..)
    complex(c_double_complex), intent(inout), contiguous, target :: x(..)
    real(c_double), intent(inout), contiguous, target, optional :: residual(..)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call sample(self, infgmres_solution_evaluate, view(mu), view(x), view(residual), stat, errmsg)
  end subroutine

  subroutine derivative_real(self, mu, dx, residual, stat, errmsg)
    class(infgmres_solution), intent(in) :: self
    real(c_double), intent(in), contiguous, target :: mu(..)
    real(c_double), intent(inout), contiguous, target :: dx(..)
    real(c_double), intent(inout), contiguous, target, optional :: residual(..)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call sample(self, infgmres_solution_derivative, view(mu), view(dx), view(residual), &
                stat, errmsg)
  end subroutine

  subroutine derivative_mixed(self, mu, dx, residual, stat, errmsg)
    class(infgmres_solution), intent(in) :: self
    real(c_double), intent(in), contiguous, target :: mu(..)
    complex(c_double_complex), intent(inout), contiguous, target :: dx(..)
    real(c_double), intent(inout), contiguous, target, optional :: residual(..)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call sample(self, infgmres_solution_derivative, view(mu), view(dx), view(residual), &
                stat, errmsg)
  end subroutine

  subroutine derivative_complex(self, mu, dx, residual, stat, errmsg)
    class(infgmres_solution), intent(in) :: self
    complex(c_double_complex), intent(in), contiguous, target :: mu(..)
    complex(c_double_complex), intent(inout), contiguous, target :: dx(..)
    real(c_double), intent(inout), contiguous, target, optional :: residual(..)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call sample(self, infgmres_solution_derivative, view(mu), view(dx), view(residual), &
                stat, errmsg)
  end subroutine

  subroutine residual_real(self, mu, residual, stat, errmsg)
    class(infgmres_solution), intent(in) :: self
    real(c_double), intent(in), contiguous, target :: mu(..)
    real(c_double), intent(inout), contiguous, target :: residual(..)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call sample(self, infgmres_solution_evaluate, view(mu), array_view(), view(residual), &
                stat, errmsg)
  end subroutine

  subroutine residual_complex(self, mu, residual, stat, errmsg)
    class(infgmres_solution), intent(in) :: self
    complex(c_double_complex), intent(in), contiguous, target :: mu(..)
    real(c_double), intent(inout), contiguous, target :: residual(..)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call sample(self, infgmres_solution_evaluate, view(mu), array_view(), view(residual), &
                stat, errmsg)
  end subroutine

  subroutine find_norm(self, mu, norm, residual, stat, errmsg)
    class(infgmres_solution), intent(in) :: self
    type(array_view), intent(in) :: mu, norm, residual
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    if (.not. self%check_results(mu, array_view(), residual, stat, errmsg)) return
    if (.not. fits(norm, 'norm', [self%extent('columns'), mu%count], stat, errmsg)) return
    call report(infgmres_solution_norm(self%handle, mu%count, mu%address, norm%address, &
                                       residual%address, mu%flags), stat, errmsg)
  end subroutine

  subroutine norm_real(self, mu, norm, residual, stat, errmsg)
    class(infgmres_solution), intent(in) :: self
    real(c_double), intent(in), contiguous, target :: mu(..)
    real(c_double), intent(inout), contiguous, target :: norm(..)
    real(c_double), intent(inout), contiguous, target, optional :: residual(..)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call find_norm(self, view(mu), view(norm), view(residual), stat, errmsg)
  end subroutine

  subroutine norm_complex(self, mu, norm, residual, stat, errmsg)
    class(infgmres_solution), intent(in) :: self
    complex(c_double_complex), intent(in), contiguous, target :: mu(..)
    real(c_double), intent(inout), contiguous, target :: norm(..)
    real(c_double), intent(inout), contiguous, target, optional :: residual(..)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call find_norm(self, view(mu), view(norm), view(residual), stat, errmsg)
  end subroutine

  subroutine find_error(self, mu, error, output_error, stat, errmsg)
    class(infgmres_solution), intent(in) :: self
    type(array_view), intent(in) :: mu, error, output_error
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int64_t) :: expected(3)
    if (.not. self%check_created(stat, errmsg)) return
    expected = [self%extent('output_count'), self%extent('columns'), mu%count]
    if (.not. fits(error, 'error', expected(2:), stat, errmsg)) return
    if (.not. fits(output_error, 'output_error', expected, stat, errmsg)) return
    call report(infgmres_solution_error(self%handle, mu%count, mu%address, error%address, &
                                        output_error%address, mu%flags), stat, errmsg)
  end subroutine

  subroutine error_real(self, mu, error, output_error, stat, errmsg)
    class(infgmres_solution), intent(in) :: self
    real(c_double), intent(in), contiguous, target :: mu(..)
    real(c_double), intent(inout), contiguous, target, optional :: error(..), output_error(..)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call find_error(self, view(mu), view(error), view(output_error), stat, errmsg)
  end subroutine

  subroutine error_complex(self, mu, error, output_error, stat, errmsg)
    class(infgmres_solution), intent(in) :: self
    complex(c_double_complex), intent(in), contiguous, target :: mu(..)
    real(c_double), intent(inout), contiguous, target, optional :: error(..), output_error(..)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call find_error(self, view(mu), view(error), view(output_error), stat, errmsg)
  end subroutine

  ! ---- Outputs ----

  subroutine declared_outputs(self, outputs, stat, errmsg)
    class(infgmres_solution), intent(in) :: self
    type(infgmres_solution), intent(inout) :: outputs
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    if (.not. outputs%check_vacant(stat, errmsg)) return
    call report(infgmres_solution_outputs(self%handle, outputs%handle), stat, errmsg)
  end subroutine

  subroutine project_onto(self, c, outputs, stat, errmsg)
    class(infgmres_solution), intent(in) :: self
    type(array_view), intent(in) :: c
    type(infgmres_solution), intent(inout) :: outputs
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    if (.not. self%check_created(stat, errmsg)) return
    if (.not. outputs%check_vacant(stat, errmsg)) return
    if (.not. fits(c, 'c', [self%extent('rows'), c%extents(2)], stat, errmsg)) return
    call report(infgmres_solution_project(self%handle, c%extents(2), c%address, c%flags, &
                                          outputs%handle), stat, errmsg)
  end subroutine

  subroutine project_real(self, c, outputs, stat, errmsg)
    class(infgmres_solution), intent(in) :: self
    real(c_double), intent(in), contiguous, target :: c(..)
    type(infgmres_solution), intent(inout) :: outputs
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call project_onto(self, view(c), outputs, stat, errmsg)
  end subroutine

  subroutine project_complex(self, c, outputs, stat, errmsg)
    class(infgmres_solution), intent(in) :: self
    complex(c_double_complex), intent(in), contiguous, target :: c(..)
    type(infgmres_solution), intent(inout) :: outputs
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call project_onto(self, view(c), outputs, stat, errmsg)
  end subroutine

  subroutine select_int64(self, rows, outputs, stat, errmsg)
    class(infgmres_solution), intent(in) :: self
    integer(c_int64_t), intent(in) :: rows(:)
    type(infgmres_solution), intent(inout) :: outputs
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    if (.not. outputs%check_vacant(stat, errmsg)) return
    call report(infgmres_solution_select(self%handle, size(rows, kind=c_int64_t), rows, &
                                         INFGMRES_ONE_BASED, outputs%handle), stat, errmsg)
  end subroutine

  subroutine select_int32(self, rows, outputs, stat, errmsg)
    class(infgmres_solution), intent(in) :: self
    integer(c_int32_t), intent(in) :: rows(:)
    type(infgmres_solution), intent(inout) :: outputs
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call self%select(int(rows, c_int64_t), outputs, stat, errmsg)
  end subroutine

  include 'gradients.inc'
  include 'modes.inc'
end module
