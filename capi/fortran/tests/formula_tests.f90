module formula_tests
  use fixture
  implicit none

  type, extends(infgmres_value_function) :: decay
  contains
    procedure :: evaluate
  end type

contains

  subroutine evaluate(self, z, value, stat)
    class(decay), intent(inout) :: self
    complex(dp), intent(in) :: z
    complex(dp), intent(out) :: value
    integer, intent(out) :: stat
    value = exp(-z)
    stat = merge(1, 0, real(z) > 5)
  end subroutine

  subroutine test_value_function()
    type(decay), target :: f
    type(csr) :: c
    complex(dp) :: x(n)
    call fill(1.0_dp)
    call make_problem([1, 2])
    call problem%define_function('decay', f)
    c = compressed(terms(:, :, 3))
    call problem%add_term('decay(mu)', c%offsets, c%indices, c%values)
    call make_solver()
    call check_solver('a function without a series')
    call solution%evaluate(6.0_dp, x, stat=stat, errmsg=message)
    call check_status(INFGMRES_ERROR_CALLBACK, 'decay')
  end subroutine

  subroutine test_constants_and_tables()
    real(dp), parameter :: points(*) = [1, 100]
    complex(dp) :: values(2)
    call problem%create(1)
    call problem%define_constant('a', 2.0_dp)
    call problem%define_constant('z', unit)
    call problem%define_table('square', points, points**2, 'loglog', hold_ends=.true.)
    call problem%define_table('line', 10*points, unit*points)
    call problem%define_table('short', points, [1.0_dp], stat=stat, errmsg=message)
    call check_status(INFGMRES_ERROR_ARGUMENT, 'values has shape (1) but needs (2)')
    call problem%add_term('a*square(mu) + z*line(mu)', [1, 2], [1], [1.0_dp])
    call problem%coefficients([10.0_dp, 500.0_dp], values)
    call check_close(values, widen([199.0_dp, 19950.0_dp]), 'constants and tables')
    call problem%coefficients([1.0_dp, 2.0_dp], values, stat, message)
    call check_status(INFGMRES_ERROR_COEFFICIENT, 'line')
  end subroutine
end module
