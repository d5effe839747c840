module refusal_tests
  use fixture
  implicit none

contains

  subroutine start()
    call fill(0.0_dp)
    call make_problem([1, 2, 3])
    call make_solver()
  end subroutine

  subroutine test_wrong_shapes()
    type(infgmres_solution) :: outputs
    type(csr) :: c
    real(dp) :: x(n, 5), turned(5, n), short(4)
    call start()
    call make_solution()
    x = -1; turned = -1; short = -1
    c = compressed(terms(:, :, 1))
    call problem%add_term('1', c%offsets(:n), c%indices, c%values, stat=stat, errmsg=message)
    call check_status(INFGMRES_ERROR_ARGUMENT, 'offsets has size 60 but needs n + 1 = 61')
    call problem%add_term('1', c%offsets, c%indices(2:), c%values, stat=stat, errmsg=message)
    call check_status(INFGMRES_ERROR_ARGUMENT, '178 entries, but indices has 177')
    call problem%add_term('1', int(c%offsets, int64), int(c%indices, int64), short, stat=stat, &
                          errmsg=message)
    call check_status(INFGMRES_ERROR_ARGUMENT, 'values has 4')
    call problem%set_rhs(turned, stat, message)
    call check_status(INFGMRES_ERROR_ARGUMENT, 'b has shape (5, 60)')
    call problem%add_rhs_term('mu', short, stat, message)
    call check_status(INFGMRES_ERROR_ARGUMENT, 'b has shape (4)')
    call problem%coefficients(mus, short, stat, message)
    call check_status(INFGMRES_ERROR_ARGUMENT, 'values has shape (4) but needs (3, 5)')
    call problem%residual(mus, x, short, stat, message)
    call check_status(INFGMRES_ERROR_ARGUMENT, 'residual has shape (4)')
    call solver%convergence_factor(0, mus, short, stat, message)
    call check_status(INFGMRES_ERROR_ARGUMENT, 'factor has shape (4)')
    call solution%evaluate(mus, turned, stat=stat, errmsg=message)
    call check_status(INFGMRES_ERROR_ARGUMENT, 'x has shape (5, 60) but needs (60, 1, 5)')
    call solution%evaluate(mus, x(:, :0), stat=stat, errmsg=message)
    call check_status(INFGMRES_ERROR_ARGUMENT, 'x has shape (60, 0)')
    call solution%derivative(mus, x, short, stat, message)
    call check_status(INFGMRES_ERROR_ARGUMENT, 'residual has shape (4)')
    call solution%norm(mus, short, stat=stat, errmsg=message)
    call check_status(INFGMRES_ERROR_ARGUMENT, 'norm has shape (4)')
    call solution%project(short, outputs, stat, message)
    call check_status(INFGMRES_ERROR_ARGUMENT, 'c has shape (4)')
    call check(all(abs([x, turned, short] + 1) <= 0), 'nothing was written')
    call make_solver()
    call check_solver('the problem is as it was')
  end subroutine

  subroutine test_wrong_handles()
    real(dp) :: x(n)
    call solver%create(problem, stat, message)
    call check_status(INFGMRES_ERROR_ARGUMENT, 'never created')
    call solver%solve(stat, message)
    call check_status(INFGMRES_ERROR_ARGUMENT, 'solver was never created')
    call start()
    call make_solution()
    call problem%create(3, stat, message)
    call check_status(INFGMRES_ERROR_STATE, 'destroy that first')
    call solver%solution(solution, stat, message)
    call check_status(INFGMRES_ERROR_STATE, 'destroy that first')
    call solution%destroy()
    call solution%destroy()
    call solution%evaluate(mus(1), x, stat=stat, errmsg=message)
    call check_status(INFGMRES_ERROR_ARGUMENT, 'was destroyed')
  end subroutine

  subroutine test_library_errors()
    type(infgmres_solution) :: other
    real(dp), allocatable :: values(:)
    real(dp) :: x(n)
    type(csr) :: c
    call fill(1.0_dp)
    call make_problem([1, 2, 3])
    c = compressed(terms(:, :, 1))
    call problem%add_term('nonesuch(mu)', c%offsets, c%indices, c%values, stat=stat, errmsg=message)
    call check_status(INFGMRES_ERROR_EXPRESSION, 'nonesuch')
    call problem%add_term('1', c%offsets - 1, c%indices - 1, c%values, stat=stat, errmsg=message)
    call check_status(INFGMRES_ERROR_ARGUMENT, 'offsets(1) is 0 but must be 1')
    call problem%add_term('1', c%offsets, c%indices, c%values, symmetric=.true., stat=stat, &
                          errmsg=message)
    call check_status(INFGMRES_ERROR_ARGUMENT, 'symmetric=.true.')
    call make_solver()
    call solver%solution(other, stat, message)
    call check_status(INFGMRES_ERROR_STATE, 'call solver%solve')
    call solver%set('tolerence', 1e-6_dp, stat, message)
    call check_status(INFGMRES_ERROR_OPTION, 'tolerence')
    call make_solution()
    call solver%history('nonesuch', values, stat, message)
    call check(stat < 0 .and. size(values) == 0, 'an unknown history')
    call solution%evaluate(mus(1), x, stat=stat, errmsg=message)
    call check_status(INFGMRES_ERROR_COMPLEX_RESULT, 'pass a complex array')
    call solution%select([0], other, stat, message)
    call check_status(INFGMRES_ERROR_ARGUMENT, 'rows(1) is 0')
    call other%load('no_such_file.bin', stat=stat, errmsg=message)
    call check_status(INFGMRES_ERROR_FILE, 'no_such_file.bin')
  end subroutine

  ! CMakeLists.txt checks the output of the next two.

  subroutine test_warning_without_stat()
    use, intrinsic :: iso_fortran_env, only: error_unit
    call start()
    call solver%set('max_steps', 1)
    call solver%solve()
    write (error_unit, '(a)') 'the program goes on'
  end subroutine

  subroutine test_error_without_stat()
    call start()
    call problem%set_rhs(b(:3, 1))
    print '(a)', 'the program goes on'
  end subroutine
end module
