! A resumable run.
module infgmres_solvers
  use, intrinsic :: iso_c_binding
  use infgmres_c
  use infgmres_callbacks
  use infgmres_families, only: infgmres_family
  use infgmres_problems, only: infgmres_problem
  use infgmres_solutions, only: infgmres_solution
  use infgmres_sparse_columns
  use infgmres_support
  implicit none
  private

  type, extends(handle_owner), public :: infgmres_solver
    private
    integer(c_int64_t) :: rows = 0
    type(c_ptr) :: inner_context = c_null_ptr
  contains
    procedure :: create, destroy, read_integer, iterate, solve, solve_family, history, poles
    procedure :: solution => take_solution
    procedure :: remove_inner_solver, set_progress, remove_progress
    generic :: set => set_int32, set_int64, set_real, set_string
    generic :: get => get_real, get_string
    generic :: set_targets => real_targets, complex_targets
    generic :: set_interval => real_interval, complex_interval
    generic :: set_outputs => real_outputs, complex_outputs, sparse_outputs
    generic :: set_inner_solver => real_inner_solver, complex_inner_solver
    generic :: convergence_factor => factor_real, factor_complex
    generic :: define_constant => define_real, define_complex
    generic :: replace_term => replace_real_int32, replace_real_int64, replace_complex_int32, &
      replace_complex_int64
    procedure, private :: define_real, define_complex, replace_real_int32, replace_real_int64
    procedure, private :: replace_complex_int32, replace_complex_int64
    procedure, private :: set_int32, set_int64, set_real, set_string, get_real, get_string
    procedure, private :: real_targets, complex_targets, real_interval, complex_interval
    procedure, private :: real_outputs, complex_outputs, sparse_outputs
    procedure, private :: real_inner_solver, complex_inner_solver, factor_real, factor_complex
  end type

