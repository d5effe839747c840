! A(mu) and b.
module infgmres_problems
  use, intrinsic :: iso_c_binding
  use infgmres_c
  use infgmres_callbacks
  use infgmres_sparse_columns
  use infgmres_support
  implicit none
  private

  type, extends(handle_owner), public :: infgmres_problem
  contains
    procedure :: destroy, read_integer, set_black_box
    generic :: define_function => define_series, define_values
    generic :: define_constant => real_constant, complex_constant
    generic :: define_table => real_table, complex_table
    generic :: create => create_int32, create_int64
    generic :: create_distributed => distribute_int32, distribute_int64
    generic :: add_term => add_real_int32, add_real_int64, add_complex_int32, add_complex_int64
    generic :: add_operator => add_real_operator, add_complex_operator
    generic :: set_rhs => set_real_rhs, set_complex_rhs, set_sparse_rhs
    generic :: add_rhs_term => add_real_rhs, add_complex_rhs, add_sparse_rhs
    generic :: coefficients => coefficients_real, coefficients_mixed, coefficients_complex
    generic :: residual => residual_real, residual_mixed, residual_complex
    procedure, private :: define_series, define_values, real_constant, complex_constant
    procedure, private :: real_table, complex_table
    procedure, private :: create_int32, create_int64, distribute_int32, distribute_int64
    procedure, private :: add_real_int32, add_real_int64, add_complex_int32, add_complex_int64
    procedure, private :: add_real_operator, add_complex_operator
    procedure, private :: set_real_rhs, set_complex_rhs, add_real_rhs, add_complex_rhs
    procedure, private :: set_sparse_rhs, add_sparse_rhs
    procedure, private :: coefficients_real, coefficients_mixed, coefficients_complex
    procedure, private :: residual_real, residual_mixed, residual_complex
  end type

  type, abstract, extends(callback), public :: infgmres_black_box
  contains
    procedure(assembly), deferred :: assemble
  end type

  abstract interface
    ! Adds A(mu), b(mu) or both to sample, an empty problem that belongs to the library.
    subroutine assembly(self, mu, sample, stat)
      import
      class(infgmres_black_box), intent(inout) :: self
      complex(c_double_complex), intent(in) :: mu
      type(infgmres_problem), intent(in) :: sample
      integer, intent(out) :: stat
    end subroutine
  end interface

