! Callbacks are objects: extend one of the abstract types with your data, and bind its procedure.
! A nonzero stat ends the call with INFGMRES_ERROR_CALLBACK.
module infgmres_callbacks
  use, intrinsic :: iso_c_binding
  use infgmres_c
  use infgmres_support, only: refuse
  implicit none
  private
  public :: callback, context_of, owner_of, check_rows, was_given_complex
  public :: function_entry, value_entry, operator_entry, inner_entry, progress_entry, sum_entry

  ! What the C context points to. It lives inside the user's object, so no handle has to own it.
  type :: callback_link
    class(*), pointer :: owner => null()
    integer(c_int64_t) :: rows = -1
    logical :: given_complex = .false.
  end type

  type, abstract :: callback
    type(callback_link), private :: link
  end type

  type, abstract, extends(callback), public :: infgmres_function
  contains
    procedure(taylor_series), deferred :: taylor
  end type

  type, abstract, extends(callback), public :: infgmres_value_function
  contains
    procedure(function_value), deferred :: evaluate
  end type

  type, abstract, extends(callback), public :: infgmres_real_operator
  contains
    procedure(real_product), deferred :: apply
  end type

  type, abstract, extends(callback), public :: infgmres_complex_operator
  contains
    procedure(complex_product), deferred :: apply
  end type

  type, abstract, extends(callback), public :: infgmres_real_inner_solver
  contains
    procedure(real_solve), deferred :: solve
  end type

  type, abstract, extends(callback), public :: infgmres_complex_inner_solver
  contains
    procedure(complex_solve), deferred :: solve
  end type

  type, abstract, extends(callback), public :: infgmres_progress
  contains
    procedure(step_done), deferred :: step_done
  end type

  type, abstract, extends(callback), public :: infgmres_sum
  contains
    procedure(global_sum), deferred :: reduce
  end type

  abstract interface
    ! coefficients(j) = f^(j)(z) scale^j / j!
    subroutine taylor_series(self, z, scale, coefficients, stat)
      import
      class(infgmres_function), intent(inout) :: self
      complex(c_double_complex), intent(in) :: z
      real(c_double), intent(in) :: scale
      complex(c_double_complex), intent(out) :: coefficients(0:)
      integer, intent(out) :: stat
    end subroutine

    ! value = f(z)
    subroutine function_value(self, z, value, stat)
      import
      class(infgmres_value_function), intent(inout) :: self
      complex(c_double_complex), intent(in) :: z
      complex(c_double_complex), intent(out) :: value
      integer, intent(out) :: stat
    end subroutine

    ! y = C x
    subroutine real_product(self, x, y, stat)
      import
      class(infgmres_real_operator), intent(inout) :: self
      real(c_double), intent(in) :: x(:)
      real(c_double), intent(out) :: y(:)
      integer, intent(out) :: stat
    end subroutine

    subroutine complex_product(self, x, y, stat)
      import
      class(infgmres_complex_operator), intent(inout) :: self
      complex(c_double_complex), intent(in) :: x(:)
      complex(c_double_complex), intent(out) :: y(:)
      integer, intent(out) :: stat
    end subroutine

    ! |rhs - A(sigma) x| <= tolerance |rhs|. x and iterations arrive as zero.
    subroutine real_solve(self, sigma, tolerance, rhs, x, iterations, stat)
      import
      class(infgmres_real_inner_solver), intent(inout) :: self
      complex(c_double_complex), intent(in) :: sigma
      real(c_double), intent(in) :: tolerance, rhs(:)
      real(c_double), intent(inout) :: x(:)
      integer, intent(inout) :: iterations
      integer, intent(out) :: stat
    end subroutine

    subroutine complex_solve(self, sigma, tolerance, rhs, x, iterations, stat)
      import
      class(infgmres_complex_inner_solver), intent(inout) :: self
      complex(c_double_complex), intent(in) :: sigma, rhs(:)
      real(c_double), intent(in) :: tolerance
      complex(c_double_complex), intent(inout) :: x(:)
      integer, intent(inout) :: iterations
      integer, intent(out) :: stat
    end subroutine

    ! halt arrives false. Set it to stop the run.
    subroutine step_done(self, step, residual, halt)
      import
      class(infgmres_progress), intent(inout) :: self
      integer, intent(in) :: step
      real(c_double), intent(in) :: residual
      logical, intent(inout) :: halt
    end subroutine

    ! Replaces values by their sums over all processes.
    subroutine global_sum(self, values, stat)
      import
      class(infgmres_sum), intent(inout) :: self
      real(c_double), intent(inout) :: values(:)
      integer, intent(out) :: stat
    end subroutine
  end interface

