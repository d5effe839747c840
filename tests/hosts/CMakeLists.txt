# Models of the programs and machines that the library is a guest of. They use the functions of
# release 1.0 alone, so LD_LIBRARY_PATH can put any release under test. They replace functions of
# the C library and of OpenBLAS, which the sanitizers do not bear.
if(NOT CMAKE_SYSTEM_NAME STREQUAL Linux OR INFGMRES_SANITIZE OR NOT INFGMRES_USES_OPENBLAS)
  return()
endif()

add_library(host_grid STATIC grid.c)
target_compile_definitions(host_grid PUBLIC _GNU_SOURCE)
target_link_libraries(host_grid PUBLIC infgmres Threads::Threads ${CMAKE_DL_LIBS} m)
foreach(model collector fork many_cores memory_limit other_blas processors)
  add_executable(host_${model} ${model}.c)
  target_link_libraries(host_${model} PRIVATE host_grid)
  set_target_properties(host_${model} PROPERTIES ENABLE_EXPORTS ON)
endforeach()
target_link_libraries(host_collector PRIVATE infgmres_suitesparse)

function(add_host_test name)
  cmake_parse_arguments(PARSE_ARGV 1 test "" "" "COMMAND;WITH")
  add_test(NAME host.${name} COMMAND ${test_COMMAND})
  set_tests_properties(host.${name} PROPERTIES
    LABELS host SKIP_RETURN_CODE 77 TIMEOUT 300 ENVIRONMENT "${test_WITH}")
endfunction()

set(serial_blas OPENBLAS_NUM_THREADS=1)
add_host_test(collector COMMAND host_collector WITH ${serial_blas})
add_host_test(fork COMMAND host_fork)
add_host_test(many_cores COMMAND host_many_cores)
add_host_test(memory_limit COMMAND host_memory_limit WITH ${serial_blas})
add_host_test(memory_limit_of_command
  COMMAND bash ${CMAKE_CURRENT_SOURCE_DIR}/memory_limit.sh $<TARGET_FILE:infgmres_cli>)
add_host_test(other_blas WITH OMP_NUM_THREADS=2 OMP_WAIT_POLICY=passive COMMAND host_other_blas
  /usr/lib/${CMAKE_LIBRARY_ARCHITECTURE}/openblas-openmp/libopenblas.so.0)
# The threads of BLAS spin while they wait for each other.
set_tests_properties(host.collector host.other_blas PROPERTIES PROCESSORS 2)
add_host_test(omp_proc_bind COMMAND host_processors pinned WITH OMP_PROC_BIND=true ${serial_blas})
add_host_test(omp_places COMMAND host_processors pinned WITH OMP_PLACES=threads ${serial_blas})
foreach(case omp_num_threads quota_v1 quota_v2 no_quota distributed loaded)
  add_host_test(${case} COMMAND host_processors ${case} WITH ${serial_blas})
endforeach()
