add_library(bench_common STATIC
  assembler.cpp command_line.cpp plot.cpp process.cpp report.cpp timing.cpp umfpack_solver.cpp
  workload.cpp)
target_include_directories(bench_common PUBLIC ..)
target_link_libraries(bench_common PUBLIC infgmres helmholtz_fem matrix_market infgmres_blas
  PRIVATE infgmres_suitesparse)
