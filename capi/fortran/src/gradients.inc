  ! What the option adjoint makes possible. Part of the module infgmres_solutions.

  subroutine adjoint_solution(self, adjoint, stat, errmsg)
    class(infgmres_solution), intent(in) :: self
    type(infgmres_solution), intent(inout) :: adjoint
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    if (.not. adjoint%check_vacant(stat, errmsg)) return
    call report(infgmres_solution_adjoint(self%handle, adjoint%handle), stat, errmsg)
  end subroutine

  logical function fits_outputs(self, mu, array, name, stat, errmsg) result(fit)
    class(infgmres_solution), intent(in) :: self
    type(array_view), intent(in) :: mu, array
    character(*), intent(in) :: name
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    fit = self%check_created(stat, errmsg)
    if (fit) fit = fits(array, name, [self%extent('output_count'), self%extent('columns'), &
                                      mu%count], stat, errmsg)
  end function

  ! The n of the adjoint. If there is none, it reports the library's error and gives 0.
  integer(c_int64_t) function adjoint_rows(self, stat, errmsg) result(rows)
    class(infgmres_solution), intent(in) :: self
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(infgmres_solution) :: none
    rows = self%extent('adjoint_rows')
    if (rows == 0) call self%adjoint(none, stat, errmsg)
  end function

  subroutine find_sensitivity(self, mu, constant, values, stat, errmsg)
    class(infgmres_solution), intent(in) :: self
    type(array_view), intent(in) :: mu, values
    character(*), intent(in) :: constant
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    if (.not. fits_outputs(self, mu, values, 'values', stat, errmsg)) return
    call report(infgmres_solution_sensitivity(self%handle, c_text(constant), mu%count, mu%address, &
                                              values%address, mu%flags), stat, errmsg)
  end subroutine

  subroutine find_gradient(self, mu, weights, term, offsets, indices, gradient, csc, stat, errmsg)
    class(infgmres_solution), intent(in) :: self
    type(array_view), intent(in) :: mu, weights, gradient
    integer, intent(in) :: term
    integer(c_int64_t), intent(in) :: offsets(:), indices(:)
    logical, intent(in), optional :: csc
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int64_t) :: rows
    if (.not. fits_outputs(self, mu, weights, 'weights', stat, errmsg)) return
    rows = adjoint_rows(self, stat, errmsg)
    if (rows == 0) return
    if (.not. entries_fit(rows, offsets, size(indices, kind=c_int64_t), gradient, &
                          stat, errmsg)) return
    call report(infgmres_solution_gradient(self%handle, int(term, c_int64_t), mu%count, &
                                           mu%address, weights%address, offsets, indices, &
                                           gradient%address, mu%flags + storage_flags(csc)), &
                stat, errmsg)
  end subroutine

  subroutine find_rhs_gradient(self, mu, weights, term, gradient, stat, errmsg)
    class(infgmres_solution), intent(in) :: self
    type(array_view), intent(in) :: mu, weights, gradient
    integer, intent(in) :: term
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int64_t) :: rows
    if (.not. fits_outputs(self, mu, weights, 'weights', stat, errmsg)) return
    rows = adjoint_rows(self, stat, errmsg)
    if (rows == 0) return
    if (.not. fits(gradient, 'gradient', [rows, self%extent('columns')], stat, errmsg)) return
    call report(infgmres_solution_rhs_gradient(self%handle, int(term, c_int64_t), mu%count, &
                                               mu%address, weights%address, gradient%address, &
                                               mu%flags + INFGMRES_ONE_BASED), stat, errmsg)
  end subroutine

  subroutine sensitivity_real(self, mu, constant, values, stat, errmsg)
    class(infgmres_solution), intent(in) :: self
    real(c_double), intent(in), contiguous, target :: mu(..)
    character(*), intent(in) :: constant
    complex(c_double_complex), intent(inout), contiguous, target :: values(..)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call find_sensitivity(self, view(mu), constant, view(values), stat, errmsg)
  end subroutine

  subroutine rhs_gradient_real(self, mu, weights, term, gradient, stat, errmsg)
    class(infgmres_solution), intent(in) :: self
    real(c_double), intent(in), contiguous, target :: mu(..)
    complex(c_double_complex), intent(in), contiguous, target :: weights(..)
    integer, intent(in) :: term
    complex(c_double_complex), intent(inout), contiguous, target :: gradient(..)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call find_rhs_gradient(self, view(mu), view(weights), term, view(gradient), stat, errmsg)
  end subroutine

  subroutine gradient_real_int32(self, mu, weights, term, offsets, indices, gradient, csc, &
                                 stat, errmsg)
    class(infgmres_solution), intent(in) :: self
    real(c_double), intent(in), contiguous, target :: mu(..)
    complex(c_double_complex), intent(in), contiguous, target :: weights(..)
    integer, intent(in) :: term
    integer(c_int32_t), intent(in) :: offsets(:), indices(:)
    complex(c_double_complex), intent(inout), contiguous, target :: gradient(:)
    logical, intent(in), optional :: csc
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call find_gradient(self, view(mu), view(weights), term, int(offsets, c_int64_t), &
                       int(indices, c_int64_t), view(gradient), csc, stat, errmsg)
  end subroutine

  subroutine gradient_real_int64(self, mu, weights, term, offsets, indices, gradient, csc, &
                                 stat, errmsg)
    class(infgmres_solution), intent(in) :: self
    real(c_double), intent(in), contiguous, target :: mu(..)
    complex(c_double_complex), intent(in), contiguous, target :: weights(..)
    integer, intent(in) :: term
    integer(c_int64_t), intent(in) :: offsets(:), indices(:)
    complex(c_double_complex), intent(inout), contiguous, target :: gradient(:)
    logical, intent(in), optional :: csc
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call find_gradient(self, view(mu), view(weights), term, offsets, indices, &
                       view(gradient), csc, stat, errmsg)
  end subroutine

  subroutine sensitivity_complex(self, mu, constant, values, stat, errmsg)
    class(infgmres_solution), intent(in) :: self
    complex(c_double_complex), intent(in), contiguous, target :: mu(..)
    character(*), intent(in) :: constant
    complex(c_double_complex), intent(inout), contiguous, target :: values(..)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call find_sensitivity(self, view(mu), constant, view(values), stat, errmsg)
  end subroutine

  subroutine rhs_gradient_complex(self, mu, weights, term, gradient, stat, errmsg)
    class(infgmres_solution), intent(in) :: self
    complex(c_double_complex), intent(in), contiguous, target :: mu(..)
    complex(c_double_complex), intent(in), contiguous, target :: weights(..)
    integer, intent(in) :: term
    complex(c_double_complex), intent(inout), contiguous, target :: gradient(..)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call find_rhs_gradient(self, view(mu), view(weights), term, view(gradient), stat, errmsg)
  end subroutine

  subroutine gradient_complex_int32(self, mu, weights, term, offsets, indices, gradient, csc, &
                                    stat, errmsg)
    class(infgmres_solution), intent(in) :: self
    complex(c_double_complex), intent(in), contiguous, target :: mu(..)
    complex(c_double_complex), intent(in), contiguous, target :: weights(..)
    integer, intent(in) :: term
    integer(c_int32_t), intent(in) :: offsets(:), indices(:)
    complex(c_double_complex), intent(inout), contiguous, target :: gradient(:)
    logical, intent(in), optional :: csc
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call find_gradient(self, view(mu), view(weights), term, int(offsets, c_int64_t), &
                       int(indices, c_int64_t), view(gradient), csc, stat, errmsg)
  end subroutine

  subroutine gradient_complex_int64(self, mu, weights, term, offsets, indices, gradient, csc, &
                                    stat, errmsg)
    class(infgmres_solution), intent(in) :: self
    complex(c_double_complex), intent(in), contiguous, target :: mu(..)
    complex(c_double_complex), intent(in), contiguous, target :: weights(..)
    integer, intent(in) :: term
    integer(c_int64_t), intent(in) :: offsets(:), indices(:)
    complex(c_double_complex), intent(inout), contiguous, target :: gradient(:)
    logical, intent(in), optional :: csc
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call find_gradient(self, view(mu), view(weights), term, offsets, indices, &
                       view(gradient), csc, stat, errmsg)
  end subroutine
