# The paper's Helmholtz problem, which the tests and benchmarks use too.
if(INFGMRES_BUILD_EXAMPLES OR INFGMRES_BUILD_TESTS OR INFGMRES_BUILD_BENCHMARKS)
  add_library(helmholtz_fem STATIC helmholtz_fem.c)
  target_include_directories(helmholtz_fem PUBLIC .)
  target_link_libraries(helmholtz_fem PUBLIC m)

  add_library(helmholtz_problem STATIC helmholtz_problem.c)
  target_link_libraries(helmholtz_problem PUBLIC helmholtz_fem infgmres)
endif()
