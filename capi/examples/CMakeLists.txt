# The paper's Helmholtz problem, which the tests and benchmarks use too.
if(INFGMRES_BUILD_EXAMPLES OR INFGMRES_BUILD_TESTS OR INFGMRES_BUILD_BENCHMARKS)
  add_library(helmholtz_fem STATIC helmholtz_fem.c)
  target_include_directories(helmholtz_fem PUBLIC .)
  target_link_libraries(helmholtz_fem PUBLIC m)

  add_library(helmholtz_problem STATIC helmholtz_problem.c)
  target_link_libraries(helmholtz_problem PUBLIC helmholtz_fem infgmres)
endif()

if(INFGMRES_BUILD_EXAMPLES OR INFGMRES_BUILD_TESTS)
  add_executable(quickstart quickstart.c)
  target_link_libraries(quickstart PRIVATE infgmres)
  add_executable(demo demo.c)
  target_link_libraries(demo PRIVATE helmholtz_problem)
endif()

if(INFGMRES_BUILD_TESTS)
  # x = (44, 60, 44) / 17
  add_test(NAME example.quickstart COMMAND quickstart)
  set_tests_properties(example.quickstart PROPERTIES
    LABELS examples PASS_REGULAR_EXPRESSION "2.58824 3.52941 2.58824")
  add_test(NAME example.demo COMMAND demo)
  set_tests_properties(example.demo PROPERTIES LABELS examples)
endif()
