  ! Changes to a solver's problem, and its parameters. Part of the module infgmres_solvers.

  subroutine replace_any(self, term, offsets, indices, values, flags, stat, errmsg)
    class(infgmres_solver), intent(in) :: self
    integer, intent(in) :: term
    integer(c_int64_t), intent(in) :: offsets(:), indices(:)
    type(array_view), intent(in) :: values
    integer(c_int), intent(in) :: flags
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    if (.not. self%check_created(stat, errmsg)) return
    if (.not. entries_fit(self%rows, offsets, size(indices, kind=c_int64_t), values, &
                          stat, errmsg)) return
    call report(infgmres_solver_replace_term(self%handle, int(term, c_int64_t), offsets, indices, &
                                             values%address, flags + values%flags), stat, errmsg)
  end subroutine

  subroutine define_real(self, name, value, stat, errmsg)
    class(infgmres_solver), intent(in) :: self
    character(*), intent(in) :: name
    real(c_double), intent(in), target :: value
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call report(infgmres_solver_define_constant(self%handle, c_text(name), c_loc(value), &
                                                0_c_int), stat, errmsg)
  end subroutine

  subroutine replace_real_int32(self, term, offsets, indices, values, csc, symmetric, &
                                hermitian, stat, errmsg)
    class(infgmres_solver), intent(in) :: self
    integer, intent(in) :: term
    integer(c_int32_t), intent(in) :: offsets(:), indices(:)
    real(c_double), intent(in), contiguous, target :: values(:)
    logical, intent(in), optional :: csc, symmetric, hermitian
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call replace_any(self, term, int(offsets, c_int64_t), int(indices, c_int64_t), view(values), &
                     storage_flags(csc, symmetric, hermitian), stat, errmsg)
  end subroutine

  subroutine replace_real_int64(self, term, offsets, indices, values, csc, symmetric, &
                                hermitian, stat, errmsg)
    class(infgmres_solver), intent(in) :: self
    integer, intent(in) :: term
    integer(c_int64_t), intent(in) :: offsets(:), indices(:)
    real(c_double), intent(in), contiguous, target :: values(:)
    logical, intent(in), optional :: csc, symmetric, hermitian
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call replace_any(self, term, offsets, indices, view(values), &
                     storage_flags(csc, symmetric, hermitian), stat, errmsg)
  end subroutine

  subroutine define_complex(self, name, value, stat, errmsg)
    class(infgmres_solver), intent(in) :: self
    character(*), intent(in) :: name
    complex(c_double_complex), intent(in), target :: value
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call report(infgmres_solver_define_constant(self%handle, c_text(name), c_loc(value), &
                                                INFGMRES_COMPLEX), stat, errmsg)
  end subroutine

  subroutine replace_complex_int32(self, term, offsets, indices, values, csc, symmetric, &
                                   hermitian, stat, errmsg)
    class(infgmres_solver), intent(in) :: self
    integer, intent(in) :: term
    integer(c_int32_t), intent(in) :: offsets(:), indices(:)
    complex(c_double_complex), intent(in), contiguous, target :: values(:)
    logical, intent(in), optional :: csc, symmetric, hermitian
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call replace_any(self, term, int(offsets, c_int64_t), int(indices, c_int64_t), view(values), &
                     storage_flags(csc, symmetric, hermitian), stat, errmsg)
  end subroutine

  subroutine replace_complex_int64(self, term, offsets, indices, values, csc, symmetric, &
                                   hermitian, stat, errmsg)
    class(infgmres_solver), intent(in) :: self
    integer, intent(in) :: term
    integer(c_int64_t), intent(in) :: offsets(:), indices(:)
    complex(c_double_complex), intent(in), contiguous, target :: values(:)
    logical, intent(in), optional :: csc, symmetric, hermitian
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call replace_any(self, term, offsets, indices, view(values), &
                     storage_flags(csc, symmetric, hermitian), stat, errmsg)
  end subroutine

  ! names has spaces between, and ranges a column with the two ends of each.
  recursive subroutine solve_family(self, names, ranges, family, stat, errmsg)
    class(infgmres_solver), intent(in) :: self
    character(*), intent(in) :: names
    real(c_double), intent(in), contiguous, target :: ranges(:, :)
    type(infgmres_family), intent(inout) :: family
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(array_view) :: ends
    if (.not. self%check_created(stat, errmsg)) return
    if (.not. family%check_vacant(stat, errmsg)) return
    ends = view(ranges)
    if (.not. fits(ends, 'ranges', [2_c_int64_t, ends%count/2], stat, errmsg)) return
    call report(infgmres_solver_solve_family(self%handle, ends%count/2, c_text(names), &
                                             ends%address, family%handle), stat, errmsg)
  end subroutine
