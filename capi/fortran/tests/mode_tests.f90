module mode_tests
  use fixture
  implicit none

contains

  ! K = tridiag(-1, 2, -1) and M = I have the poles 2 sin(j pi / (2 n + 2)), with sines as shapes.
  subroutine test_modes()
    real(dp), parameter :: angle = acos(-1.0_dp)/(n + 1)
    type(infgmres_modes) :: modes
    type(infgmres_solution) :: first
    real(dp) :: sine(n), length(1, 1)
    real(dp), allocatable :: forms(:, :), error(:, :), a(:, :), b_(:, :), c(:, :), d(:, :)
    integer :: i, j
    call solution%modes(modes, stat=stat, errmsg=message)
    call check_status(INFGMRES_ERROR_ARGUMENT, 'never created')

    call fill(0.0_dp)
    terms = 0
    do i = 1, n
      terms(i, max(i - 1, 1):min(i + 1, n), 1) = -1
      terms(i, i, :2) = [2, 1]
      b(i, 1) = sin(1.0_dp*i*i)
    end do
    call make_problem([1, 2])
    call make_solver()
    call solver%set_targets([(0.009_dp*i, i=2, 100)])
    call solver%set('tolerance', 1e-8_dp)
    call solver%solve(stat, message)
    call solver%solution(solution)
    call solution%modes(modes)
    call check(size(modes%pole) >= 18, 'the count')
    call check_close(modes%pole(:18), widen([(2*sin(j*angle/2), j=1, 18)]), 'the poles')
    call check_close(widen(modes%frequency), modes%pole, 'the frequencies')
    call check(all(modes%damping_ratio(:18) < 1e-8_dp .and. modes%q(:18) > 1e7_dp), 'the damping')
    call check(all(modes%residual <= 1e-4_dp .and. modes%share >= 0), 'the residuals')
    sine = [(sin(i*angle), i=1, n)]
    call check_close(modes%shapes(:, 1), widen(sine/norm2(sine)), 'the first shape')

    call solution%modes(modes, shapes=.false.)
    call check(.not. allocated(modes%shapes), 'no shapes')
    call solution%modes(modes, tolerance=-1.0_dp, stat=stat, errmsg=message)
    call check_status(INFGMRES_ERROR_ARGUMENT, 'tolerance is -1')
    call solution%modes(modes, s_per_mu=(0.0_dp, 0.0_dp), stat=stat, errmsg=message)
    call check_status(INFGMRES_ERROR_ARGUMENT, 's_per_mu')

    call solution%quadratic([(i, i=1, n + 1)], [(i, i=1, n)], [(2.0_dp, i=1, n)], [0.45_dp], &
                            forms, error)
    call solution%norm([0.45_dp], length)
    call check_close(widen(forms(:, 1)), widen(2*length(:, 1)**2), 'the quadratic form')

    call solution%select([1], first)
    call first%state_space((0.0_dp, 1.0_dp), a, b_, c, d)
    call check(all(shape(d) == [1, size(length)]) .and. size(c) == size(a, 1), 'the model')
    call check(any([(abs(abs(a(j + 1, j)) - 2*sin(angle/2)) < 1e-6_dp, j=1, size(c) - 1)]), &
               'the first pole of the model')
    call solution%spice('unused', (0.0_dp, 1.0_dp), ports='a b', stat=stat, errmsg=message)
    call check_status(INFGMRES_ERROR_STATE, 'one output for each load')
    call first%destroy()
  end subroutine

  subroutine test_reduced()
    type(infgmres_reduced) :: model
    call fill(1.0_dp)
    call make_problem([1, 2, 3])
    call make_solver()
    call solver%set('direct', 'never')
    call make_solution()
    call solution%reduced(model)
    call check_close(model%ends, widen(mus([1, 5])), 'the ends')
    call check_model(mus(2))
    call solution%reduced(mus(4), model)
    call check_model(mus(4))
  contains
    subroutine check_model(mu)
      real(dp), intent(in) :: mu
      complex(dp), allocatable :: f(:), g(:)
      complex(dp) :: a(size(model%basis, 2), size(model%basis, 2)), y(size(model%basis, 2))
      integer :: pivots(size(y)), info
      call solution%coefficients(mu, f, g)
      a = f(1)*model%matrices(:, :, 1) + f(2)*model%matrices(:, :, 2) + f(3)*model%matrices(:, :, 3)
      y = g(1)*model%loads(:, 1, 1)
      call zgesv(size(y), 1, a, size(y), pivots, y, size(y), info)
      call check_close(matmul(model%basis, y), direct(widen(mu), b(:, 1)), 'the reduced solution')
    end subroutine
  end subroutine
end module
