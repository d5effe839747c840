# The full suites need POSIX and SuiteSparse, and would take hours under an emulator.
if(CMAKE_CROSSCOMPILING OR WIN32 OR NOT INFGMRES_USE_SUITESPARSE)
  set(INFGMRES_PORTABLE_TESTS ON)
endif()
option(INFGMRES_PORTABLE_TESTS "Build only the selection of tests that runs on any system" OFF)
if(INFGMRES_PORTABLE_TESTS)
  add_subdirectory(support)
  add_subdirectory(portability)
  if(INFGMRES_QUICK_BUILD)
    target_compile_options(portable_tests PRIVATE -O0)
  endif()
  if(INFGMRES_QUICK_BUILD AND CMAKE_CROSSCOMPILING)
    foreach(target curves formats infgmres infgmres_cli infgmres_files matrix_market test_support)
      target_compile_options(${target} PRIVATE -O0 -g0)
    endforeach()
  endif()
  return()
endif()

# unit/ tests the C++ core from inside. Every other folder tests what users get.
foreach(suite support unit api cli faults hosts portability fuzz abi install)
  if(EXISTS ${CMAKE_CURRENT_SOURCE_DIR}/${suite}/CMakeLists.txt)
    add_subdirectory(${suite})
  endif()
endforeach()

# Everything that the label core needs.
set(suites api_tests cli_tests fault_tests memory_tests unit_tests)
add_custom_target(core_tests)
add_dependencies(core_tests ${suites})

if(INFGMRES_QUICK_BUILD)
  list(APPEND suites concurrency_tests)
  foreach(target IN LISTS suites)
    target_precompile_headers(${target} PRIVATE ${infgmres_common_headers} <gtest/gtest.h>)
    target_compile_options(${target} PRIVATE -O0)
  endforeach()
  # Extended precision takes most of the time of the random problems.
  set_source_files_properties(faults/exact_solution.cpp TARGET_DIRECTORY fault_tests
    PROPERTIES COMPILE_OPTIONS -O2 SKIP_PRECOMPILE_HEADERS ON)
endif()
