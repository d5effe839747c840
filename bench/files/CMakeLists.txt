add_executable(bench_read read.cpp)
target_link_libraries(bench_read PRIVATE formats)
