# pip builds the library by this project's CMake, and puts it beside the package's sources.
if(SKBUILD AND PROJECT_IS_TOP_LEVEL)
  set_target_properties(infgmres PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
  # A wheel cannot hold the links that a versioned name needs.
  set_property(TARGET infgmres PROPERTY VERSION)
  set_property(TARGET infgmres PROPERTY SOVERSION)
  install(TARGETS infgmres infgmres_files DESTINATION infgmres COMPONENT python)
endif()

set(INFGMRES_PYTHON "" CACHE FILEPATH "For the tests: a Python that has .ci/requirements.txt")
if(NOT INFGMRES_BUILD_TESTS OR INFGMRES_SANITIZE)
  return()
elseif(NOT INFGMRES_PYTHON)
  add_test(NAME python.absent COMMAND ${CMAKE_COMMAND} -E echo "Skipped: needs INFGMRES_PYTHON")
  set_tests_properties(python.absent PROPERTIES LABELS python SKIP_REGULAR_EXPRESSION Skipped)
  return()
endif()

function(add_python_test label name)
  add_test(NAME ${label}.${name} WORKING_DIRECTORY ${PROJECT_SOURCE_DIR}
    COMMAND ${INFGMRES_PYTHON} -m pytest -q -p no:cacheprovider ${ARGN})
  set_tests_properties(${label}.${name} PROPERTIES LABELS ${label} ENVIRONMENT
    "PYTHONPATH=${CMAKE_CURRENT_SOURCE_DIR};INFGMRES_LIBRARY=$<TARGET_FILE:infgmres>;MPLBACKEND=agg")
endfunction()

add_python_test(python package capi/python/tests)
add_python_test(julia syntax capi/julia/test_syntax.py)
add_python_test(gallery examples tests/examples)
set_property(TEST gallery.examples APPEND PROPERTY
  ENVIRONMENT INFGMRES_COMMAND=$<TARGET_FILE:infgmres_cli>)
