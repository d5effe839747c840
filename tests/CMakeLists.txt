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

option(INFGMRES_QUICK_BUILD "Compile folders at once, and do not optimize the tests" OFF)
if(INFGMRES_QUICK_BUILD)
  # Most of a source's time goes into the standard library's headers and templates.
  set(products infgmres infgmres_core formats infgmres_cli)
  list(APPEND suites concurrency_tests)
  foreach(target IN LISTS products suites)
    target_precompile_headers(${target} PRIVATE <algorithm> <complex> <filesystem> <functional>
      <map> <memory> <numeric> <optional> <span> <string> <thread> <vector>)
  endforeach()
  foreach(target IN LISTS products ITEMS matrix_market)
    set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
    get_target_property(sources ${target} SOURCES)
    # Kernels stay apart, so that they are compiled as users compile them.
    list(FILTER sources EXCLUDE REGEX "/src/(linalg|inner/direct/ldlt|inner/iterative)/")
    foreach(source IN LISTS sources)
      cmake_path(GET source PARENT_PATH folder)
      cmake_path(GET folder FILENAME group)
      set_source_files_properties(${source} TARGET_DIRECTORY ${target} PROPERTIES UNITY_GROUP ${group})
    endforeach()
  endforeach()
  foreach(target IN LISTS suites)
    target_precompile_headers(${target} PRIVATE <gtest/gtest.h>)
    target_compile_options(${target} PRIVATE -O0)
  endforeach()
  # Extended precision takes most of the time of the random problems.
  set_source_files_properties(faults/exact_solution.cpp TARGET_DIRECTORY fault_tests
    PROPERTIES COMPILE_OPTIONS -O2 SKIP_PRECOMPILE_HEADERS ON)
endif()
