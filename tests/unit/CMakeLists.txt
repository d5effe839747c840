file(GLOB unit_sources CONFIGURE_DEPENDS *.cpp)
add_executable(unit_tests ${unit_sources})
target_link_libraries(unit_tests PRIVATE infgmres_core helmholtz_fem test_support GTest::gtest_main
  ${INFGMRES_CHOLMOD_LIBRARY})
gtest_discover_tests(unit_tests DISCOVERY_MODE PRE_TEST PROPERTIES LABELS core)
set_source_files_properties(functions_test.cpp PROPERTIES
  COMPILE_DEFINITIONS FUNCTION_VALUES="${CMAKE_CURRENT_SOURCE_DIR}/reference/functions.txt")
target_compile_definitions(unit_tests PRIVATE SAVED_SOLUTIONS="${PROJECT_SOURCE_DIR}/tests/api/saved")
