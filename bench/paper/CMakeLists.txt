add_executable(bench_paper convergence.cpp delay.cpp helmholtz.cpp main.cpp)
target_link_libraries(bench_paper PRIVATE bench_common infgmres_blas)
