if(CMAKE_SYSTEM_NAME STREQUAL Linux AND CMAKE_SYSTEM_PROCESSOR STREQUAL x86_64
    AND CMAKE_BUILD_TYPE STREQUAL Release AND NOT INFGMRES_SANITIZE)
  add_test(NAME kernels.are_inlined
    COMMAND bash ${CMAKE_CURRENT_SOURCE_DIR}/kernels.sh $<TARGET_FILE:infgmres>)
  set_tests_properties(kernels.are_inlined PROPERTIES LABELS core)
endif()

# Everything that the label core needs.
set(suites api_tests cli_tests fault_tests memory_tests unit_tests)
add_custom_target(core_tests)
add_dependencies(core_tests ${suites})

option(INFGMRES_QUICK_BUILD "Precompile headers, and optimize neither the suites nor the command" OFF)
if(INFGMRES_QUICK_BUILD)
  set(common <algorithm> <complex> <functional> <map> <memory> <string> <thread> <vector>)
  foreach(target infgmres infgmres_core formats infgmres_cli ${suites})
    target_precompile_headers(${target} PRIVATE ${common})
  endforeach()
  foreach(target IN LISTS suites)
    target_precompile_headers(${target} PRIVATE <gtest/gtest.h>)
  endforeach()
  foreach(target formats infgmres_cli ${suites})
    target_compile_options(${target} PRIVATE -O0)
  endforeach()
endif()
