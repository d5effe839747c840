! The library's messages, with this module's names and indices in place of C's.
module infgmres_messages
  implicit none
  private
  public :: translate

contains

  subroutine translate(message)
    character(:), allocatable, intent(inout) :: message
    integer :: at
    at = index(message, ': ')
    if (index(message, 'infgmres_') == 1 .and. at > 0) message = message(at + 2:)
    at = index(message, ': pass INFGMRES_COMPLEX')
    if (at > 0) message = message(:at)//' pass a complex array for it'
    call replace(message, 'infgmres_solution_load_with_functions', 'solution%load(path, functions)')
    call replace(message, 'infgmres_solver_get_string', 'a string')
    call replace(message, 'infgmres_solver_get_real', 'a real')
    call replace(message, 'infgmres_solver_get_int', 'an integer')
    call replace(message, 'infgmres_problem_', 'problem%')
    call replace(message, 'infgmres_family_', 'family%')
    call replace(message, 'infgmres_solver_', 'solver%')
    call replace(message, 'infgmres_solution_', 'solution%')
    call replace(message, 'if the indices are 0-based, leave out INFGMRES_ONE_BASED', &
                 'indices count from 1')
    call replace(message, 'flags has', 'the call has')
    call replace(message, 'flags promises', 'the call promises')
    call replace(message, 'INFGMRES_SYMMETRIC', 'symmetric=.true.')
    call replace(message, 'INFGMRES_HERMITIAN', 'hermitian=.true.')
    call replace(message, 'INFGMRES_HOLD_ENDS', 'hold_ends=.true.')
    call replace(message, ' is NULL', ' was never created, or was destroyed')
    call count_from_one(message)
  end subroutine

  subroutine replace(text, old, new)
    character(:), allocatable, intent(inout) :: text
    character(*), intent(in) :: old, new
    integer :: at
    do
      at = index(text, old)
      if (at == 0) return
      text = text(:at - 1)//new//text(at + len(old):)
    end do
  end subroutine

  ! offsets[0] becomes offsets(1).
  subroutine count_from_one(text)
    use, intrinsic :: iso_fortran_env, only: int64
    character(:), allocatable, intent(inout) :: text
    character(*), parameter :: arrays = ' mu b c x rows ends points offsets indices values '
    character(20) :: digits
    integer(int64) :: place
    integer :: first, left, right, failed
    do left = len(text), 2, -1
      if (text(left:left) /= '[') cycle
      first = verify(text(:left - 1), 'abcdefghijklmnopqrstuvwxyz_', back=.true.) + 1
      right = left + verify(text(left + 1:), '0123456789')
      if (text(right:right) /= ']' .or. index(arrays, ' '//text(first:left - 1)//' ') == 0) cycle
      read (text(left + 1:right - 1), *, iostat=failed) place
      if (failed /= 0) cycle
      write (digits, '(i0)') place + 1
      text = text(:left - 1)//'('//trim(digits)//')'//text(right + 1:)
    end do
  end subroutine
end module