contains

  type(c_ptr) function context_of(object)
    class(callback), intent(inout), target :: object
    object%link%owner => object
    context_of = c_loc(object%link)
  end function

  ! Not associated if an assignment to the user's object has cut its link.
  function owner_of(context) result(owner)
    type(c_ptr), intent(in) :: context
    class(*), pointer :: owner
    type(callback_link), pointer :: link
    call c_f_pointer(context, link)
    owner => link%owner
  end function

  ! Ties the object to vectors of that length. A second length would reach the first handle too.
  logical function check_rows(object, rows, stat, errmsg) result(tied)
    class(callback), intent(inout) :: object
    integer(c_int64_t), intent(in) :: rows
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    if (present(stat)) stat = INFGMRES_OK
    if (object%link%rows < 0) object%link%rows = rows
    tied = object%link%rows == rows
    if (.not. tied) call refuse(INFGMRES_ERROR_ARGUMENT, &
                                'the callback serves a problem of another size', stat, errmsg)
  end function

  ! True once after a real inner solver was asked for a complex solve.
  logical function was_given_complex(context)
    type(c_ptr), intent(in) :: context
    type(callback_link), pointer :: link
    was_given_complex = .false.
    if (.not. c_associated(context)) return
    call c_f_pointer(context, link)
    was_given_complex = link%given_complex
    link%given_complex = .false.
  end function

  ! The entry points for C. Each passes through a procedure pointer, so that the compiler compares
  ! it with its interface in infgmres_c.

  type(c_funptr) function function_entry()
    procedure(infgmres_c_function_callback), pointer :: checked
    checked => call_function
    function_entry = c_funloc(checked)
  end function

  type(c_funptr) function value_entry()
    procedure(infgmres_c_value_callback), pointer :: checked
    checked => call_value
    value_entry = c_funloc(checked)
  end function

  type(c_funptr) function operator_entry()
    procedure(infgmres_c_operator_callback), pointer :: checked
    checked => call_operator
    operator_entry = c_funloc(checked)
  end function

  type(c_funptr) function inner_entry()
    procedure(infgmres_c_inner_callback), pointer :: checked
    checked => call_inner
    inner_entry = c_funloc(checked)
  end function

  type(c_funptr) function progress_entry()
    procedure(infgmres_c_progress_callback), pointer :: checked
    checked => call_progress
    progress_entry = c_funloc(checked)
  end function

  type(c_funptr) function sum_entry()
    procedure(infgmres_c_sum_callback), pointer :: checked
    checked => call_sum
    sum_entry = c_funloc(checked)
  end function

  ! False if an assignment to the user's object has cut its link.
  logical function follow(context, link)
    type(c_ptr), intent(in) :: context
    type(callback_link), pointer, intent(out) :: link
    call c_f_pointer(context, link)
    follow = associated(link%owner)
  end function

  recursive integer(c_int) function call_function(context, z, scale, order, coefficients) &
      result(failed) bind(c, name='')
    type(c_ptr), value :: context
    real(c_double), intent(in) :: z(2)
    real(c_double), value :: scale
    integer(c_int64_t), value :: order
    real(c_double), intent(inout) :: coefficients(*)
    type(callback_link), pointer :: link
    complex(c_double_complex) :: series(0:order)
    integer :: stat
    failed = 1
    if (.not. follow(context, link)) return
    select type (owner => link%owner)
    class is (infgmres_function)
      call owner%taylor(cmplx(z(1), z(2), c_double), scale, series, stat)
      if (stat /= 0) return
      coefficients(1:2*order + 1:2) = real(series)
      coefficients(2:2*order + 2:2) = aimag(series)
      failed = 0
    end select
  end function

  recursive integer(c_int) function call_value(context, z, value) result(failed) bind(c, name='')
    type(c_ptr), value :: context, z, value
    type(callback_link), pointer :: link
    complex(c_double_complex), pointer :: argument, answer
    integer :: stat
    failed = 1
    if (.not. follow(context, link)) return
    call c_f_pointer(z, argument)
    call c_f_pointer(value, answer)
    select type (owner => link%owner)
    class is (infgmres_value_function)
      call owner%evaluate(argument, answer, stat)
      if (stat == 0) failed = 0
    end select
  end function

  recursive integer(c_int) function call_operator(context, x, y) result(failed) bind(c, name='')
    type(c_ptr), value :: context, x, y
    type(callback_link), pointer :: link
    integer :: stat
    failed = 1
    if (.not. follow(context, link)) return
    stat = 1
    select type (owner => link%owner)
    class is (infgmres_real_operator)
      call owner%apply(reals(x, link%rows), reals(y, link%rows), stat)
    class is (infgmres_complex_operator)
      call owner%apply(complexes(x, link%rows), complexes(y, link%rows), stat)
    end select
    if (stat == 0) failed = 0
  end function

  recursive integer(c_int) function call_inner(context, sigma, tolerance, rhs, x, iterations, &
                                               flags) result(failed) bind(c, name='')
    type(c_ptr), value :: context, rhs, x
    real(c_double), intent(in) :: sigma(2)
    real(c_double), value :: tolerance
    integer(c_int64_t), intent(inout) :: iterations
    integer(c_int), value :: flags
    type(callback_link), pointer :: link
    complex(c_double_complex) :: center
    complex(c_double_complex), allocatable :: widened(:)
    real(c_double), pointer :: real_x(:)
    integer :: stat, taken
    failed = 1
    if (.not. follow(context, link)) return
    center = cmplx(sigma(1), sigma(2), c_double)
    taken = 0
    stat = 1
    select type (owner => link%owner)
    class is (infgmres_real_inner_solver)
      link%given_complex = flags == INFGMRES_COMPLEX
      if (link%given_complex) return
      call owner%solve(center, tolerance, reals(rhs, link%rows), reals(x, link%rows), taken, stat)
    class is (infgmres_complex_inner_solver)
      if (flags == INFGMRES_COMPLEX) then
        call owner%solve(center, tolerance, complexes(rhs, link%rows), complexes(x, link%rows), &
                         taken, stat)
      else
        ! With A(sigma) and rhs real, the real part of x has no larger a residual than x.
        allocate (widened(link%rows), source=(0.0_c_double, 0.0_c_double), stat=stat)
        if (stat /= 0) return
        call owner%solve(center, tolerance, cmplx(reals(rhs, link%rows), kind=c_double), widened, &
                         taken, stat)
        real_x => reals(x, link%rows)
        real_x = real(widened)
      end if
    end select
    iterations = taken
    if (stat == 0) failed = 0
  end function

  recursive integer(c_int) function call_progress(context, step, residual) result(halted) &
      bind(c, name='')
    type(c_ptr), value :: context
    integer(c_int64_t), value :: step
    real(c_double), value :: residual
    type(callback_link), pointer :: link
    logical :: halt
    halted = 1
    if (.not. follow(context, link)) return
    halt = .false.
    select type (owner => link%owner)
    class is (infgmres_progress)
      call owner%step_done(int(step), residual, halt)
    end select
    if (.not. halt) halted = 0
  end function

  recursive integer(c_int) function call_sum(context, count, values) result(failed) &
      bind(c, name='')
    type(c_ptr), value :: context
    integer(c_int64_t), value :: count
    real(c_double), intent(inout) :: values(*)
    type(callback_link), pointer :: link
    integer :: stat
    failed = 1
    if (.not. follow(context, link)) return
    select type (owner => link%owner)
    class is (infgmres_sum)
      call owner%reduce(values(:count), stat)
      if (stat == 0) failed = 0
    end select
  end function

  function reals(address, rows)
    type(c_ptr), intent(in) :: address
    integer(c_int64_t), intent(in) :: rows
    real(c_double), pointer :: reals(:)
    call c_f_pointer(address, reals, [rows])
  end function

  function complexes(address, rows)
    type(c_ptr), intent(in) :: address
    integer(c_int64_t), intent(in) :: rows
    complex(c_double_complex), pointer :: complexes(:)
    call c_f_pointer(address, complexes, [rows])
  end function
end module
