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
