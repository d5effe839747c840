! The test problem A(mu) = K - mu^2 M + exp(-mu) D, as dense matrices that LAPACK solves.
module fixture
  use, intrinsic :: iso_fortran_env, only: dp => real64, int64
  use infgmres
  implicit none

  integer, parameter :: n = 60
  real(dp), parameter :: mus(*) = [0.1_dp, 0.3_dp, 0.5_dp, 0.7_dp, 0.9_dp]
  complex(dp), parameter :: unit = (0, 1), complex_mus(*) = mus*(1.0_dp, 0.2_dp)
  character(*), parameter :: coefficients(3) = [character(12) :: '1', '-mu^2', 'exp(-mu)']

  type :: csr
    integer, allocatable :: offsets(:), indices(:)
    complex(dp), allocatable :: values(:)
  end type

  type(infgmres_problem) :: problem
  type(infgmres_solver) :: solver
  type(infgmres_solution) :: solution
  complex(dp) :: terms(n, n, 3), b(n, 2)
  integer :: stat
  character(400) :: message

  interface
    subroutine zgesv(n, nrhs, a, lda, pivots, b, ldb, info)
      import :: dp
      integer, intent(in) :: n, nrhs, lda, ldb
      complex(dp), intent(inout) :: a(lda, *), b(*)
      integer, intent(out) :: pivots(*), info
    end subroutine
  end interface

contains

  subroutine check(condition, what)
    logical, intent(in) :: condition
    character(*), intent(in) :: what
    if (.not. condition) error stop 'failed: '//what
  end subroutine

  subroutine check_close(found, expected, what)
    complex(dp), intent(in) :: found(:), expected(:)
    character(*), intent(in) :: what
    call check(size(found) == size(expected), what//', size')
    call check(norm2(abs(found - expected)) <= 1e-7_dp*norm2(abs(expected)), what)
  end subroutine

  ! Checks and clears stat and message.
  subroutine check_status(expected, words)
    integer, intent(in) :: expected
    character(*), intent(in) :: words
    call check(stat == expected .and. index(message, words) > 0 .and. message /= '', &
               'expected "'//words//'", got '//infgmres_status_name(stat)//' '//trim(message))
    call check(index(message, 'INFGMRES_') + index(message, 'infgmres_sol') == 0, trim(message))
    call check(index(message, 'NULL') + index(message, 'infgmres_problem') == 0, trim(message))
    stat = 0
    message = ''
  end subroutine

  ! K is not symmetric, so that a transposed matrix gives a wrong answer.
  subroutine fill(imaginary)
    real(dp), intent(in) :: imaginary
    integer :: i
    terms = 0
    do i = 1, n
      terms(i, i, :) = cmplx([5 + sin(1.0_dp*i), 1 + i/(2.0_dp*n), 0.5_dp], &
                             [0.0_dp, 0.1_dp*imaginary, imaginary], dp)
      b(i, :) = cmplx([cos(0.3_dp*i), 1.0_dp], [imaginary*i/n, 0.0_dp], dp)
    end do
    do i = 2, n
      terms(i, i - 1, 1) = cmplx(-1.3_dp, 0.2_dp*imaginary, dp)
      terms(i - 1, i, 1) = -0.6_dp
    end do
  end subroutine

  type(csr) function compressed(dense)
    complex(dp), intent(in) :: dense(n, n)
    integer :: i, j
    associate (kept => abs(transpose(dense)) > 0)
      compressed = csr([(1 + count(kept(:, :i)), i=0, n)], &
                       pack(spread([(j, j=1, n)], 2, n), kept), pack(transpose(dense), kept))
    end associate
  end function

  ! Adds those terms to problem, as real arrays where they are real.
  subroutine add_terms(which)
    integer, intent(in) :: which(:)
    type(csr) :: c
    integer :: k
    do k = 1, size(which)
      c = compressed(terms(:, :, which(k)))
      if (any(abs(aimag(c%values)) > 0)) then
        call problem%add_term(coefficients(which(k)), c%offsets, c%indices, c%values)
      else
        call problem%add_term(coefficients(which(k)), c%offsets, c%indices, real(c%values))
      end if
    end do
  end subroutine

  ! Starts again with those terms and the first column of b.
  subroutine make_problem(which)
    integer, intent(in) :: which(:)
    call problem%destroy()
    call problem%create(n)
    call add_terms(which)
    if (any(abs(aimag(b)) > 0)) then
      call problem%set_rhs(b(:, 1))
    else
      call problem%set_rhs(real(b(:, 1)))
    end if
  end subroutine

  subroutine make_solver()
    call solver%destroy()
    call solver%create(problem)
    call solver%set('tolerance', 1e-10_dp)
    call solver%set_targets(mus)
  end subroutine

  subroutine make_solution()
    call solver%solve(stat, message)
    call check(stat == INFGMRES_OK, 'solve: '//trim(message))
    call solution%destroy()
    call solver%solution(solution)
  end subroutine

  function matrix_at(mu) result(a)
    complex(dp), intent(in) :: mu
    complex(dp) :: a(n, n)
    a = terms(:, :, 1) - mu**2*terms(:, :, 2) + exp(-mu)*terms(:, :, 3)
  end function

  function direct(mu, rhs) result(x)
    complex(dp), intent(in) :: mu, rhs(n)
    complex(dp) :: x(n), a(n, n)
    integer :: pivots(n), info
    a = matrix_at(mu)
    x = rhs
    call zgesv(n, 1, a, n, pivots, x, n, info)
    call check(info == 0, 'zgesv')
  end function

  ! x' = -A^-1 A' x for the first column of b.
  function direct_derivative(mu) result(dx)
    complex(dp), intent(in) :: mu
    complex(dp) :: dx(n), slope(n, n), x(n)
    slope = 2*mu*terms(:, :, 2) + exp(-mu)*terms(:, :, 3)
    x = direct(mu, b(:, 1))
    dx = direct(mu, matmul(slope, x))
  end function

  ! Compares x with LAPACK's answer at mus, for the first column of b.
  subroutine check_sweep(x, what)
    complex(dp), intent(in) :: x(:, :)
    character(*), intent(in) :: what
    integer :: j
    do j = 1, size(mus)
      call check_close(x(:, j), direct(widen(mus(j)), b(:, 1)), what)
    end do
  end subroutine

  subroutine check_solver(what)
    character(*), intent(in) :: what
    complex(dp) :: x(n, size(mus))
    call make_solution()
    call solution%evaluate(mus, x)
    call check_sweep(x, what)
  end subroutine

  elemental complex(dp) function widen(value)
    real(dp), intent(in) :: value
    widen = cmplx(value, kind=dp)
  end function
end module
