! What the three handle types share: statuses, strings, and arrays with their shapes.
!
! Nothing here returns a deferred-length string from a function: gfortran keeps that length in a
! static variable, which threads would share.
module infgmres_support
  use, intrinsic :: iso_c_binding
  use, intrinsic :: iso_fortran_env, only: error_unit
  use infgmres_c
  use infgmres_messages, only: translate
  implicit none
  private
  public :: handle_owner, array_view, view, fits, entries_fit, address_as, storage_flags
  public :: report, refuse, c_text, copy_text, is_true

  type, abstract :: handle_owner
    type(c_ptr) :: handle = c_null_ptr
  contains
    procedure(integer_reader), deferred :: read_integer
    procedure, non_overridable :: check_created, check_vacant, check_results, extent
    procedure, private :: get_int32, get_int64
    generic :: get => get_int32, get_int64
  end type

  ! A contiguous real or complex array of any rank, or an absent one.
  type :: array_view
    type(c_ptr) :: address = c_null_ptr
    integer(c_int) :: flags = 0
    logical :: given = .false.
    integer :: rank = 0
    integer(c_int64_t) :: extents(15) = 1
    integer(c_int64_t) :: count = 0
  end type

  abstract interface
    integer(c_int) function integer_reader(self, name, value)
      import
      class(handle_owner), intent(in) :: self
      character(*), intent(in) :: name
      integer(c_int64_t), intent(inout) :: value
    end function
  end interface

  interface
    integer(c_size_t) function strlen(text) bind(c)
      import
      type(c_ptr), value :: text
    end function
  end interface

  interface view
    module procedure view_real, view_complex
  end interface

  ! c_loc takes no empty array, so this stands in for one.
  complex(c_double_complex), target :: no_elements = 0

