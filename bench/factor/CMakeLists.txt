add_executable(bench_factor main.cpp pardiso.cpp)
target_link_libraries(bench_factor PRIVATE bench_common infgmres_core ${CMAKE_DL_LIBS})

# ../jobs has looked for MUMPS.
if(INFGMRES_MUMPS_INCLUDE_DIR AND INFGMRES_DMUMPS_LIBRARY AND INFGMRES_ZMUMPS_LIBRARY)
  target_sources(bench_factor PRIVATE ../jobs/metis_order.cpp ../jobs/mumps_solver.cpp)
  target_compile_definitions(bench_factor PRIVATE WITH_MUMPS)
  target_include_directories(bench_factor SYSTEM PRIVATE ${INFGMRES_MUMPS_INCLUDE_DIR})
  target_link_libraries(bench_factor PRIVATE ${INFGMRES_DMUMPS_LIBRARY} ${INFGMRES_ZMUMPS_LIBRARY}
    ${INFGMRES_CHOLMOD_LIBRARY})
endif()

if(INFGMRES_BUILD_TESTS)
  # On the chain that ../jobs writes. Fails on a wrong answer, and never on a timing.
  add_test(NAME bench.factor COMMAND bench_factor --jobs chain --repeats 1)
  set_tests_properties(bench.factor PROPERTIES
    LABELS bench ENVIRONMENT INFGMRES_JOBS=${CMAKE_CURRENT_BINARY_DIR}/../jobs)
endif()
