  ! The names that coefficients may use. Part of the module infgmres_problems.

  subroutine define_series(self, name, function, stat, errmsg)
    class(infgmres_problem), intent(in) :: self
    character(*), intent(in) :: name
    class(infgmres_function), pointer, intent(in) :: function
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call report(infgmres_problem_define_function(self%handle, c_text(name), function_entry(), &
                                                 context_of(function)), stat, errmsg)
  end subroutine

  subroutine define_values(self, name, function, stat, errmsg)
    class(infgmres_problem), intent(in) :: self
    character(*), intent(in) :: name
    class(infgmres_value_function), pointer, intent(in) :: function
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call report(infgmres_problem_define_value_function(self%handle, c_text(name), value_entry(), &
                                                       context_of(function)), stat, errmsg)
  end subroutine

  subroutine real_constant(self, name, value, stat, errmsg)
    class(infgmres_problem), intent(in) :: self
    character(*), intent(in) :: name
    real(c_double), intent(in), target :: value
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call report(infgmres_problem_define_constant(self%handle, c_text(name), c_loc(value), &
                                                 0_c_int), stat, errmsg)
  end subroutine

  subroutine complex_constant(self, name, value, stat, errmsg)
    class(infgmres_problem), intent(in) :: self
    character(*), intent(in) :: name
    complex(c_double_complex), intent(in), target :: value
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call report(infgmres_problem_define_constant(self%handle, c_text(name), c_loc(value), &
                                                 INFGMRES_COMPLEX), stat, errmsg)
  end subroutine

  subroutine give_table(self, name, points, values, interpolation, hold_ends, stat, errmsg)
    class(infgmres_problem), intent(in) :: self
    character(*), intent(in) :: name
    type(array_view), intent(in) :: points, values
    character(*), intent(in), optional :: interpolation
    logical, intent(in), optional :: hold_ends
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    character(:), allocatable :: method
    integer(c_int) :: flags
    if (.not. fits(values, 'values', [points%count], stat, errmsg)) return
    method = 'linear'
    if (present(interpolation)) method = interpolation
    flags = values%flags + merge(INFGMRES_HOLD_ENDS, 0_c_int, is_true(hold_ends))
    call report(infgmres_problem_define_table(self%handle, c_text(name), points%count, &
                                              points%address, values%address, c_text(method), &
                                              flags), stat, errmsg)
  end subroutine

  subroutine real_table(self, name, points, values, interpolation, hold_ends, stat, errmsg)
    class(infgmres_problem), intent(in) :: self
    character(*), intent(in) :: name
    real(c_double), intent(in), contiguous, target :: points(:)
    real(c_double), intent(in), contiguous, target :: values(:)
    character(*), intent(in), optional :: interpolation
    logical, intent(in), optional :: hold_ends
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call give_table(self, name, view(points), view(values), interpolation, hold_ends, stat, errmsg)
  end subroutine

  subroutine complex_table(self, name, points, values, interpolation, hold_ends, stat, errmsg)
    class(infgmres_problem), intent(in) :: self
    character(*), intent(in) :: name
    real(c_double), intent(in), contiguous, target :: points(:)
    complex(c_double_complex), intent(in), contiguous, target :: values(:)
    character(*), intent(in), optional :: interpolation
    logical, intent(in), optional :: hold_ends
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call give_table(self, name, view(points), view(values), interpolation, hold_ends, stat, errmsg)
  end subroutine
