# The direct loop is MKL's, which exists only for x86-64.
if(NOT INFGMRES_BUILD_TESTS OR NOT INFGMRES_PYTHON OR INFGMRES_SANITIZE
   OR NOT CMAKE_SYSTEM_PROCESSOR STREQUAL x86_64 OR NOT CMAKE_SYSTEM_NAME STREQUAL Linux)
  return()
endif()

# These fail on a wrong answer, and never on a timing. No run is stopped, so all are checked.
function(add_sweeps_test section)
  add_test(NAME bench.sweeps.${section} WORKING_DIRECTORY ${PROJECT_SOURCE_DIR}
    COMMAND ${INFGMRES_PYTHON} -m bench.sweeps ${section} --fineness 0.2 --patience inf ${ARGN})
  set_tests_properties(bench.sweeps.${section} PROPERTIES LABELS bench ENVIRONMENT
    "PYTHONPATH=${PROJECT_SOURCE_DIR}/capi/python;INFGMRES_LIBRARY=$<TARGET_FILE:infgmres>")
endfunction()

add_sweeps_test(speed waveguide housing chip)
add_sweeps_test(interpolation chip)
add_sweeps_test(cliffs waveguide)
add_sweeps_test(threads chip)
add_sweeps_test(size chip)
add_sweeps_test(baseline waveguide --repeats 1 --baseline $<TARGET_FILE:infgmres>)
add_sweeps_test(write chip --folder ${CMAKE_CURRENT_BINARY_DIR})
