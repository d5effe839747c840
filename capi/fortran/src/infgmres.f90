! Compile infgmres_c.f90 and then this file, with the .inc files beside them.
include 'messages.inc'
include 'support.inc'
include 'sparse.inc'
include 'callbacks.inc'
include 'problem.inc'
include 'solution.inc'
include 'family.inc'
include 'solver.inc'
include 'library.inc'

! Solves A(mu) x = b for many mu. infgmres.h says what each call does.
!
! Calls that can fail end in the optional arguments stat and errmsg. Without stat, an error stops
! the program and a warning is written to error_unit.
module infgmres
  ! Shows the compile order to build tools that do not follow include lines.
  use infgmres_c, only:
  use infgmres_constants
  use infgmres_callbacks, only: infgmres_function, infgmres_value_function, &
                                infgmres_real_operator, infgmres_complex_operator, &
                                infgmres_real_inner_solver, infgmres_complex_inner_solver, &
                                infgmres_progress, infgmres_sum
  use infgmres_sparse_columns, only: infgmres_sparse
  use infgmres_problems, only: infgmres_problem, infgmres_black_box
  use infgmres_solutions, only: infgmres_solution, infgmres_modes, infgmres_reduced
  use infgmres_families, only: infgmres_family
  use infgmres_solvers, only: infgmres_solver
  use infgmres_library, only: infgmres_option, infgmres_options, infgmres_status_name, &
                              infgmres_version
  implicit none
end module
