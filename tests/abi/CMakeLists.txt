find_package(Python3 3.10 REQUIRED COMPONENTS Interpreter)
set(header ${PROJECT_SOURCE_DIR}/include/infgmres/infgmres.h)
set(here ${CMAKE_CURRENT_SOURCE_DIR})
set(python ${CMAKE_COMMAND} -E env PYTHONPATH=${PROJECT_SOURCE_DIR}/capi CXX=${CMAKE_CXX_COMPILER}
  ${Python3_EXECUTABLE} -B)

add_test(NAME abi.layers_are_current COMMAND ${python} ${PROJECT_SOURCE_DIR}/capi/generate.py --check)
add_test(NAME abi.layers COMMAND ${python} ${here}/test_layers.py)
add_test(NAME abi.header_is_c99 COMMAND ${CMAKE_C_COMPILER} -std=c99 -pedantic-errors
  -Wall -Wextra -Wstrict-prototypes -Wundef -Werror -fsyntax-only -x c ${header})

# nm's options and libabigail are for ELF.
if(CMAKE_EXECUTABLE_FORMAT STREQUAL ELF)
  add_test(NAME abi.exports
    COMMAND ${python} ${here}/exports.py ${CMAKE_NM} ${header} $<TARGET_FILE:infgmres>)

  set(baseline_arguments ${header} $<TARGET_FILE:infgmres> ${here}/baseline)
  add_test(NAME abi.baseline COMMAND ${python} ${here}/baseline.py check ${baseline_arguments})
  add_test(NAME abi.baseline_notices_breaks COMMAND ${python} ${here}/test_baseline.py)
  add_custom_target(renew_abi_baseline
    COMMAND ${python} ${here}/baseline.py renew ${baseline_arguments} VERBATIM)
endif()

get_property(tests DIRECTORY PROPERTY TESTS)
set_tests_properties(${tests} PROPERTIES LABELS abi)
