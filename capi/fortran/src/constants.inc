! Generated from infgmres.h by capi/generate.py. Do not edit.
module infgmres_constants
  use, intrinsic :: iso_c_binding, only: c_int
  implicit none
  private :: c_int

  integer(c_int), parameter :: INFGMRES_COMPLEX = 1
  integer(c_int), parameter :: INFGMRES_CSC = 2
  integer(c_int), parameter :: INFGMRES_ONE_BASED = 4
  integer(c_int), parameter :: INFGMRES_REAL_MU = 32
  integer(c_int), parameter :: INFGMRES_SYMMETRIC = 8
  integer(c_int), parameter :: INFGMRES_HERMITIAN = 16
  integer(c_int), parameter :: INFGMRES_HOLD_ENDS = 64
  integer(c_int), parameter :: INFGMRES_OK = 0
  integer(c_int), parameter :: INFGMRES_WARNING_RESIDUAL = 1
  integer(c_int), parameter :: INFGMRES_WARNING_MAX_STEPS = 2
  integer(c_int), parameter :: INFGMRES_WARNING_ROUNDING_FLOOR = 3
  integer(c_int), parameter :: INFGMRES_WARNING_MAX_MEMORY = 4
  integer(c_int), parameter :: INFGMRES_WARNING_SINGULAR_TARGET = 5
  integer(c_int), parameter :: INFGMRES_WARNING_COEFFICIENT = 6
  integer(c_int), parameter :: INFGMRES_WARNING_STOPPED = 7
  integer(c_int), parameter :: INFGMRES_WARNING_INNER_TOLERANCE = 8
  integer(c_int), parameter :: INFGMRES_WARNING_ACCURACY = 9
  integer(c_int), parameter :: INFGMRES_WARNING_MISFIT = 10
  integer(c_int), parameter :: INFGMRES_WARNING_WIDE_RANGE = 11
  integer(c_int), parameter :: INFGMRES_ERROR_ARGUMENT = -1
  integer(c_int), parameter :: INFGMRES_ERROR_EXPRESSION = -2
  integer(c_int), parameter :: INFGMRES_ERROR_OPTION = -3
  integer(c_int), parameter :: INFGMRES_ERROR_STATE = -4
  integer(c_int), parameter :: INFGMRES_ERROR_COMPLEX_RESULT = -5
  integer(c_int), parameter :: INFGMRES_ERROR_COEFFICIENT = -6
  integer(c_int), parameter :: INFGMRES_ERROR_CALLBACK = -7
  integer(c_int), parameter :: INFGMRES_ERROR_SINGULAR = -8
  integer(c_int), parameter :: INFGMRES_ERROR_INNER_SOLVER = -9
  integer(c_int), parameter :: INFGMRES_ERROR_OUT_OF_MEMORY = -10
  integer(c_int), parameter :: INFGMRES_ERROR_FILE = -11
  integer(c_int), parameter :: INFGMRES_ERROR_FORMAT = -12
  integer(c_int), parameter :: INFGMRES_ERROR_LIMIT = -13
  integer(c_int), parameter :: INFGMRES_ERROR_INTERNAL = -14
  integer(c_int), parameter :: INFGMRES_ERROR_PARAMETER = -15
  integer(c_int), parameter :: INFGMRES_ERROR_OUT_OF_RANGE = -16
  integer(c_int), parameter :: INFGMRES_INNER_NONE = 0
  integer(c_int), parameter :: INFGMRES_INNER_LU = 1
  integer(c_int), parameter :: INFGMRES_INNER_CHOLESKY = 2
  integer(c_int), parameter :: INFGMRES_INNER_BICGSTAB = 3
  integer(c_int), parameter :: INFGMRES_INNER_AMG = 4
  integer(c_int), parameter :: INFGMRES_INNER_CALLBACK = 5
  integer(c_int), parameter :: INFGMRES_INNER_IDENTITY = 6
  integer(c_int), parameter :: INFGMRES_INNER_LDLT = 7
  integer(c_int), parameter :: INFGMRES_STEP_ARNOLDI = 1
  integer(c_int), parameter :: INFGMRES_STEP_RESIDUAL = 2
  integer(c_int), parameter :: INFGMRES_STEP_CHECK = 3
  integer(c_int), parameter :: INFGMRES_STEP_DIRECT = 4
end module
