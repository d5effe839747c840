add_executable(cli_tests command_test.cpp matrix_market_test.cpp)
target_link_libraries(cli_tests PRIVATE matrix_market GTest::gtest_main)
target_compile_definitions(cli_tests PRIVATE
  COMMAND_PATH="$<TARGET_FILE:infgmres_cli>" PROJECT_VERSION="${PROJECT_VERSION}"
  OPTIONS_PAGE="${PROJECT_SOURCE_DIR}/docs/options.md")
add_dependencies(cli_tests infgmres_cli)
gtest_discover_tests(cli_tests DISCOVERY_MODE PRE_TEST PROPERTIES LABELS core)
