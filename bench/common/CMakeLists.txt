add_library(bench_common STATIC command_line.cpp plot.cpp process.cpp workload.cpp)
target_include_directories(bench_common PUBLIC ..)
target_link_libraries(bench_common PUBLIC infgmres helmholtz_fem matrix_market)
