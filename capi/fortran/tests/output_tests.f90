module output_tests
  use fixture
  implicit none

contains

  subroutine test_declared_outputs()
    type(infgmres_solution) :: outputs
    complex(dp) :: y(2, size(mus)), x(n)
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

    call problem%set_rhs(infgmres_sparse([1, 3], [4, 9], [2.0_dp, -1.0_dp]))
    call problem%add_rhs_term('mu', infgmres_sparse([1, 2], [5], [(0.0_dp, 1.0_dp)]))
    call make_solver()
    call solver%set_outputs(infgmres_sparse([1, 2, 4], [7], [1.0_dp]), stat, message)
    call check_status(INFGMRES_ERROR_ARGUMENT, 'offsets count 3 entries')
    call solver%set_outputs(infgmres_sparse([1, 2], [7], [3.0_dp]))
    call solver%set('keep', 'outputs')
    call make_solution()
    call solution%evaluate(mus(2), y(:1, 1))
    x = 0
    x([4, 9, 5]) = [(2.0_dp, 0.0_dp), (-1.0_dp, 0.0_dp), (0.0_dp, 1.0_dp)*mus(2)]
    x = direct(widen(mus(2)), x)
    call check_close(y(:1, 1), 3*x(7:7), 'sparse loads and outputs')
  end subroutine

  subroutine test_gradients()
    type(infgmres_solution) :: adjoint
    type(csr) :: k
    complex(dp) :: a(n, n), w(n), x(n), found(n), slope(1), weight(1)
    complex(dp), allocatable :: gradient(:)
    integer :: pivots(n), info, row
    call fill(1.0_dp)
    call make_problem([2, 3])
    call problem%define_constant('k', 2.0_dp)
    k = compressed(terms(:, :, 1))
    call problem%add_term('k', k%offsets, k%indices, 3*k%values)
    call make_solver()
    call solver%set_outputs(b(:, 2))
    call solver%define_constant('k', 1.0_dp)
    call solver%replace_term(3, k%offsets, k%indices, k%values)
    call solver%replace_term(4, k%offsets, k%indices, k%values, stat=stat, errmsg=message)
    call check_status(INFGMRES_ERROR_ARGUMENT, 'counted from 1')
    call make_solution()
    weight = (2, 1)
    call solution%rhs_gradient(mus(2), weight, 1, found, stat, message)
    call check_status(INFGMRES_ERROR_STATE, 'adjoint=1')
    call solver%set('adjoint', 1)
    call solver%set('error_tolerance', 1e-9_dp)
    call make_solution()

    x = direct(widen(mus(2)), b(:, 1))
    a = transpose(matrix_at(widen(mus(2))))
    w = b(:, 2)
    call zgesv(n, 1, a, n, pivots, w, n, info)
    call solution%adjoint(adjoint)
    call adjoint%evaluate(mus(2), found)
    call adjoint%destroy()
    call check_close(found, w, 'the adjoint')
    call solution%sensitivity(mus(2), 'k', slope)
    call check_close(slope, [-sum(w*matmul(terms(:, :, 1), x))], 'the sensitivity')
    call solution%rhs_gradient(mus(2), weight, 1, found)
    call check_close(found, weight(1)*w, 'the gradient in b')
    allocate (gradient(size(k%indices)))
    call solution%gradient(mus(2), weight, 3, k%offsets, k%indices, gradient)
    call check_close(gradient, [(-weight(1)*w(row)* &
                                 x(k%indices(k%offsets(row):k%offsets(row + 1) - 1)), row=1, n)], &
                     'the gradient in K')
  end subroutine

  subroutine test_parameters()
    type(infgmres_family) :: family
    type(csr) :: k
    complex(dp) :: found(n)
    character(:), allocatable :: name
    real(dp) :: ends(2)
    call fill(1.0_dp)
    call make_problem([2, 3])
    call problem%define_constant('k', 2.0_dp)
    k = compressed(terms(:, :, 1))
    call problem%add_term('k/2', k%offsets, k%indices, k%values)
    call make_solver()
    call solver%solve_family('k', reshape([1.8_dp, 3.0_dp], [2, 1]), family)
    call family%save('parameters.sol')
    call family%destroy()
    call solution%load('parameters.sol', stat=stat, errmsg=message)
    call check_status(INFGMRES_ERROR_PARAMETER, 'family%load')
    call family%load('parameters.sol')
    call family%range_of(1, name, ends)
    call check(name == 'k' .and. norm2(ends - [1.8_dp, 3.0_dp]) < 1e-15_dp, 'the range')
    call family%at('k', [4.0_dp], solution, stat, message)
    call check_status(INFGMRES_ERROR_OUT_OF_RANGE, 'k is 4')
    call family%at('k', [2.0_dp], solution)
    call family%destroy()
    call solution%evaluate(mus(2), found)
    call check_close(found, direct(widen(mus(2)), b(:, 1)), 'a design')
  end subroutine
end module
