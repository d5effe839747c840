file(GLOB api_sources CONFIGURE_DEPENDS *.cpp)
add_executable(api_tests ${api_sources})
target_link_libraries(api_tests PRIVATE test_support helmholtz_problem matrix_market GTest::gtest_main)
target_compile_definitions(api_tests PRIVATE SAVED_SOLUTIONS="${CMAKE_CURRENT_SOURCE_DIR}/saved")
gtest_discover_tests(api_tests DISCOVERY_MODE PRE_TEST PROPERTIES LABELS core)

# On the random problems of tests/faults.
add_executable(design_tests designs/random_designs_test.cpp ../faults/exact_solution.cpp
  ../faults/physical_case.cpp ../faults/random_case.cpp)
target_link_libraries(design_tests PRIVATE banded_problems)
gtest_discover_tests(design_tests DISCOVERY_MODE PRE_TEST PROPERTIES LABELS core)
