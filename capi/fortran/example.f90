! Solves (K - mu^2 I) x = b, with K = tridiag(-1, 4, -1), for 50 values of mu.
program example
  use, intrinsic :: iso_fortran_env, only: dp => real64
  use infgmres
  implicit none
  integer, parameter :: n = 1000
  integer :: i
  real(dp), parameter :: mu(*) = [(0.02_dp*i, i=1, 50)], ones(n) = 1
  real(dp), allocatable :: x(:, :)
  type(infgmres_problem) :: problem
  type(infgmres_solver) :: solver
  type(infgmres_solution) :: solution

  call problem%create(n)
  call problem%add_term('1', [(2*i - 1, i=1, n), 2*n], [(i, i + 1, i=1, n - 1), n], &
                        [(4.0_dp, -1.0_dp, i=1, n - 1), 4.0_dp], symmetric=.true.)
  call problem%add_term('-mu^2', [(i, i=1, n + 1)], [(i, i=1, n)], ones)
  call problem%set_rhs(ones)
  call solver%create(problem)
  call solver%set_targets(mu)
  call solver%solve()
  call solver%solution(solution)
  allocate (x(n, size(mu)))
  call solution%evaluate(mu, x)
  print '(a, f8.6)', 'x(n/2) at mu = 1: ', x(n/2, 50)
  if (.not. all(abs(x(n/2, :) - 1/(2 - mu**2)) < 1e-6_dp)) error stop 'x is wrong'
  call solution%destroy(); call solver%destroy(); call problem%destroy(); deallocate (x)
end program
