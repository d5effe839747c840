  ! Modes, models and quadratic forms. Part of the module infgmres_solutions.

  subroutine find_modes(self, modes, tolerance, shapes, stat, errmsg, s_per_mu)
    class(infgmres_solution), intent(in) :: self
    type(infgmres_modes), intent(out), target :: modes
    real(c_double), intent(in), optional :: tolerance
    logical, intent(in), optional :: shapes
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    complex(c_double_complex), intent(in), optional, target :: s_per_mu
    type(c_ptr) :: found, factor
    real(c_double), allocatable :: real_part(:), imaginary_part(:)
    real(c_double) :: bound
    integer(c_int64_t) :: count
    integer(c_int) :: status
    logical :: with_shapes
    found = c_null_ptr
    bound = 0
    if (present(tolerance)) bound = tolerance
    with_shapes = .true.
    if (present(shapes)) with_shapes = shapes
    factor = c_null_ptr
    if (present(s_per_mu)) factor = c_loc(s_per_mu)
    call report(infgmres_solution_modes_with_time_factor(self%handle, bound, factor, found), &
                stat, errmsg)
    if (.not. c_associated(found)) return

    count = 0
    call report(infgmres_modes_values(found, c_text('pole'), 0_c_int64_t, count=count))
    call read_values('pole', real_part)
    call read_values('pole_imag', imaginary_part)
    allocate (modes%pole(count))
    modes%pole(:) = cmplx(real_part, imaginary_part, c_double)
    call read_values('frequency', modes%frequency)
    call read_values('damping_ratio', modes%damping_ratio)
    call read_values('q', modes%q)
    call read_values('residual', modes%residual)
    call read_values('share', modes%share)
    status = INFGMRES_OK
    if (with_shapes) then
      allocate (modes%shapes(self%extent('rows'), count))
      status = infgmres_modes_shapes(found, 0_c_int64_t, count, address_of(modes%shapes))
    end if
    call infgmres_modes_destroy(found)
    if (status /= INFGMRES_OK) call report(status, stat, errmsg)
  contains
    subroutine read_values(name, values)
      character(*), intent(in) :: name
      real(c_double), allocatable, intent(out) :: values(:)
      allocate (values(count))
      call report(infgmres_modes_values(found, c_text(name), size(values, kind=c_int64_t), values, &
                                        count))
    end subroutine
  end subroutine

  type(c_ptr) function address_of(values)
    complex(c_double_complex), intent(in), target :: values(..)
    type(array_view) :: array
    array = view(values)
    address_of = array%address
  end function

  subroutine reduce(self, mu, model, stat, errmsg)
    class(infgmres_solution), intent(in) :: self
    type(array_view), intent(in) :: mu
    type(infgmres_reduced), intent(out), target :: model
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int64_t) :: rank
    integer(c_int) :: status
    rank = 0
    status = infgmres_solution_reduced(self%handle, mu%address, rank, c_null_ptr, c_null_ptr, &
                                       c_null_ptr, c_null_ptr, mu%flags)
    if (status >= 0) then
      allocate (model%matrices(rank, rank, self%extent('terms')))
      allocate (model%loads(rank, self%extent('columns'), self%extent('rhs_terms')))
      allocate (model%basis(self%extent('rows'), rank))
      status = infgmres_solution_reduced(self%handle, mu%address, rank, address_of(model%ends), &
                                         address_of(model%matrices), address_of(model%loads), &
                                         address_of(model%basis), mu%flags)
    end if
    call report(status, stat, errmsg)
  end subroutine

  subroutine reduced_for_most(self, model, stat, errmsg)
    class(infgmres_solution), intent(in) :: self
    type(infgmres_reduced), intent(out) :: model
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call reduce(self, array_view(), model, stat, errmsg)
  end subroutine

  subroutine reduced_real(self, mu, model, stat, errmsg)
    class(infgmres_solution), intent(in) :: self
    real(c_double), intent(in), target :: mu
    type(infgmres_reduced), intent(out) :: model
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call reduce(self, view(mu), model, stat, errmsg)
  end subroutine

  subroutine reduced_complex(self, mu, model, stat, errmsg)
    class(infgmres_solution), intent(in) :: self
    complex(c_double_complex), intent(in), target :: mu
    type(infgmres_reduced), intent(out) :: model
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call reduce(self, view(mu), model, stat, errmsg)
  end subroutine

  subroutine coefficients_complex(self, mu, terms, rhs_terms, stat, errmsg)
    class(infgmres_solution), intent(in) :: self
    complex(c_double_complex), intent(in), target :: mu
    complex(c_double_complex), allocatable, intent(out), target :: terms(:), rhs_terms(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    if (.not. self%check_created(stat, errmsg)) return
    allocate (terms(self%extent('terms')), rhs_terms(self%extent('rhs_terms')))
    call report(infgmres_solution_coefficients(self%handle, 1_c_int64_t, c_loc(mu), c_loc(terms), &
                                               c_loc(rhs_terms), INFGMRES_COMPLEX), stat, errmsg)
  end subroutine

  subroutine coefficients_real(self, mu, terms, rhs_terms, stat, errmsg)
    class(infgmres_solution), intent(in) :: self
    real(c_double), intent(in) :: mu
    complex(c_double_complex), allocatable, intent(out) :: terms(:), rhs_terms(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call coefficients_complex(self, cmplx(mu, kind=c_double), terms, rhs_terms, stat, errmsg)
  end subroutine

  subroutine state_space(self, s_per_mu, a, b, c, d, tolerance, stat, errmsg)
    class(infgmres_solution), intent(in) :: self
    complex(c_double_complex), intent(in), target :: s_per_mu
    real(c_double), allocatable, intent(out), target :: a(:, :), b(:, :), c(:, :), d(:, :)
    real(c_double), intent(in), optional :: tolerance
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_ptr) :: model
    type(array_view) :: views(4)
    real(c_double) :: bound
    integer(c_int64_t) :: states, inputs, outputs
    model = c_null_ptr
    bound = 0
    if (present(tolerance)) bound = tolerance
    call report(infgmres_solution_state_space(self%handle, c_loc(s_per_mu), c_null_ptr, bound, &
                                              0_c_int, model), stat, errmsg)
    if (.not. c_associated(model)) return
    states = model_size('states')
    inputs = model_size('inputs')
    outputs = model_size('outputs')
    allocate (a(states, states), b(states, inputs), c(outputs, states), d(outputs, inputs))
    views = [view(a), view(b), view(c), view(d)]
    call report(infgmres_state_space_matrices(model, views(1)%address, views(2)%address, &
                                              views(3)%address, views(4)%address, 0_c_int))
    call infgmres_state_space_destroy(model)
  contains
    integer(c_int64_t) function model_size(name) result(value)
      character(*), intent(in) :: name
      value = 0
      call report(infgmres_state_space_get_int(model, c_text(name), value))
    end function
  end subroutine

  ! ports holds the names, with spaces between.
  subroutine spice(self, path, s_per_mu, ports, name, tolerance, stat, errmsg)
    class(infgmres_solution), intent(in) :: self
    character(*), intent(in) :: path
    complex(c_double_complex), intent(in), target :: s_per_mu
    character(*), intent(in), optional :: ports, name
    real(c_double), intent(in), optional :: tolerance
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    character(:), allocatable :: given_ports, given_name
    real(c_double) :: bound
    bound = 0
    given_ports = ''
    given_name = ''
    if (present(tolerance)) bound = tolerance
    if (present(ports)) given_ports = ports
    if (present(name)) given_name = name
    call report(infgmres_solution_spice(self%handle, c_text(path), c_loc(s_per_mu), bound, &
                                        c_text(given_name), c_text(given_ports)), stat, errmsg)
  end subroutine

  ! x^H Q x for a real symmetric Q in compressed rows, counted from 1.
  subroutine quadratic(self, offsets, indices, values, mu, forms, error, stat, errmsg)
    class(infgmres_solution), intent(in) :: self
    integer, intent(in) :: offsets(:), indices(:)
    real(c_double), intent(in), target, contiguous :: values(:), mu(:)
    real(c_double), allocatable, intent(out), target :: forms(:, :), error(:, :)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_ptr) :: form
    type(array_view) :: views(4)
    integer(c_int) :: status
    if (.not. self%check_created(stat, errmsg)) return
    if (size(offsets) /= self%extent('rows') + 1 .or. &
        maxval(offsets) > min(size(indices), size(values)) + 1) then
      call refuse(INFGMRES_ERROR_ARGUMENT, 'offsets does not fit the rows, indices or values', &
                  stat, errmsg)
      return
    end if
    allocate (forms(self%extent('columns'), size(mu)), error(self%extent('columns'), size(mu)))
    views = [view(values), view(mu), view(forms), view(error)]
    form = c_null_ptr
    status = infgmres_solution_quadratic(self%handle, int(offsets, c_int64_t), &
                                         int(indices, c_int64_t), views(1)%address, &
                                         INFGMRES_ONE_BASED, form)
    if (status == INFGMRES_OK) then
      status = infgmres_quadratic_evaluate(form, size(mu, kind=c_int64_t), views(2)%address, &
                                           views(3)%address, views(4)%address, 0_c_int)
    end if
    call infgmres_quadratic_destroy(form)
    call report(status, stat, errmsg)
  end subroutine
