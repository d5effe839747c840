add_executable(bench_jobs
  main.cpp metis_order.cpp ordering_section.cpp ours.cpp outputs.cpp sections.cpp)
target_link_libraries(bench_jobs PRIVATE bench_common infgmres_core ${INFGMRES_CHOLMOD_LIBRARY})

find_path(INFGMRES_MUMPS_INCLUDE_DIR zmumps_c.h)
find_library(INFGMRES_DMUMPS_LIBRARY dmumps_seq)
find_library(INFGMRES_ZMUMPS_LIBRARY zmumps_seq)
find_path(INFGMRES_ARPACK_INCLUDE_DIR arpack.h PATH_SUFFIXES arpack)
find_library(INFGMRES_ARPACK_LIBRARY arpack)
if(INFGMRES_MUMPS_INCLUDE_DIR AND INFGMRES_DMUMPS_LIBRARY AND INFGMRES_ZMUMPS_LIBRARY
   AND INFGMRES_ARPACK_INCLUDE_DIR AND INFGMRES_ARPACK_LIBRARY)
  target_sources(bench_jobs PRIVATE modal.cpp mumps_solver.cpp)
  target_compile_definitions(bench_jobs PRIVATE WITH_ARPACK)
  target_include_directories(bench_jobs SYSTEM PRIVATE
    ${INFGMRES_MUMPS_INCLUDE_DIR} ${INFGMRES_ARPACK_INCLUDE_DIR})
  target_link_libraries(bench_jobs PRIVATE
    ${INFGMRES_DMUMPS_LIBRARY} ${INFGMRES_ZMUMPS_LIBRARY} ${INFGMRES_ARPACK_LIBRARY})
endif()

if(INFGMRES_BUILD_TESTS)
  # A damped chain of 200 masses with two loads.
  set(chain ${CMAKE_CURRENT_BINARY_DIR}/chain)
  set(header "%%MatrixMarket matrix coordinate real")
  set(stiffness "${header} symmetric\n200 200 399\n1 1 2\n")
  set(mass "${header} symmetric\n200 200 200\n1 1 1\n")
  foreach(row RANGE 2 200)
    math(EXPR before "${row} - 1")
    string(APPEND stiffness "${row} ${before} -1\n${row} ${row} 2\n")
    string(APPEND mass "${row} ${row} 1\n")
  endforeach()
  file(WRITE ${chain}/K.mtx "${stiffness}")
  file(WRITE ${chain}/M.mtx "${mass}")
  file(WRITE ${chain}/b.mtx "${header} general\n200 2 2\n31 1 1\n150 2 1\n")
  file(WRITE ${chain}/arguments.txt
    "--term\nK.mtx:1 + 0.02*1i\n--term\nM.mtx:-mu^2\n--rhs\nb.mtx\n--mu-log\n0.01:0.1:40\n")

  # Fails on a wrong answer, and never on a timing.
  add_test(NAME bench.jobs COMMAND bench_jobs --jobs chain --repeats 1 --modes 150
    direct values modal ordering)
  set_tests_properties(bench.jobs PROPERTIES
    LABELS bench ENVIRONMENT INFGMRES_JOBS=${CMAKE_CURRENT_BINARY_DIR})
endif()
