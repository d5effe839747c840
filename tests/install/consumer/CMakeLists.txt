# A user's project, which gets infgmres in the way that FROM names.
cmake_minimum_required(VERSION 3.22)
project(consumer LANGUAGES C)

if(FROM STREQUAL "package")
  find_package(infgmres 1.0 REQUIRED)
elseif(FROM STREQUAL "git")
  include(FetchContent)
  FetchContent_Declare(infgmres GIT_REPOSITORY ${URL} GIT_TAG main)
  FetchContent_MakeAvailable(infgmres)
else()
  # Where FetchContent left them, which saves compiling again.
  add_subdirectory(${CMAKE_BINARY_DIR}/_deps/infgmres-src ${CMAKE_BINARY_DIR}/_deps/infgmres-build)
endif()

add_executable(quickstart quickstart.c)
target_link_libraries(quickstart PRIVATE infgmres::infgmres m)

if(FORTRAN)
  enable_language(Fortran)
  add_executable(example example.f90 ${infgmres_FORTRAN_SOURCES})
  target_link_libraries(example PRIVATE infgmres::infgmres)
endif()
