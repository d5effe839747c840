# Fills infgmres_suitesparse. SuiteSparse 5 has no CMake package, so every version is found by its
# files: the headers are in include/ or in include/suitesparse/.
find_path(INFGMRES_SUITESPARSE_INCLUDE_DIR umfpack.h PATH_SUFFIXES suitesparse)
if(NOT INFGMRES_SUITESPARSE_INCLUDE_DIR)
  message(FATAL_ERROR "SuiteSparse was not found. Install it (Debian: libsuitesparse-dev), add "
    "its prefix to CMAKE_PREFIX_PATH, or do without it: -DINFGMRES_USE_SUITESPARSE=OFF.")
endif()
file(STRINGS ${INFGMRES_SUITESPARSE_INCLUDE_DIR}/SuiteSparse_config.h suitesparse_lines
  REGEX "^#define +SUITESPARSE_(MAIN|SUB|SUBSUB)_VERSION +[0-9]")
string(REGEX MATCHALL "[0-9]+" suitesparse_version "${suitesparse_lines}")
list(JOIN suitesparse_version . suitesparse_version)
if(suitesparse_version VERSION_LESS 5)
  message(FATAL_ERROR "SuiteSparse 5 or later is needed, but ${INFGMRES_SUITESPARSE_INCLUDE_DIR} "
    "holds ${suitesparse_version}.")
endif()

# Look beside the headers first, so that two installed versions are not mixed.
string(REGEX REPLACE "/include(/suitesparse)?/?$" "" suitesparse_prefix
  ${INFGMRES_SUITESPARSE_INCLUDE_DIR})
set(beside_headers HINTS ${suitesparse_prefix}/lib ${suitesparse_prefix}/lib64)
find_library(INFGMRES_UMFPACK_LIBRARY umfpack ${beside_headers} REQUIRED)
find_library(INFGMRES_AMD_LIBRARY amd ${beside_headers} REQUIRED)
find_library(INFGMRES_CAMD_LIBRARY camd ${beside_headers} REQUIRED)
find_library(INFGMRES_SUITESPARSE_CONFIG_LIBRARY suitesparseconfig ${beside_headers} REQUIRED)
message(STATUS "Found SuiteSparse ${suitesparse_version}: ${INFGMRES_UMFPACK_LIBRARY}")
target_include_directories(infgmres_suitesparse SYSTEM INTERFACE ${INFGMRES_SUITESPARSE_INCLUDE_DIR})
target_link_libraries(infgmres_suitesparse INTERFACE
  ${INFGMRES_UMFPACK_LIBRARY} ${INFGMRES_AMD_LIBRARY} ${INFGMRES_CAMD_LIBRARY}
  ${INFGMRES_SUITESPARSE_CONFIG_LIBRARY})

# The tests and benchmarks count the fill of an order by CHOLMOD. The library does not call it.
if(INFGMRES_BUILD_TESTS OR INFGMRES_BUILD_BENCHMARKS)
  find_library(INFGMRES_CHOLMOD_LIBRARY cholmod ${beside_headers} REQUIRED)
endif()
