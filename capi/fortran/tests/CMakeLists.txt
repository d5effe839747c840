add_executable(infgmres_fortran_tests
  fixture.f90 solve_tests.f90 callback_tests.f90 formula_tests.f90 output_tests.f90
  black_box_tests.f90 mode_tests.f90 refusal_tests.f90 main.f90)
target_link_libraries(infgmres_fortran_tests PRIVATE infgmres::fortran infgmres_blas)
# A callback has to declare the arguments that it ignores.
target_compile_options(infgmres_fortran_tests PRIVATE
  "$<$<COMPILE_LANG_AND_ID:Fortran,GNU>:-O1;-fcheck=bounds;-Wno-unused-dummy-argument>")

foreach(name real_sweep complex_sweep storage strided_sections rhs_terms outputs_and_files
    black_box failing_black_box gradients parameters
    targets options diagnostics real_operators complex_operators user_function progress
    distributed failing_callbacks wrong_shapes wrong_handles library_errors warning_without_stat
    error_without_stat value_function constants_and_tables declared_outputs modes reduced)
  add_test(NAME fortran.${name} COMMAND infgmres_fortran_tests ${name})
endforeach()
set_tests_properties(fortran.warning_without_stat PROPERTIES
  PASS_REGULAR_EXPRESSION "infgmres: warning: .*the program goes on")
set_tests_properties(fortran.error_without_stat PROPERTIES
  PASS_REGULAR_EXPRESSION "infgmres: b has shape \\(3\\) but needs \\(60, 1\\)"
  FAIL_REGULAR_EXPRESSION "the program goes on")
add_test(NAME fortran.example COMMAND infgmres_fortran_example)

get_property(tests DIRECTORY PROPERTY TESTS)
set_tests_properties(${tests} PROPERTIES LABELS fortran)
