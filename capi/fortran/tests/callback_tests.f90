module callback_tests
  use fixture
  implicit none

  type, extends(infgmres_real_operator) :: real_term
    integer :: k, stat = 0
  contains
    procedure :: apply => apply_real
  end type

  type, extends(infgmres_complex_operator) :: complex_term
    integer :: k
  contains
    procedure :: apply => apply_complex
  end type

  type, extends(infgmres_real_inner_solver) :: real_lapack
    integer :: calls = 0
  contains
    procedure :: solve => solve_real
  end type

  type, extends(infgmres_complex_inner_solver) :: complex_lapack
    integer :: calls = 0
  contains
    procedure :: solve => solve_complex
  end type

  ! f(z) = exp(rate z)
  type, extends(infgmres_function) :: exponential
    real(dp) :: rate
  contains
    procedure :: taylor
  end type

  type, extends(infgmres_progress) :: watcher
    integer :: last_step = 0, halt_at = 0
    real(dp) :: residual = -1
  contains
    procedure :: step_done
  end type

  ! The sum over a single process.
  type, extends(infgmres_sum) :: lone_sum
    integer :: numbers = 0, stat = 0
  contains
    procedure :: reduce
  end type

contains

  subroutine apply_real(self, x, y, stat)
    class(real_term), intent(inout) :: self
    real(dp), intent(in) :: x(:)
    real(dp), intent(out) :: y(:)
    integer, intent(out) :: stat
    call check(size(x) == n .and. size(y) == n, 'sizes in the operator')
    y = real(matmul(terms(:, :, self%k), x))
    stat = self%stat
  end subroutine

  subroutine apply_complex(self, x, y, stat)
    class(complex_term), intent(inout) :: self
    complex(dp), intent(in) :: x(:)
    complex(dp), intent(out) :: y(:)
    integer, intent(out) :: stat
    y = matmul(terms(:, :, self%k), x)
    stat = 0
  end subroutine

  subroutine solve_real(self, sigma, tolerance, rhs, x, iterations, stat)
    class(real_lapack), intent(inout) :: self
    complex(dp), intent(in) :: sigma
    real(dp), intent(in) :: tolerance, rhs(:)
    real(dp), intent(inout) :: x(:)
    integer, intent(inout) :: iterations
    integer, intent(out) :: stat
    call check(tolerance > 0 .and. iterations == 0 .and. all(abs(x) <= 0), 'what arrives')
    x = real(direct(sigma, widen(rhs)))
    self%calls = self%calls + 1
    iterations = 3
    stat = 0
  end subroutine

  subroutine solve_complex(self, sigma, tolerance, rhs, x, iterations, stat)
    class(complex_lapack), intent(inout) :: self
    complex(dp), intent(in) :: sigma, rhs(:)
    real(dp), intent(in) :: tolerance
    complex(dp), intent(inout) :: x(:)
    integer, intent(inout) :: iterations
    integer, intent(out) :: stat
    x = direct(sigma, rhs)
    self%calls = self%calls + 1
    stat = 0
  end subroutine

  subroutine taylor(self, z, scale, coefficients, stat)
    class(exponential), intent(inout) :: self
    complex(dp), intent(in) :: z
    real(dp), intent(in) :: scale
    complex(dp), intent(out) :: coefficients(0:)
    integer, intent(out) :: stat
    integer :: j
    coefficients(0) = exp(self%rate*z)
    do j = 1, ubound(coefficients, 1)
      coefficients(j) = coefficients(j - 1)*self%rate*scale/j
    end do
    stat = 0
  end subroutine

  subroutine step_done(self, step, residual, halt)
    class(watcher), intent(inout) :: self
    integer, intent(in) :: step
    real(dp), intent(in) :: residual
    logical, intent(inout) :: halt
    call solver%get('steps', self%last_step)
    call check(step == self%last_step, 'the step count')
    self%residual = residual
    if (step == self%halt_at) halt = .true.
  end subroutine

  subroutine reduce(self, values, stat)
    class(lone_sum), intent(inout) :: self
    real(dp), intent(inout) :: values(:)
    integer, intent(out) :: stat
    self%numbers = self%numbers + size(values)
    stat = self%stat
  end subroutine

  subroutine test_real_operators()
    type(real_term), target :: stiffness
    type(real_lapack), target :: inner
    type(complex_lapack), target :: complex_inner
    integer :: iterations
    call fill(0.0_dp)
    call make_problem([2, 3])
    stiffness = real_term(k=1)
    call problem%add_operator('1', stiffness)
    call make_solver()
    call solver%set_inner_solver(inner)
    call check_solver('real operator and inner solver')
    call solver%get('inner_iterations', iterations)
    call check(inner%calls > 0 .and. iterations == 3*inner%calls, 'inner iterations')

    call make_solver()
    call solver%set_inner_solver(complex_inner)
    call check_solver('complex inner solver on real data')
    call check(complex_inner%calls > 0, 'the complex inner solver ran')

    inner%calls = 0
    call make_solver()
    call solver%set_inner_solver(inner)
    call solver%remove_inner_solver()
    call check_solver('removed inner solver')
    call check(inner%calls == 0, 'the removed inner solver rests')
  end subroutine

  subroutine test_complex_operators()
    type(complex_term), target :: operators(3)
    class(infgmres_complex_inner_solver), allocatable, target :: inner
    integer :: k
    call fill(1.0_dp)
    call make_problem([integer ::])
    do k = 1, 3
      operators(k)%k = k
      call problem%add_operator(coefficients(k), operators(k))
    end do
    call make_solver()
    allocate (complex_lapack :: inner)
    call solver%set_inner_solver(inner)
    call check_solver('complex operators and inner solver')
  end subroutine

  subroutine test_user_function()
    type(exponential), target :: decay
    type(csr) :: c
    complex(dp) :: x(n)
    call fill(1.0_dp)
    call make_problem([1, 2])
    decay%rate = -1
    call problem%define_function('decay', decay)
    c = compressed(terms(:, :, 3))
    call problem%add_term('decay(mu)', c%offsets, c%indices, c%values)
    call make_solver()
    call solver%set_targets(complex_mus, append=.true.)
    call check_solver('user function')
    call solution%save('fortran_function.bin')
    call solution%destroy()
    call solution%load('fortran_function.bin', functions=problem)
    call solution%evaluate(complex_mus(3), x)
    call check_close(x, direct(complex_mus(3), b(:, 1)), 'loaded with its function')
  end subroutine

  subroutine test_progress()
    type(watcher), target :: watch
    call fill(0.0_dp)
    call make_problem([1, 2, 3])
    call make_solver()
    watch%halt_at = 2
    call solver%set_progress(watch)
    call solver%solve(stat, message)
    call check_status(INFGMRES_WARNING_STOPPED, '')
    call check(watch%last_step == 2 .and. watch%residual > 1e-10_dp, 'stopped at step 2')
    call solver%remove_progress()
    call check_solver('resumed')
    call check(watch%last_step == 2, 'the removed callback rests')
  end subroutine

  subroutine test_distributed()
    type(lone_sum), target :: total
    type(real_term), target :: operators(3)
    type(real_lapack), target :: inner
    integer :: k
    call fill(0.0_dp)
    call problem%create_distributed(n, 1, n, total)
    do k = 1, 3
      operators(k)%k = k
      call problem%add_operator(coefficients(k), operators(k))
    end do
    call problem%set_rhs(real(b(:, 1)))
    call make_solver()
    call solver%set_inner_solver(inner)
    call check_solver('one process')
    call check(total%numbers > 0, 'the sum ran')
    total%stat = 1
    call solver%iterate(1, stat, message)
    call check_status(INFGMRES_ERROR_CALLBACK, '')
  end subroutine

  subroutine test_failing_callbacks()
    type(real_term), target :: stiffness
    type(real_lapack), target :: inner
    type(infgmres_problem) :: smaller
    call fill(0.0_dp)
    call make_problem([2, 3])
    stiffness = real_term(k=1, stat=7)
    call problem%add_operator('1', stiffness)
    call make_solver()
    call solver%set_inner_solver(inner)
    call solver%solve(stat, message)
    call check_status(INFGMRES_ERROR_CALLBACK, '')
    stiffness%stat = 0
    call check_solver('resumed after a failure')

    call make_solver()
    call solver%set_inner_solver(inner)
    call solver%set('center_imag', 0.1_dp)
    call solver%iterate(1, stat, message)
    call check_status(INFGMRES_ERROR_CALLBACK, 'infgmres_complex_inner_solver')

    call smaller%create(n - 1)
    call smaller%add_operator('1', stiffness, stat, message)
    call check_status(INFGMRES_ERROR_ARGUMENT, 'another size')
    call smaller%destroy()

    stiffness = real_term(k=1)
    call make_solver()
    call solver%solve(stat, message)
    call check_status(INFGMRES_ERROR_CALLBACK, '')
  end subroutine
end module