contains

  subroutine create_int64(self, n, stat, errmsg)
    class(infgmres_problem), intent(inout) :: self
    integer(c_int64_t), intent(in) :: n
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    if (.not. self%check_vacant(stat, errmsg)) return
    call report(infgmres_problem_create(n, self%handle), stat, errmsg)
  end subroutine

  subroutine create_int32(self, n, stat, errmsg)
    class(infgmres_problem), intent(inout) :: self
    integer(c_int32_t), intent(in) :: n
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call self%create(int(n, c_int64_t), stat, errmsg)
  end subroutine

  ! first_row counts from 1.
  subroutine distribute_int64(self, n, first_row, global_n, sum, stat, errmsg)
    class(infgmres_problem), intent(inout) :: self
    integer(c_int64_t), intent(in) :: n, first_row, global_n
    class(infgmres_sum), pointer, intent(in) :: sum
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    if (.not. self%check_vacant(stat, errmsg)) return
    call report(infgmres_problem_create_distributed(n, first_row - 1, global_n, sum_entry(), &
                                                    context_of(sum), self%handle), stat, errmsg)
  end subroutine

  subroutine distribute_int32(self, n, first_row, global_n, sum, stat, errmsg)
    class(infgmres_problem), intent(inout) :: self
    integer(c_int32_t), intent(in) :: n, first_row, global_n
    class(infgmres_sum), pointer, intent(in) :: sum
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call self%distribute_int64(int(n, c_int64_t), int(first_row, c_int64_t), &
                               int(global_n, c_int64_t), sum, stat, errmsg)
  end subroutine

  subroutine destroy(self)
    class(infgmres_problem), intent(inout) :: self
    call infgmres_problem_destroy(self%handle)
    self%handle = c_null_ptr
  end subroutine

  integer(c_int) function read_integer(self, name, value)
    class(infgmres_problem), intent(in) :: self
    character(*), intent(in) :: name
    integer(c_int64_t), intent(inout) :: value
    read_integer = infgmres_problem_get_int(self%handle, c_text(name), value)
  end function

  include 'definitions.inc'
  include 'black_box.inc'

  ! ---- Terms ----

  logical function term_fits(self, offsets, index_count, values, stat, errmsg)
    class(infgmres_problem), intent(in) :: self
    integer(c_int64_t), intent(in) :: offsets(:), index_count
    type(array_view), intent(in) :: values
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    term_fits = self%check_created(stat, errmsg)
    if (term_fits) term_fits = entries_fit(self%extent('rows'), offsets, index_count, values, &
                                           stat, errmsg)
  end function

  subroutine add_int32(self, coefficient, offsets, indices, values, flags, stat, errmsg)
    class(infgmres_problem), intent(in) :: self
    character(*), intent(in) :: coefficient
    integer(c_int32_t), intent(in) :: offsets(:), indices(:)
    type(array_view), intent(in) :: values
    integer(c_int), intent(in) :: flags
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    if (.not. term_fits(self, int(offsets, c_int64_t), size(indices, kind=c_int64_t), values, &
                        stat, errmsg)) return
    call report(infgmres_problem_add_term_i32(self%handle, c_text(coefficient), offsets, indices, &
                                              values%address, flags + values%flags), stat, errmsg)
  end subroutine

  subroutine add_int64(self, coefficient, offsets, indices, values, flags, stat, errmsg)
    class(infgmres_problem), intent(in) :: self
    character(*), intent(in) :: coefficient
    integer(c_int64_t), intent(in) :: offsets(:), indices(:)
    type(array_view), intent(in) :: values
    integer(c_int), intent(in) :: flags
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    if (.not. term_fits(self, offsets, size(indices, kind=c_int64_t), values, stat, errmsg)) return
    call report(infgmres_problem_add_term(self%handle, c_text(coefficient), offsets, indices, &
                                          values%address, flags + values%flags), stat, errmsg)
  end subroutine

  subroutine add_real_int32(self, coefficient, offsets, indices, values, csc, symmetric, &
                            hermitian, stat, errmsg)
    class(infgmres_problem), intent(in) :: self
    character(*), intent(in) :: coefficient
    integer(c_int32_t), intent(in) :: offsets(:), indices(:)
    real(c_double), intent(in), contiguous, target :: values(:)
    logical, intent(in), optional :: csc, symmetric, hermitian
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call add_int32(self, coefficient, offsets, indices, view(values), &
                   storage_flags(csc, symmetric, hermitian), stat, errmsg)
  end subroutine

  subroutine add_real_int64(self, coefficient, offsets, indices, values, csc, symmetric, &
                            hermitian, stat, errmsg)
    class(infgmres_problem), intent(in) :: self
    character(*), intent(in) :: coefficient
    integer(c_int64_t), intent(in) :: offsets(:), indices(:)
    real(c_double), intent(in), contiguous, target :: values(:)
    logical, intent(in), optional :: csc, symmetric, hermitian
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call add_int64(self, coefficient, offsets, indices, view(values), &
                   storage_flags(csc, symmetric, hermitian), stat, errmsg)
  end subroutine

  subroutine add_complex_int32(self, coefficient, offsets, indices, values, csc, symmetric, &
                               hermitian, stat, errmsg)
    class(infgmres_problem), intent(in) :: self
    character(*), intent(in) :: coefficient
    integer(c_int32_t), intent(in) :: offsets(:), indices(:)
    complex(c_double_complex), intent(in), contiguous, target :: values(:)
    logical, intent(in), optional :: csc, symmetric, hermitian
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call add_int32(self, coefficient, offsets, indices, view(values), &
                   storage_flags(csc, symmetric, hermitian), stat, errmsg)
  end subroutine

  subroutine add_complex_int64(self, coefficient, offsets, indices, values, csc, symmetric, &
                               hermitian, stat, errmsg)
    class(infgmres_problem), intent(in) :: self
    character(*), intent(in) :: coefficient
    integer(c_int64_t), intent(in) :: offsets(:), indices(:)
    complex(c_double_complex), intent(in), contiguous, target :: values(:)
    logical, intent(in), optional :: csc, symmetric, hermitian
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call add_int64(self, coefficient, offsets, indices, view(values), &
                   storage_flags(csc, symmetric, hermitian), stat, errmsg)
  end subroutine

  subroutine add_any_operator(self, coefficient, operator, flags, stat, errmsg)
    class(infgmres_problem), intent(in) :: self
    character(*), intent(in) :: coefficient
    class(callback), intent(inout), target :: operator
    integer(c_int), intent(in) :: flags
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    if (.not. self%check_created(stat, errmsg)) return
    if (.not. check_rows(operator, self%extent('rows'), stat, errmsg)) return
    call report(infgmres_problem_add_operator(self%handle, c_text(coefficient), operator_entry(), &
                                              context_of(operator), flags), stat, errmsg)
  end subroutine

  subroutine add_real_operator(self, coefficient, operator, stat, errmsg)
    class(infgmres_problem), intent(in) :: self
    character(*), intent(in) :: coefficient
    class(infgmres_real_operator), pointer, intent(in) :: operator
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call add_any_operator(self, coefficient, operator, 0_c_int, stat, errmsg)
  end subroutine

  subroutine add_complex_operator(self, coefficient, operator, stat, errmsg)
    class(infgmres_problem), intent(in) :: self
    character(*), intent(in) :: coefficient
    class(infgmres_complex_operator), pointer, intent(in) :: operator
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call add_any_operator(self, coefficient, operator, INFGMRES_COMPLEX, stat, errmsg)
  end subroutine

  ! ---- Right-hand side ----

  ! Adds coefficient(mu) b, or without a coefficient replaces the right-hand side.
  subroutine give_rhs(self, b, stat, errmsg, coefficient)
    class(infgmres_problem), intent(in) :: self
    type(array_view), intent(in) :: b
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    character(*), intent(in), optional :: coefficient
    if (.not. self%check_created(stat, errmsg)) return
    if (.not. fits(b, 'b', [self%extent('rows'), b%extents(2)], stat, errmsg)) return
    if (present(coefficient)) then
      call report(infgmres_problem_add_rhs_term(self%handle, c_text(coefficient), b%extents(2), &
                                                b%address, b%flags), stat, errmsg)
    else
      call report(infgmres_problem_set_rhs(self%handle, b%extents(2), b%address, b%flags), &
                  stat, errmsg)
    end if
  end subroutine

  subroutine set_sparse_rhs(self, b, stat, errmsg)
    class(infgmres_problem), intent(in) :: self
    type(infgmres_sparse), intent(in), target :: b
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    if (.not. b%is_complete(stat, errmsg)) return
    call report(infgmres_problem_set_sparse_rhs( &
                self%handle, b%count(), b%offsets, b%indices, &
                c_loc(b%doubles), b%flags), stat, errmsg)
  end subroutine

  subroutine add_sparse_rhs(self, coefficient, b, stat, errmsg)
    class(infgmres_problem), intent(in) :: self
    character(*), intent(in) :: coefficient
    type(infgmres_sparse), intent(in), target :: b
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    if (.not. b%is_complete(stat, errmsg)) return
    call report(infgmres_problem_add_sparse_rhs_term( &
                self%handle, c_text(coefficient), b%count(), b%offsets, b%indices, &
                c_loc(b%doubles), b%flags), stat, errmsg)
  end subroutine

  subroutine set_real_rhs(self, b, stat, errmsg)
    class(infgmres_problem), intent(in) :: self
    real(c_double), intent(in), contiguous, target :: b(..)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call give_rhs(self, view(b), stat, errmsg)
  end subroutine

  subroutine set_complex_rhs(self, b, stat, errmsg)
    class(infgmres_problem), intent(in) :: self
    complex(c_double_complex), intent(in), contiguous, target :: b(..)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call give_rhs(self, view(b), stat, errmsg)
  end subroutine

  subroutine add_real_rhs(self, coefficient, b, stat, errmsg)
    class(infgmres_problem), intent(in) :: self
    character(*), intent(in) :: coefficient
    real(c_double), intent(in), contiguous, target :: b(..)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call give_rhs(self, view(b), stat, errmsg, coefficient)
  end subroutine

  subroutine add_complex_rhs(self, coefficient, b, stat, errmsg)
    class(infgmres_problem), intent(in) :: self
    character(*), intent(in) :: coefficient
    complex(c_double_complex), intent(in), contiguous, target :: b(..)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call give_rhs(self, view(b), stat, errmsg, coefficient)
  end subroutine

  ! ---- Values at given mu. "mixed" is a real mu with complex values. ----

  subroutine find_coefficients(self, mu, values, stat, errmsg)
    class(infgmres_problem), intent(in) :: self
    type(array_view), intent(in) :: mu, values
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    complex(c_double_complex), allocatable, target :: widened(:)
    if (.not. self%check_created(stat, errmsg)) return
    if (.not. fits(values, 'values', [self%extent('terms'), mu%count], stat, errmsg)) return
    call report(infgmres_problem_coefficients(self%handle, mu%count, &
                                              address_as(mu, values%flags, widened), &
                                              values%address, values%flags), stat, errmsg)
  end subroutine

  subroutine coefficients_real(self, mu, values, stat, errmsg)
    class(infgmres_problem), intent(in) :: self
    real(c_double), intent(in), contiguous, target :: mu(..)
    real(c_double), intent(inout), contiguous, target :: values(..)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call find_coefficients(self, view(mu), view(values), stat, errmsg)
  end subroutine

  subroutine coefficients_mixed(self, mu, values, stat, errmsg)
    class(infgmres_problem), intent(in) :: self
    real(c_double), intent(in), contiguous, target :: mu(..)
    complex(c_double_complex), intent(inout), contiguous, target :: values(..)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call find_coefficients(self, view(mu), view(values), stat, errmsg)
  end subroutine

  subroutine coefficients_complex(self, mu, values, stat, errmsg)
    class(infgmres_problem), intent(in) :: self
    complex(c_double_complex), intent(in), contiguous, target :: mu(..)
    complex(c_double_complex), intent(inout), contiguous, target :: values(..)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call find_coefficients(self, view(mu), view(values), stat, errmsg)
  end subroutine

  subroutine find_residual(self, mu, x, residual, stat, errmsg)
    class(infgmres_problem), intent(in) :: self
    type(array_view), intent(in) :: mu, x, residual
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    complex(c_double_complex), allocatable, target :: widened(:)
    if (.not. self%check_results(mu, x, residual, stat, errmsg)) return
    call report(infgmres_problem_residual(self%handle, mu%count, address_as(mu, x%flags, widened), &
                                          x%address, residual%address, x%flags), stat, errmsg)
  end subroutine

  subroutine residual_real(self, mu, x, residual, stat, errmsg)
    class(infgmres_problem), intent(in) :: self
    real(c_double), intent(in), contiguous, target :: mu(..), x(..)
    real(c_double), intent(inout), contiguous, target :: residual(..)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call find_residual(self, view(mu), view(x), view(residual), stat, errmsg)
  end subroutine

  subroutine residual_mixed(self, mu, x, residual, stat, errmsg)
    class(infgmres_problem), intent(in) :: self
    real(c_double), intent(in), contiguous, target :: mu(..)
    complex(c_double_complex), intent(in), contiguous, target :: x(..)
    real(c_double), intent(inout), contiguous, target :: residual(..)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call find_residual(self, view(mu), view(x), view(residual), stat, errmsg)
  end subroutine

  subroutine residual_complex(self, mu, x, residual, stat, errmsg)
    class(infgmres_problem), intent(in) :: self
    complex(c_double_complex), intent(in), contiguous, target :: mu(..), x(..)
    real(c_double), intent(inout), contiguous, target :: residual(..)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call find_residual(self, view(mu), view(x), view(residual), stat, errmsg)
  end subroutine
end module
