module black_box_tests
  use fixture
  implicit none

  type, extends(infgmres_black_box) :: assembler
    logical :: gives_b = .false.
    real(dp) :: highest = 1
    integer :: assemblies = 0
  contains
    procedure :: assemble
  end type

contains

  subroutine assemble(self, mu, sample, stat)
    class(assembler), intent(inout) :: self
    complex(dp), intent(in) :: mu
    type(infgmres_problem), intent(in) :: sample
    integer, intent(out) :: stat
    type(csr) :: c
    self%assemblies = self%assemblies + 1
    c = compressed(matrix_at(mu))
    call sample%add_term('1', c%offsets, c%indices, c%values, stat=stat)
    if (stat == 0 .and. self%gives_b) call sample%set_rhs(exp(mu)*b, stat)
    if (real(mu) > self%highest) stat = 7
  end subroutine

  subroutine test_black_box()
    type(assembler), target :: box
    complex(dp) :: x(n, 2)
    call fill(1.0_dp)
    call problem%create(n)
    call problem%set_black_box(box)
    call problem%set_rhs(b(:, 1))
    call make_solver()
    call check_solver('a black box for A')

    call problem%destroy()
    call problem%create(n)
    box%gives_b = .true.
    box%assemblies = 0
    call problem%set_black_box(box, 2)
    call make_solver()
    call solver%set_interval(0.1_dp, 0.9_dp)
    call make_solution()
    call solution%evaluate(0.333_dp, x)
    call check_close(x(:, 2), direct(widen(0.333_dp), exp(0.333_dp)*b(:, 2)), 'a box for A and b')
    call check(box%assemblies <= 60, 'few assemblies')
  end subroutine

  subroutine test_failing_black_box()
    type(assembler), target :: box
    call fill(0.0_dp)
    call problem%create(n)
    call problem%set_black_box(box, -1, stat, message)
    call check_status(INFGMRES_ERROR_ARGUMENT, 'columns')
    call problem%set_black_box(box)
    call problem%set_rhs(b(:, 1))
    call make_solver()
    box%highest = 0.8_dp
    call solver%solve(stat, message)
    call check_status(INFGMRES_ERROR_CALLBACK, &
                      'at mu = 0.9, the callback of the black box returned 7')
    box%highest = 1
    call check_solver('the same solver, after a failure')
  end subroutine
end module
