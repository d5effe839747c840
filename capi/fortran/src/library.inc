! What the library says about itself.
module infgmres_library
  use, intrinsic :: iso_c_binding
  use infgmres_c, only: infgmres_option_count, infgmres_option_describe, &
                        c_status_name => infgmres_status_name, c_version => infgmres_version
  use infgmres_support, only: copy_text, report
  implicit none
  private
  public :: infgmres_options, infgmres_status_name, infgmres_version

  ! type is 'int', 'real' or 'string'. initial is the default as text, and empty for a counter.
  type, public :: infgmres_option
    character(:), allocatable :: name, type, initial, help
  end type

  ! Generic, because gfortran confuses a function with the C function of the same name.
  interface infgmres_version
    module procedure version_text
  end interface

  interface infgmres_status_name
    module procedure status_text
  end interface

contains

  function version_text() result(version)
    character(:), allocatable :: version
    call copy_text(c_version(), version)
  end function

  function status_text(stat) result(name)
    integer, intent(in) :: stat
    character(:), allocatable :: name
    call copy_text(c_status_name(int(stat, c_int)), name)
  end function

  ! Every option and counter of a solver.
  function infgmres_options() result(options)
    type(infgmres_option), allocatable :: options(:)
    type(c_ptr) :: texts(4)
    integer(c_int64_t) :: i
    allocate (options(infgmres_option_count()))
    texts = c_null_ptr
    do i = 1, size(options)
      call report(infgmres_option_describe(i - 1, texts(1), texts(2), texts(3), texts(4)))
      call copy_text(texts(1), options(i)%name)
      call copy_text(texts(2), options(i)%type)
      call copy_text(texts(3), options(i)%initial)
      call copy_text(texts(4), options(i)%help)
    end do
  end function
end module
