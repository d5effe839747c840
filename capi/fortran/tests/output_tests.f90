module output_tests
  use fixture
  implicit none

contains

  subroutine test_declared_outputs()
    type(infgmres_solution) :: outputs
    complex(dp) :: y(2, size(mus))
    real(dp) :: error(size(mus)), output_error(2, size(mus))
    integer :: j, rows
    call fill(1.0_dp)
    call make_problem([1, 2, 3])
    call make_solver()
    call solver%set_outputs(b(2:, :), stat, message)
    call check_status(INFGMRES_ERROR_ARGUMENT, 'c has shape (59, 2)')
    call solver%set_outputs(b)
    call solver%set('error_tolerance', 1e-8_dp)
    call make_solution()
    call solution%outputs(outputs)
    call outputs%evaluate(mus, y)
    do j = 1, size(mus)
      call check_close(y(:, j), matmul(direct(widen(mus(j)), b(:, 1)), b), 'the outputs')
    end do
    call outputs%destroy()

    error = -1; output_error = -1
    call solution%error(mus, error, output_error)
    call check(all([error, output_error] >= 0 .and. [error, output_error] <= 1e-8_dp), 'estimates')
    call solution%error(mus, output_error=error, stat=stat, errmsg=message)
    call check_status(INFGMRES_ERROR_ARGUMENT, 'output_error has shape (5) but needs (2, 1, 5)')

    call make_solver()
    call solver%set_outputs(real(b(:, 2)))
    call solver%set('keep', 'outputs')
    call make_solution()
    call solution%get('rows', rows)
    call check(rows == 1, 'keep')
    call solution%evaluate(mus(1), y(:1, 1))
    call check_close(y(:1, 1), [sum(direct(widen(mus(1)), b(:, 1)))], 'the kept output')
  end subroutine
end module
