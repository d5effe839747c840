find_package(ZLIB REQUIRED)
file(GLOB cli_test_sources CONFIGURE_DEPENDS *.cpp)
add_executable(cli_tests ${cli_test_sources})
target_link_libraries(cli_tests PRIVATE formats ZLIB::ZLIB GTest::gtest_main)
target_compile_definitions(cli_tests PRIVATE
  $<TARGET_PROPERTY:infgmres_cli,INTERFACE_COMPILE_DEFINITIONS>
  COMMAND_PATH="$<TARGET_FILE:infgmres_cli>" PROJECT_VERSION="${PROJECT_VERSION}"
  OPTIONS_PAGE="${PROJECT_SOURCE_DIR}/docs/options.md" SAMPLES="${CMAKE_CURRENT_SOURCE_DIR}/samples")
add_dependencies(cli_tests infgmres_cli)
gtest_discover_tests(cli_tests DISCOVERY_MODE PRE_TEST PROPERTIES LABELS core)

# scikit-rf comes with the packages of the gallery.
if(INFGMRES_PYTHON AND NOT INFGMRES_SANITIZE)
  add_test(NAME gallery.touchstone WORKING_DIRECTORY ${PROJECT_SOURCE_DIR}
    COMMAND ${INFGMRES_PYTHON} -m pytest -q -p no:cacheprovider tests/cli/test_touchstone.py)
  set_tests_properties(gallery.touchstone PROPERTIES LABELS gallery
    ENVIRONMENT INFGMRES_COMMAND=$<TARGET_FILE:infgmres_cli>)
endif()
