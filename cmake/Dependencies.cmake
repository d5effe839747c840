# Defines infgmres_suitesparse, which is empty in a build without it, and infgmres_blas.
find_package(Threads REQUIRED)

option(INFGMRES_USE_SUITESPARSE "Link UMFPACK, which is under the GPL, and AMD" ON)
add_library(infgmres_suitesparse INTERFACE)
if(INFGMRES_USE_SUITESPARSE)
  include(${CMAKE_CURRENT_LIST_DIR}/SuiteSparse.cmake)
elseif(INFGMRES_BUILD_BENCHMARKS)
  message(FATAL_ERROR "The benchmarks need INFGMRES_USE_SUITESPARSE, since UMFPACK is their peer.")
endif()

include(${CMAKE_CURRENT_LIST_DIR}/Blas.cmake)