contains

  subroutine create(self, problem, stat, errmsg)
    class(infgmres_solver), intent(inout) :: self
    type(infgmres_problem), intent(in) :: problem
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    if (.not. self%check_vacant(stat, errmsg)) return
    if (.not. problem%check_created(stat, errmsg)) return
    self%rows = problem%extent('rows')
    call report(infgmres_solver_create(problem%handle, self%handle), stat, errmsg)
  end subroutine

  subroutine destroy(self)
    class(infgmres_solver), intent(inout) :: self
    call infgmres_solver_destroy(self%handle)
    self%handle = c_null_ptr
    self%inner_context = c_null_ptr
  end subroutine

  ! ---- Options and counters ----

  subroutine set_int32(self, name, value, stat, errmsg)
    class(infgmres_solver), intent(in) :: self
    character(*), intent(in) :: name
    integer(c_int32_t), intent(in) :: value
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call self%set(name, int(value, c_int64_t), stat, errmsg)
  end subroutine

  subroutine set_int64(self, name, value, stat, errmsg)
    class(infgmres_solver), intent(in) :: self
    character(*), intent(in) :: name
    integer(c_int64_t), intent(in) :: value
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call report(infgmres_solver_set_int(self%handle, c_text(name), value), stat, errmsg)
  end subroutine

  subroutine set_real(self, name, value, stat, errmsg)
    class(infgmres_solver), intent(in) :: self
    character(*), intent(in) :: name
    real(c_double), intent(in) :: value
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call report(infgmres_solver_set_real(self%handle, c_text(name), value), stat, errmsg)
  end subroutine

  subroutine set_string(self, name, value, stat, errmsg)
    class(infgmres_solver), intent(in) :: self
    character(*), intent(in) :: name, value
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call report(infgmres_solver_set_string(self%handle, c_text(name), c_text(value)), stat, errmsg)
  end subroutine

  integer(c_int) function read_integer(self, name, value)
    class(infgmres_solver), intent(in) :: self
    character(*), intent(in) :: name
    integer(c_int64_t), intent(inout) :: value
    read_integer = infgmres_solver_get_int(self%handle, c_text(name), value)
  end function

  subroutine get_real(self, name, value, stat, errmsg)
    class(infgmres_solver), intent(in) :: self
    character(*), intent(in) :: name
    real(c_double), intent(out) :: value
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    value = 0
    call report(infgmres_solver_get_real(self%handle, c_text(name), value), stat, errmsg)
  end subroutine

  subroutine get_string(self, name, value, stat, errmsg)
    class(infgmres_solver), intent(in) :: self
    character(*), intent(in) :: name
    character(:), allocatable, intent(out) :: value
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_ptr) :: text
    value = ''
    text = c_null_ptr
    call report(infgmres_solver_get_string(self%handle, c_text(name), text), stat, errmsg)
    if (c_associated(text)) call copy_text(text, value)
  end subroutine

  ! ---- Targets. With append, the earlier targets and intervals stay. ----

  integer(c_int) function give_targets(self, mu, append) result(status)
    class(infgmres_solver), intent(in) :: self
    type(array_view), intent(in) :: mu
    logical, intent(in), optional :: append
    if (is_true(append)) then
      status = infgmres_solver_add_targets(self%handle, mu%count, mu%address, mu%flags)
    else
      status = infgmres_solver_set_targets(self%handle, mu%count, mu%address, mu%flags)
    end if
  end function

  subroutine real_targets(self, mu, append, stat, errmsg)
    class(infgmres_solver), intent(in) :: self
    real(c_double), intent(in), contiguous, target :: mu(..)
    logical, intent(in), optional :: append
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call report(give_targets(self, view(mu), append), stat, errmsg)
  end subroutine

  subroutine complex_targets(self, mu, append, stat, errmsg)
    class(infgmres_solver), intent(in) :: self
    complex(c_double_complex), intent(in), contiguous, target :: mu(..)
    logical, intent(in), optional :: append
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call report(give_targets(self, view(mu), append), stat, errmsg)
  end subroutine

  integer(c_int) function give_interval(self, ends, append) result(status)
    class(infgmres_solver), intent(in) :: self
    type(array_view), intent(in) :: ends
    logical, intent(in), optional :: append
    if (is_true(append)) then
      status = infgmres_solver_add_interval(self%handle, ends%address, ends%flags)
    else
      status = infgmres_solver_set_interval(self%handle, ends%address, ends%flags)
    end if
  end function

  subroutine real_interval(self, first, last, append, stat, errmsg)
    class(infgmres_solver), intent(in) :: self
    real(c_double), intent(in) :: first, last
    logical, intent(in), optional :: append
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    real(c_double), target :: ends(2)
    ends = [first, last]
    call report(give_interval(self, view(ends), append), stat, errmsg)
  end subroutine

  subroutine complex_interval(self, first, last, append, stat, errmsg)
    class(infgmres_solver), intent(in) :: self
    complex(c_double_complex), intent(in) :: first, last
    logical, intent(in), optional :: append
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    complex(c_double_complex), target :: ends(2)
    ends = [first, last]
    call report(give_interval(self, view(ends), append), stat, errmsg)
  end subroutine

  ! ---- Outputs. A c with no columns removes them. ----

  subroutine give_outputs(self, c, stat, errmsg)
    class(infgmres_solver), intent(in) :: self
    type(array_view), intent(in) :: c
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    if (.not. self%check_created(stat, errmsg)) return
    if (.not. fits(c, 'c', [self%rows, c%extents(2)], stat, errmsg)) return
    call report(infgmres_solver_set_outputs(self%handle, c%extents(2), c%address, c%flags), &
                stat, errmsg)
  end subroutine

  subroutine sparse_outputs(self, c, stat, errmsg)
    class(infgmres_solver), intent(in) :: self
    type(infgmres_sparse), intent(in), target :: c
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    if (.not. c%is_complete(stat, errmsg)) return
    call report(infgmres_solver_set_sparse_outputs( &
                self%handle, c%count(), c%offsets, c%indices, &
                c_loc(c%doubles), c%flags), stat, errmsg)
  end subroutine

  subroutine real_outputs(self, c, stat, errmsg)
    class(infgmres_solver), intent(in) :: self
    real(c_double), intent(in), contiguous, target :: c(..)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call give_outputs(self, view(c), stat, errmsg)
  end subroutine

  subroutine complex_outputs(self, c, stat, errmsg)
    class(infgmres_solver), intent(in) :: self
    complex(c_double_complex), intent(in), contiguous, target :: c(..)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call give_outputs(self, view(c), stat, errmsg)
  end subroutine

  ! ---- Callbacks ----

  subroutine give_inner_solver(self, inner, stat, errmsg)
    class(infgmres_solver), intent(inout) :: self
    class(callback), intent(inout), target :: inner
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    if (.not. self%check_created(stat, errmsg)) return
    if (.not. check_rows(inner, self%rows, stat, errmsg)) return
    self%inner_context = context_of(inner)
    call report(infgmres_solver_set_inner_callback(self%handle, inner_entry(), &
                                                   self%inner_context), stat, errmsg)
  end subroutine

  subroutine real_inner_solver(self, inner, stat, errmsg)
    class(infgmres_solver), intent(inout) :: self
    class(infgmres_real_inner_solver), pointer, intent(in) :: inner
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call give_inner_solver(self, inner, stat, errmsg)
  end subroutine

  subroutine complex_inner_solver(self, inner, stat, errmsg)
    class(infgmres_solver), intent(inout) :: self
    class(infgmres_complex_inner_solver), pointer, intent(in) :: inner
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call give_inner_solver(self, inner, stat, errmsg)
  end subroutine

  subroutine remove_inner_solver(self, stat, errmsg)
    class(infgmres_solver), intent(inout) :: self
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    self%inner_context = c_null_ptr
    call report(infgmres_solver_set_inner_callback(self%handle, c_null_funptr, c_null_ptr), &
                stat, errmsg)
  end subroutine

  subroutine set_progress(self, progress, stat, errmsg)
    class(infgmres_solver), intent(in) :: self
    class(infgmres_progress), pointer, intent(in) :: progress
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call report(infgmres_solver_set_progress_callback(self%handle, progress_entry(), &
                                                      context_of(progress)), stat, errmsg)
  end subroutine

  subroutine remove_progress(self, stat, errmsg)
    class(infgmres_solver), intent(in) :: self
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call report(infgmres_solver_set_progress_callback(self%handle, c_null_funptr, c_null_ptr), &
                stat, errmsg)
  end subroutine

  ! ---- Running ----

  ! C learns only that the callback failed, so the one cause that this module knows is named here.
  subroutine report_run(self, status, stat, errmsg)
    class(infgmres_solver), intent(in) :: self
    integer(c_int), intent(in) :: status
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    if (status == INFGMRES_ERROR_CALLBACK) then
      if (was_given_complex(self%inner_context)) then
        call refuse(status, 'A(sigma) is complex: the inner solver must extend ' &
                    //'infgmres_complex_inner_solver', stat, errmsg)
        return
      end if
    end if
    call report(status, stat, errmsg)
  end subroutine

  recursive subroutine iterate(self, steps, stat, errmsg)
    class(infgmres_solver), intent(in) :: self
    integer, intent(in) :: steps
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call report_run(self, infgmres_solver_iterate(self%handle, int(steps, c_int64_t)), stat, errmsg)
  end subroutine

  recursive subroutine solve(self, stat, errmsg)
    class(infgmres_solver), intent(in) :: self
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call report_run(self, infgmres_solver_solve(self%handle), stat, errmsg)
  end subroutine

  subroutine take_solution(self, solution, stat, errmsg)
    class(infgmres_solver), intent(in) :: self
    type(infgmres_solution), intent(inout) :: solution
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    if (.not. solution%check_vacant(stat, errmsg)) return
    call report(infgmres_solver_solution(self%handle, solution%handle), stat, errmsg)
  end subroutine

  ! ---- Diagnostics. A first call with no capacity learns the count. ----

  subroutine history(self, name, values, stat, errmsg)
    class(infgmres_solver), intent(in) :: self
    character(*), intent(in) :: name
    real(c_double), allocatable, intent(out) :: values(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int64_t) :: count
    integer(c_int) :: status
    count = 0
    status = infgmres_solver_history(self%handle, c_text(name), 0_c_int64_t, count=count)
    allocate (values(count))
    if (count > 0) status = infgmres_solver_history(self%handle, c_text(name), &
                                                    size(values, kind=c_int64_t), values, count)
    call report(status, stat, errmsg)
  end subroutine

  subroutine poles(self, values, errors, stat, errmsg)
    class(infgmres_solver), intent(in) :: self
    complex(c_double_complex), allocatable, target, intent(out) :: values(:)
    real(c_double), allocatable, intent(out), optional :: errors(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    real(c_double), allocatable :: estimates(:)
    integer(c_int64_t) :: count
    integer(c_int) :: status
    count = 0
    status = infgmres_solver_poles(self%handle, 0_c_int64_t, c_null_ptr, count=count)
    allocate (values(count), estimates(count))
    if (count > 0) status = infgmres_solver_poles(self%handle, size(values, kind=c_int64_t), &
                                                  c_loc(values), estimates, count)
    if (present(errors)) call move_alloc(estimates, errors)
    call report(status, stat, errmsg)
  end subroutine

  subroutine find_factor(self, outliers, mu, factor, stat, errmsg)
    class(infgmres_solver), intent(in) :: self
    integer, intent(in) :: outliers
    type(array_view), intent(in) :: mu, factor
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    if (.not. fits(factor, 'factor', [mu%count], stat, errmsg)) return
    call report(infgmres_solver_convergence_factor(self%handle, int(outliers, c_int64_t), &
                                                   mu%count, mu%address, factor%address, &
                                                   mu%flags), stat, errmsg)
  end subroutine

  subroutine factor_real(self, outliers, mu, factor, stat, errmsg)
    class(infgmres_solver), intent(in) :: self
    integer, intent(in) :: outliers
    real(c_double), intent(in), contiguous, target :: mu(..)
    real(c_double), intent(inout), contiguous, target :: factor(..)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call find_factor(self, outliers, view(mu), view(factor), stat, errmsg)
  end subroutine

  subroutine factor_complex(self, outliers, mu, factor, stat, errmsg)
    class(infgmres_solver), intent(in) :: self
    integer, intent(in) :: outliers
    complex(c_double_complex), intent(in), contiguous, target :: mu(..)
    real(c_double), intent(inout), contiguous, target :: factor(..)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call find_factor(self, outliers, view(mu), view(factor), stat, errmsg)
  end subroutine

  include 'changes.inc'
end module
