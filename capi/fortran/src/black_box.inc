  ! A(mu) and b(mu) from a routine that assembles them. Part of the module infgmres_problems.

  ! columns is that of the box's b. Without it, the box gives A alone.
  subroutine set_black_box(self, box, columns, stat, errmsg)
    class(infgmres_problem), intent(in) :: self
    class(infgmres_black_box), pointer, intent(in) :: box
    integer, intent(in), optional :: columns
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    procedure(infgmres_c_assembly_callback), pointer :: checked
    integer(c_int64_t) :: loads
    loads = 0
    if (present(columns)) loads = columns
    checked => call_assembly
    call report(infgmres_problem_set_black_box(self%handle, loads, c_funloc(checked), &
                                               context_of(box)), stat, errmsg)
  end subroutine

  recursive integer(c_int) function call_assembly(context, mu, handle) result(failed) &
      bind(c, name='')
    type(c_ptr), value :: context, mu, handle
    class(*), pointer :: owner
    complex(c_double_complex), pointer :: point
    type(infgmres_problem) :: sample
    integer :: stat
    failed = 1
    owner => owner_of(context)
    if (.not. associated(owner)) return
    call c_f_pointer(mu, point)
    sample%handle = handle
    select type (owner)
    class is (infgmres_black_box)
      call owner%assemble(point, sample, stat)
      failed = int(stat, c_int)
    end select
  end function