contains

  pure function c_text(text)
    character(*), intent(in) :: text
    character(kind=c_char, len=len_trim(text) + 1) :: c_text
    c_text = trim(text)//c_null_char
  end function

  subroutine copy_text(address, text)
    type(c_ptr), intent(in) :: address
    character(:), allocatable, intent(out) :: text
    character(kind=c_char), pointer :: letters(:)
    call c_f_pointer(address, letters, [strlen(address)])
    allocate (character(size(letters)) :: text)
    if (len(text) > 0) text = transfer(letters, text)
  end subroutine

  pure logical function is_true(switch)
    logical, intent(in), optional :: switch
    is_true = .false.
    if (present(switch)) is_true = switch
  end function

  ! Hands a warning or an error to the caller.
  subroutine refuse(status, message, stat, errmsg)
    integer(c_int), intent(in) :: status
    character(*), intent(in) :: message
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    if (present(errmsg)) errmsg = message
    if (present(stat)) then
      stat = status
    else if (status < 0) then
      error stop 'infgmres: '//message
    else
      write (error_unit, '(2a)') 'infgmres: warning: ', message
    end if
  end subroutine

  ! Hands the status of a C call to the caller.
  subroutine report(status, stat, errmsg)
    integer(c_int), intent(in) :: status
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    character(:), allocatable :: message
    if (present(stat)) stat = status
    if (status == INFGMRES_OK) return
    call copy_text(infgmres_last_error(), message)
    call translate(message)
    call refuse(status, message, stat, errmsg)
  end subroutine

  logical function check_created(self, stat, errmsg) result(created)
    class(handle_owner), intent(in) :: self
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    created = c_associated(self%handle)
    if (present(stat)) stat = INFGMRES_OK
    if (.not. created) call refuse(INFGMRES_ERROR_ARGUMENT, &
                                   'the handle was never created, or was destroyed', stat, errmsg)
  end function

  ! Overwriting a handle would leak it, and destroying it would leave its copies dangling.
  logical function check_vacant(self, stat, errmsg) result(vacant)
    class(handle_owner), intent(in) :: self
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    vacant = .not. c_associated(self%handle)
    if (present(stat)) stat = INFGMRES_OK
    if (.not. vacant) call refuse(INFGMRES_ERROR_STATE, &
                                  'the variable holds a handle: destroy that first', stat, errmsg)
  end function

  ! True if the handle exists, x is rows x columns x count, and residual is columns x count.
  logical function check_results(self, mu, x, residual, stat, errmsg) result(fit)
    class(handle_owner), intent(in) :: self
    type(array_view), intent(in) :: mu, x, residual
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int64_t) :: expected(3)
    fit = self%check_created(stat, errmsg)
    if (.not. fit) return
    expected = [self%extent('rows'), self%extent('columns'), mu%count]
    fit = fits(x, 'x', expected, stat, errmsg)
    if (fit) fit = fits(residual, 'residual', expected(2:), stat, errmsg)
  end function

  ! A size of a created handle.
  integer(c_int64_t) function extent(self, name)
    class(handle_owner), intent(in) :: self
    character(*), intent(in) :: name
    extent = 0
    call report(self%read_integer(name, extent))
  end function

  subroutine get_int64(self, name, value, stat, errmsg)
    class(handle_owner), intent(in) :: self
    character(*), intent(in) :: name
    integer(c_int64_t), intent(out) :: value
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    value = 0
    call report(self%read_integer(name, value), stat, errmsg)
  end subroutine

  subroutine get_int32(self, name, value, stat, errmsg)
    class(handle_owner), intent(in) :: self
    character(*), intent(in) :: name
    integer(c_int32_t), intent(out) :: value
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int64_t) :: wide
    value = 0
    call self%get_int64(name, wide, stat, errmsg)
    if (abs(wide) <= huge(value)) then
      value = int(wide, c_int32_t)
    else
      call refuse(INFGMRES_ERROR_ARGUMENT, trim(name)//' needs a 64-bit integer', stat, errmsg)
    end if
  end subroutine

  type(array_view) function empty_view(extents, flags) result(array)
    integer(c_int64_t), intent(in) :: extents(:)
    integer(c_int), intent(in) :: flags
    array = array_view(c_loc(no_elements), flags, .true., size(extents), count=product(extents))
    array%extents(:size(extents)) = extents
  end function

  ! The argument must be a contiguous target: the view is valid for as long as it is.
  type(array_view) function view_real(values) result(array)
    real(c_double), intent(in), target, optional :: values(..)
    array = array_view()
    if (.not. present(values)) return
    array = empty_view(shape(values, c_int64_t), 0_c_int)
    if (array%count > 0) array%address = c_loc(values)
  end function

  type(array_view) function view_complex(values) result(array)
    complex(c_double_complex), intent(in), target :: values(..)
    array = empty_view(shape(values, c_int64_t), INFGMRES_COMPLEX)
    if (array%count > 0) array%address = c_loc(values)
  end function

  ! The address of mu for a call with those flags. A real mu in a complex call is copied to widened.
  type(c_ptr) function address_as(mu, flags, widened) result(address)
    type(array_view), intent(in) :: mu
    integer(c_int), intent(in) :: flags
    complex(c_double_complex), allocatable, target, intent(out) :: widened(:)
    real(c_double), pointer :: values(:)
    address = mu%address
    if (mu%flags == flags .or. mu%count <= 0) return
    call c_f_pointer(mu%address, values, [mu%count])
    allocate (widened(mu%count))
    widened(:) = values
    address = c_loc(widened)
  end function

  pure integer(c_int) function storage_flags(csc, symmetric, hermitian)
    logical, intent(in), optional :: csc, symmetric, hermitian
    storage_flags = INFGMRES_ONE_BASED
    if (is_true(csc)) storage_flags = storage_flags + INFGMRES_CSC
    if (is_true(symmetric)) storage_flags = storage_flags + INFGMRES_SYMMETRIC
    if (is_true(hermitian)) storage_flags = storage_flags + INFGMRES_HERMITIAN
  end function

  ! True if C would stay inside the arrays. indices and values may have room to spare.
  logical function entries_fit(rows, offsets, index_count, values, stat, errmsg)
    integer(c_int64_t), intent(in) :: rows, offsets(:), index_count
    type(array_view), intent(in) :: values
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    character(160) :: message
    entries_fit = .false.
    if (size(offsets, kind=c_int64_t) /= rows + 1) then
      write (message, '(2(a, i0))') 'offsets has size ', size(offsets, kind=c_int64_t), &
        ' but needs n + 1 = ', rows + 1
    else if (maxval(offsets) > min(index_count, values%count) + 1) then
      write (message, '(3(a, i0))') 'offsets count ', maxval(offsets) - 1, &
        ' entries, but indices has ', index_count, ' and values has ', values%count
    else
      entries_fit = .true.
      return
    end if
    call refuse(INFGMRES_ERROR_ARGUMENT, trim(message), stat, errmsg)
  end function

  ! True if the array is absent or has the expected shape. Extents of 1 count on neither side, so
  ! x(n, count) serves for one right-hand side and x(n) for one mu.
  logical function fits(array, name, expected, stat, errmsg)
    type(array_view), intent(in) :: array
    character(*), intent(in) :: name
    integer(c_int64_t), intent(in) :: expected(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    character(*), parameter :: list = '(*(i0, :, ", "))'
    character(len=22*size(array%extents)) :: has, needs
    if (present(stat)) stat = INFGMRES_OK
    fits = .not. array%given
    if (fits) return
    fits = count(array%extents /= 1) == count(expected /= 1)
    if (fits) fits = all(pack(array%extents, array%extents /= 1) == pack(expected, expected /= 1))
    if (fits) return
    write (has, list) array%extents(:max(array%rank, 1))
    write (needs, list) expected
    call refuse(INFGMRES_ERROR_ARGUMENT, &
                name//' has shape ('//trim(has)//') but needs ('//trim(needs)//')', stat, errmsg)
  end function
end module
