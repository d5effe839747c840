! Loads and outputs in compressed columns, counted from 1.
module infgmres_sparse_columns
  use, intrinsic :: iso_c_binding
  use infgmres_c
  use infgmres_support
  implicit none
  private

  type, public :: infgmres_sparse
    integer(c_int64_t), allocatable :: offsets(:), indices(:)
    real(c_double), allocatable :: doubles(:)
    integer(c_int) :: flags = 0
  contains
    procedure :: count => column_count, is_complete
  end type

  interface infgmres_sparse
    module procedure real_int32, real_int64, complex_int32, complex_int64
  end interface

contains

  function from_doubles(offsets, indices, doubles, flags) result(columns)
    integer(c_int64_t), intent(in) :: offsets(:), indices(:)
    real(c_double), intent(in) :: doubles(:)
    integer(c_int), intent(in) :: flags
    type(infgmres_sparse) :: columns
    allocate (columns%offsets, source=offsets)
    allocate (columns%indices, source=indices)
    ! c_loc takes no empty array.
    allocate (columns%doubles, source=[doubles, 0.0_c_double])
    columns%flags = flags + INFGMRES_ONE_BASED
  end function

  function real_int32(offsets, indices, values) result(columns)
    integer(c_int32_t), intent(in) :: offsets(:), indices(:)
    real(c_double), intent(in) :: values(:)
    type(infgmres_sparse) :: columns
    columns = from_doubles(int(offsets, c_int64_t), int(indices, c_int64_t), &
                           values, 0_c_int)
  end function

  function real_int64(offsets, indices, values) result(columns)
    integer(c_int64_t), intent(in) :: offsets(:), indices(:)
    real(c_double), intent(in) :: values(:)
    type(infgmres_sparse) :: columns
    columns = from_doubles(offsets, indices, &
                           values, 0_c_int)
  end function

  function complex_int32(offsets, indices, values) result(columns)
    integer(c_int32_t), intent(in) :: offsets(:), indices(:)
    complex(c_double_complex), intent(in) :: values(:)
    type(infgmres_sparse) :: columns
    columns = from_doubles(int(offsets, c_int64_t), int(indices, c_int64_t), &
                           transfer(values, [0.0_c_double]), INFGMRES_COMPLEX)
  end function

  function complex_int64(offsets, indices, values) result(columns)
    integer(c_int64_t), intent(in) :: offsets(:), indices(:)
    complex(c_double_complex), intent(in) :: values(:)
    type(infgmres_sparse) :: columns
    columns = from_doubles(offsets, indices, &
                           transfer(values, [0.0_c_double]), INFGMRES_COMPLEX)
  end function

  pure integer(c_int64_t) function column_count(self)
    class(infgmres_sparse), intent(in) :: self
    column_count = size(self%offsets, kind=c_int64_t) - 1
  end function

  ! Whether it has all the entries that its offsets count.
  logical function is_complete(self, stat, errmsg)
    class(infgmres_sparse), intent(in) :: self
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(array_view) :: values
    is_complete = allocated(self%offsets)
    if (.not. is_complete) then
      call refuse(INFGMRES_ERROR_ARGUMENT, 'the sparse columns have not been made', stat, errmsg)
      return
    end if
    values%count = (size(self%doubles, kind=c_int64_t) - 1) / &
                   merge(2, 1, iand(self%flags, INFGMRES_COMPLEX) /= 0)
    is_complete = entries_fit(max(self%count(), 0_c_int64_t), self%offsets, &
                              size(self%indices, kind=c_int64_t), values, stat, errmsg)
  end function
end module
