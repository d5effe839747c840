! x~(mu) for all values of some parameters.
module infgmres_families
  use, intrinsic :: iso_c_binding
  use infgmres_c
  use infgmres_problems, only: infgmres_problem
  use infgmres_solutions, only: infgmres_solution
  use infgmres_support
  implicit none
  private

  type, extends(handle_owner), public :: infgmres_family
  contains
    procedure :: at, range_of, save, load, destroy, read_integer
  end type

contains

  ! names holds those of all parameters, with spaces between.
  subroutine at(self, names, values, solution, stat, errmsg)
    class(infgmres_family), intent(in) :: self
    character(*), intent(in) :: names
    real(c_double), intent(in), contiguous, target :: values(:)
    type(infgmres_solution), intent(inout) :: solution
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(array_view) :: given
    if (.not. self%check_created(stat, errmsg)) return
    if (.not. solution%check_vacant(stat, errmsg)) return
    given = view(values)
    call report(infgmres_family_at(self%handle, given%count, c_text(names), given%address, &
                                   solution%handle), stat, errmsg)
  end subroutine

  ! The name and the ends of a parameter, counted from 1.
  subroutine range_of(self, number, name, ends, stat, errmsg)
    class(infgmres_family), intent(in) :: self
    integer, intent(in) :: number
    character(:), allocatable, intent(out) :: name
    real(c_double), intent(out), target :: ends(2)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_ptr) :: text
    if (.not. self%check_created(stat, errmsg)) return
    if (number > self%extent('parameters') .or. number < 1) then
      call refuse(INFGMRES_ERROR_ARGUMENT, 'there is no parameter of that number, counted from 1', &
                  stat, errmsg)
      return
    end if
    text = c_null_ptr
    call report(infgmres_family_parameter(self%handle, int(number - 1, c_int64_t), text, &
                                          c_loc(ends)), stat, errmsg)
    call copy_text(text, name)
  end subroutine

  subroutine save(self, path, stat, errmsg)
    class(infgmres_family), intent(in) :: self
    character(*), intent(in) :: path
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    if (.not. self%check_created(stat, errmsg)) return
    call report(infgmres_family_save(self%handle, c_text(path)), stat, errmsg)
  end subroutine

  subroutine load(self, path, functions, stat, errmsg)
    class(infgmres_family), intent(inout) :: self
    character(*), intent(in) :: path
    type(infgmres_problem), intent(in), optional :: functions
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_ptr) :: source
    if (.not. self%check_vacant(stat, errmsg)) return
    source = c_null_ptr
    if (present(functions)) source = functions%handle
    call report(infgmres_family_load(c_text(path), source, self%handle), stat, errmsg)
  end subroutine

  subroutine destroy(self)
    class(infgmres_family), intent(inout) :: self
    call infgmres_family_destroy(self%handle)
    self%handle = c_null_ptr
  end subroutine

  integer(c_int) function read_integer(self, name, value)
    class(infgmres_family), intent(in) :: self
    character(*), intent(in) :: name
    integer(c_int64_t), intent(inout) :: value
    read_integer = infgmres_family_get_int(self%handle, c_text(name), value)
  end function
end module
