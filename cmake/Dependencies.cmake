# Defines infgmres_suitesparse and infgmres_blas. SuiteSparse 5 has no CMake package, so every
# version is found by its files.
find_package(Threads REQUIRED)

find_path(INFGMRES_SUITESPARSE_INCLUDE_DIR umfpack.h PATH_SUFFIXES suitesparse REQUIRED)
find_library(INFGMRES_UMFPACK_LIBRARY umfpack REQUIRED)
find_library(INFGMRES_CHOLMOD_LIBRARY cholmod REQUIRED)
find_library(INFGMRES_SUITESPARSE_CONFIG_LIBRARY suitesparseconfig REQUIRED)
add_library(infgmres_suitesparse INTERFACE)
target_include_directories(infgmres_suitesparse SYSTEM INTERFACE ${INFGMRES_SUITESPARSE_INCLUDE_DIR})
target_link_libraries(infgmres_suitesparse INTERFACE
  ${INFGMRES_UMFPACK_LIBRARY} ${INFGMRES_CHOLMOD_LIBRARY} ${INFGMRES_SUITESPARSE_CONFIG_LIBRARY})

find_path(INFGMRES_OPENBLAS_INCLUDE_DIR openblas_config.h PATH_SUFFIXES openblas REQUIRED)
find_library(INFGMRES_OPENBLAS_LIBRARY openblas REQUIRED)
find_path(INFGMRES_LAPACKE_INCLUDE_DIR lapacke.h PATH_SUFFIXES openblas REQUIRED)
find_library(INFGMRES_LAPACKE_LIBRARY NAMES lapacke openblas REQUIRED)
add_library(infgmres_blas INTERFACE)
target_include_directories(infgmres_blas SYSTEM INTERFACE
  ${INFGMRES_OPENBLAS_INCLUDE_DIR} ${INFGMRES_LAPACKE_INCLUDE_DIR})
target_link_libraries(infgmres_blas INTERFACE ${INFGMRES_OPENBLAS_LIBRARY} ${INFGMRES_LAPACKE_LIBRARY})
