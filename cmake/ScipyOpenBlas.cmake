# Fills infgmres_blas from PyPI's scipy-openblas32, whose functions all have the prefix scipy_.
# Headers of the usual names hold its own, and give the functions their usual names.
file(GLOB blas_library ${INFGMRES_SCIPY_OPENBLAS}/lib/*scipy_openblas${CMAKE_SHARED_LIBRARY_SUFFIX})
if(NOT blas_library)
  message(FATAL_ERROR "${INFGMRES_SCIPY_OPENBLAS} is not the folder of the package scipy_openblas32.")
endif()

foreach(header cblas.h lapacke.h)
  file(READ ${INFGMRES_SCIPY_OPENBLAS}/include/${header} text)
  string(REGEX MATCHALL "scipy_(cblas|LAPACKE)_[a-z0-9_]+" names "${text}")
  list(REMOVE_DUPLICATES names)
  list(TRANSFORM names REPLACE "^scipy_(.+)$" "#define \\1 scipy_\\1\n")
  list(JOIN names "" names)
  # The lapacke.h of its wheel for Windows has lost its semicolons.
  if(header STREQUAL lapacke.h)
    string(REGEX REPLACE "\n[a-z][^()#;]*\\([^()]*\\)" "\\0;" text "${text}")
  endif()
  file(CONFIGURE OUTPUT ${PROJECT_BINARY_DIR}/blas/${header} CONTENT "@text@\n@names@" @ONLY)
endforeach()
file(GLOB other_headers ${INFGMRES_SCIPY_OPENBLAS}/include/*.h)
list(FILTER other_headers EXCLUDE REGEX "/(cblas|lapacke)[.]h$")
file(COPY ${other_headers} DESTINATION ${PROJECT_BINARY_DIR}/blas)
target_include_directories(infgmres_blas SYSTEM INTERFACE ${PROJECT_BINARY_DIR}/blas)
target_link_libraries(infgmres_blas INTERFACE ${blas_library})

# Windows looks for a DLL beside the program.
if(CMAKE_RUNTIME_OUTPUT_DIRECTORY)
  file(COPY ${blas_library} DESTINATION ${CMAKE_RUNTIME_OUTPUT_DIRECTORY})
endif()
set(INFGMRES_BLAS_DLL ${blas_library})
