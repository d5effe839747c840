module solve_tests
  use fixture
  implicit none

contains

  subroutine test_real_sweep()
    real(dp) :: x(n, 5), one(n), residual(5), alone(5), norm(5), values(3, 5), length
    complex(dp) :: complex_one(n), complex_values(3)
    call fill(0.0_dp)
    call make_problem([1, 2, 3])
    call make_solver()
    call make_solution()
    call problem%coefficients(mus, values)
    call check_close(widen([transpose(values)]), widen([mus**0, -mus**2, exp(-mus)]), 'f(mu)')
    call problem%coefficients(mus(2), complex_values)
    call check_close(complex_values, widen(values(:, 2)), 'complex f at a real mu')
    call problem%residual(mus(1), 0.75_dp*real(direct(widen(mus(1)), b(:, 1))), length)
    call check(abs(length - 0.25_dp) < 1e-12_dp, 'residual of 3/4 x')
    call problem%destroy()
    call solver%destroy()

    residual = -1
    alone = -2
    call solution%evaluate(mus, x, residual)
    call check_sweep(widen(x), 'x')
    call check(all(residual >= 0 .and. residual <= 1e-10_dp), 'residuals')
    call solution%residual(mus, alone)
    call check(all(abs(alone - residual) < 1e-13_dp), 'residuals alone')
    call solution%norm(mus, norm)
    call check_close(widen(norm), widen(norm2(x, 1)), 'norm')
    call solution%evaluate(mus(2), one, length)
    call check_close(widen(one), widen(x(:, 2)), 'scalar mu')
    call solution%derivative(mus(3), one)
    call check_close(widen(one), direct_derivative(widen(mus(3))), 'derivative')
    call solution%derivative(mus(3), complex_one)
    call check_close(complex_one, widen(one), 'complex derivative at a real mu')
    call solution%evaluate(mus(:0), x(:, :0), stat=stat)
    call check(stat == INFGMRES_OK, 'no mu at all')
  end subroutine

  subroutine test_complex_sweep()
    complex(dp) :: x(n, 2, 5), dx(n, 2), values(3)
    real(dp) :: residual(2, 5), norm(2, 5)
    integer :: j, k
    call fill(1.0_dp)
    call make_problem([1, 2, 3])
    call problem%set_rhs(b)
    call make_solver()
    call solver%set_targets(complex_mus)
    call make_solution()
    call solution%evaluate(complex_mus, x)
    do j = 1, 5
      do k = 1, 2
        call check_close(x(:, k, j), direct(complex_mus(j), b(:, k)), 'x')
      end do
    end do
    residual = -1
    call solution%residual(complex_mus, residual)
    call check(all(residual >= 0 .and. residual <= 1e-10_dp), 'residuals')
    call solution%norm(complex_mus, norm)
    call check_close(widen([norm]), widen([norm2(abs(x), 1)]), 'norm')
    call solution%derivative(complex_mus(3), dx)
    call check_close(dx(:, 1), direct_derivative(complex_mus(3)), 'derivative')
    call problem%residual(complex_mus, 0.75_dp*x, residual)
    call check(all(abs(residual - 0.25_dp) < 1e-8_dp), 'residual of 3/4 x')
    dx(:, 1) = direct(widen(mus(4)), b(:, 1))
    dx(:, 2) = 0
    call problem%residual(mus(4), dx, residual(:, 1))
    call check(all(abs(residual(:, 1) - [0, 1]) < 1e-12_dp), 'complex residual at a real mu')
    call problem%coefficients(unit, values)
    call check_close(values, [-unit**2, -unit**2, exp(-unit)], 'f(i)')
  end subroutine

  subroutine test_storage()
    type(csr) :: c
    complex(dp) :: upper(n, n)
    integer :: i
    call fill(0.0_dp)
    call make_problem([2, 3])
    c = compressed(transpose(terms(:, :, 1)))
    call problem%add_term('1', int(c%offsets, int64), int([c%indices, -7], int64), &
                          [real(c%values), 1e9_dp], csc=.true., symmetric=.false.)
    call make_solver()
    call check_solver('64-bit CSC with room to spare')

    call fill(1.0_dp)
    upper = 0
    do i = 1, n - 3
      upper(i, i + 3) = (0.3_dp, 0.4_dp)
    end do
    c = compressed(upper)
    call make_problem([1, 2, 3])
    call problem%add_term('1', int(c%offsets, int64), int(c%indices, int64), c%values, &
                          hermitian=.true.)
    call problem%add_term('-mu^2', c%offsets, c%indices, c%values, symmetric=.true.)
    terms(:, :, 1) = terms(:, :, 1) + upper + conjg(transpose(upper))
    terms(:, :, 2) = terms(:, :, 2) + upper + transpose(upper)
    call make_solver()
    call check_solver('triangles')
  end subroutine

  subroutine test_strided_sections()
    type(csr) :: c
    integer :: offsets(2, n + 1), indices(3, 3*n - 2)
    real(dp) :: values(2, 3*n - 2), rhs(3, n), mu(10), x(2*n, 5), residual(2, 5)
    complex(dp) :: complex_x(5, n + 1)
    call fill(0.0_dp)
    call make_problem([2, 3])
    c = compressed(terms(:, :, 1))
    offsets = -1; indices = -1; values = -1; rhs = -1; mu = -1; x = -1; residual = -1
    complex_x = -1
    offsets(2, :) = c%offsets
    indices(2, :) = c%indices
    values(2, :) = real(c%values)
    rhs(3, n:1:-1) = real(b(:, 1))
    mu(10:1:-2) = mus
    call problem%add_term('1', offsets(2, :), indices(2, :), values(2, :))
    call problem%set_rhs(rhs(3, n:1:-1))
    call make_solver()
    call solver%set_targets(mu(10:1:-2))
    call make_solution()
    call solution%evaluate(mu(10:1:-2), x(1::2, :), residual(2, :))
    call check_sweep(widen(x(1::2, :)), 'strided x')
    call check(all(residual(2, :) >= 0 .and. residual(2, :) <= 1e-10_dp), 'strided residual')
    call check(all(abs([x(2::2, :), residual(1, :)] + 1) <= 0), 'the gaps are untouched')
    call solution%evaluate(mu(8), complex_x(2, :n))
    call check_close(complex_x(2, :n), widen(x(1::2, 2)), 'a complex row')
    call check(count(abs(complex_x + 1) > 0) == n, 'the other rows are untouched')
    call through_assumed_shape(mu(10:1:-2), x(2::2, :))
    call check_sweep(widen(x(2::2, :)), 'a section passed on')
  end subroutine

  subroutine through_assumed_shape(mu, x)
    real(dp), intent(in) :: mu(:)
    real(dp), intent(inout) :: x(:, :)
    call solution%evaluate(mu, x)
  end subroutine

  subroutine test_rhs_terms()
    complex(dp) :: x(n)
    call fill(1.0_dp)
    call make_problem([1, 2, 3])
    call problem%add_rhs_term('mu', real(b(:, 2)))
    call problem%add_rhs_term('sin(mu)', unit*b(:, 1))
    call make_solver()
    call make_solution()
    call solution%evaluate(mus(4), x)
    call check_close(x, direct(widen(mus(4)), (1 + unit*sin(mus(4)))*b(:, 1) + mus(4)*b(:, 2)), 'x')
  end subroutine

  subroutine test_outputs_and_files()
    character(40), parameter :: path = 'fortran_solution.bin'
    type(infgmres_solution) :: outputs
    complex(dp) :: x(n), y(2), all_x(n, 5), total
    real(dp) :: tolerance
    integer :: rows
    call fill(1.0_dp)
    call make_problem([1, 2, 3])
    call make_solver()
    call make_solution()
    x = direct(widen(mus(2)), b(:, 1))

    call solution%project(b, outputs)
    call outputs%evaluate(mus(2), y)
    call check_close(y, matmul(x, b), 'complex outputs')
    call outputs%destroy()
    call solution%project(real(b(:, 2)), outputs)
    call outputs%evaluate(mus(2), total)
    call check_close([total], [sum(x)], 'one real output')
    call outputs%destroy()
    call solution%select([n, 1], outputs)
    call outputs%evaluate(mus(2), y)
    call check_close(y, x([n, 1]), 'chosen rows')
    call outputs%get('rows', rows)
    call check(rows == 2, 'rows of the outputs')
    call outputs%destroy()

    call solution%save(path)
    call solution%destroy()
    call solution%load('fortran_solution.bin')
    call solution%evaluate(mus, all_x)
    call check_sweep(all_x, 'loaded x')
    call solution%get('tolerance', tolerance)
    call check(abs(tolerance - 1e-10_dp) <= 0, 'loaded tolerance')
  end subroutine

  ! mu = 4 lies beyond the poles, so only a run that aimed there is accurate there.
  subroutine test_targets()
    real(dp), parameter :: far = 4
    complex(dp) :: x(n)
    integer :: way
    call fill(1.0_dp)
    call make_problem([1, 2, 3])
    do way = 1, 4
      call make_solver()
      call solver%set_targets(far)
      select case (way)
      case (1); call solver%set_targets(complex_mus, append=.true.)
      case (2); call solver%set_interval(0.0_dp, 1.0_dp, append=.true.)
      case (3); call solver%set_targets(mus, append=.false.)
      case (4); call solver%set_interval(complex_mus(5), complex_mus(1))
      end select
      call make_solution()
      call solution%evaluate(merge(complex_mus(2), widen(mus(2)), way == 1 .or. way == 4), x, &
                             stat=stat)
      call check(stat == INFGMRES_OK, 'the new targets are met')
      call solution%evaluate(far, x, stat=stat)
      call check(stat == merge(INFGMRES_OK, INFGMRES_WARNING_RESIDUAL, way <= 2), 'append')
      if (way <= 2) call check_close(x, direct(widen(far), b(:, 1)), 'the earlier target')
    end do
  end subroutine

  subroutine test_options()
    character(20), parameter :: name = 'extraction', padded = 'gmres'
    character(:), allocatable :: text
    integer(int64) :: wide
    integer :: number, i
    real(dp) :: value
    call fill(0.0_dp)
    call make_problem([1, 2, 3])
    call problem%get('terms', number)
    call check(number == 3, 'terms')
    call make_solver()
    call solver%set(name, padded)
    call solver%get(name, text)
    call check(text == 'gmres' .and. len(text) == 5, 'a padded string')
    call solver%set('max_steps', 77)
    call solver%get('max_steps', number)
    call check(number == 77, 'an integer')
    call solver%set('center', 0.25_dp)
    call solver%get('center', value)
    call check(abs(value - 0.25_dp) <= 0, 'a real')
    call solver%set('max_memory', 2_int64**40)
    call solver%get('max_memory', wide)
    call check(wide == 2_int64**40, 'a 64-bit integer')
    call solver%get('max_memory', number, stat, message)
    call check_status(INFGMRES_ERROR_ARGUMENT, 'max_memory needs a 64-bit integer')
    call check_table(infgmres_options())
    text = infgmres_version()
    call check(count([(text(i:i) == '.', i=1, len(text))]) == 2, 'version')
    call check(infgmres_status_name(INFGMRES_ERROR_FILE) == 'INFGMRES_ERROR_FILE', 'status name')
  end subroutine

  subroutine check_table(options)
    type(infgmres_option), intent(in) :: options(:)
    integer :: i
    call check(any([(options(i)%name == 'extraction' .and. options(i)%type == 'string' .and. &
                     options(i)%initial == 'auto' .and. options(i)%help /= '', &
                     i=1, size(options))]), 'the table of options')
  end subroutine

  ! A(mu) = diag(1, 4, 9, ...) - mu I has its poles at the squares. A run finds those within its scale.
  subroutine test_diagnostics()
    real(dp), allocatable :: kinds(:), errors(:)
    complex(dp), allocatable :: poles(:)
    real(dp) :: factor(5), one
    integer :: i
    call problem%create(int(n, int64))
    call problem%add_term('1', [(i, i=1, n + 1)], [(i, i=1, n)], [(real(i**2, dp), i=1, n)])
    call problem%add_term('-mu', [(i, i=1, n + 1)], [(i, i=1, n)], [(1.0_dp, i=1, n)])
    call problem%set_rhs([(1.0_dp, i=1, n)])
    call solver%create(problem)
    call solver%set('scale', 50)
    call solver%history('step_kind', kinds)
    call check(size(kinds) == 0, 'no history before the first step')
    call solver%iterate(20)
    call solver%history('step_kind', kinds)
    call check(size(kinds) == 20 .and. all(nint(kinds) == INFGMRES_STEP_ARNOLDI), 'history')
    call solver%poles(poles, errors)
    call check(size(errors) == size(poles) .and. errors(1) < 1e-8_dp, 'errors of the poles')
    call solver%poles(poles)
    call check(all([(minval(abs(poles - i**2)) < 1e-7_dp, i=1, 2)]), 'poles')
    call solver%convergence_factor(0, mus, factor)
    call check_close(widen(factor), widen(mus), 'factor |mu| / 1')
    call solver%convergence_factor(1, 2*unit, one)
    call check(abs(one - 0.5_dp) < 1e-7_dp, 'factor |mu| / 4')
  end subroutine
end module
