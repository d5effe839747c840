! Runs the test that the first argument names.
program main
  use solve_tests
  use callback_tests
  use formula_tests
  use black_box_tests
  use mode_tests
  use output_tests
  use refusal_tests
  implicit none
  character(40) :: name

  call get_command_argument(1, name)
  select case (name)
  case ('real_sweep'); call test_real_sweep()
  case ('complex_sweep'); call test_complex_sweep()
  case ('storage'); call test_storage()
  case ('strided_sections'); call test_strided_sections()
  case ('rhs_terms'); call test_rhs_terms()
  case ('outputs_and_files'); call test_outputs_and_files()
  case ('targets'); call test_targets()
  case ('options'); call test_options()
  case ('diagnostics'); call test_diagnostics()
  case ('real_operators'); call test_real_operators()
  case ('complex_operators'); call test_complex_operators()
  case ('user_function'); call test_user_function()
  case ('value_function'); call test_value_function()
  case ('constants_and_tables'); call test_constants_and_tables()
  case ('declared_outputs'); call test_declared_outputs()
  case ('gradients'); call test_gradients()
  case ('parameters'); call test_parameters()
  case ('black_box'); call test_black_box()
  case ('failing_black_box'); call test_failing_black_box()
  case ('modes'); call test_modes()
  case ('reduced'); call test_reduced()
  case ('progress'); call test_progress()
  case ('distributed'); call test_distributed()
  case ('failing_callbacks'); call test_failing_callbacks()
  case ('wrong_shapes'); call test_wrong_shapes()
  case ('wrong_handles'); call test_wrong_handles()
  case ('library_errors'); call test_library_errors()
  case ('warning_without_stat'); call test_warning_without_stat()
  case ('error_without_stat'); call test_error_without_stat()
  case default; error stop 'no such test'
  end select
end program
