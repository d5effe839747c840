find_package(Perl REQUIRED)
set(header ${PROJECT_SOURCE_DIR}/include/infgmres/infgmres.h)
set(here ${CMAKE_CURRENT_SOURCE_DIR})

add_test(NAME abi.bindings COMMAND ${PERL_EXECUTABLE} ${here}/bindings.pl ${PROJECT_SOURCE_DIR})
add_test(NAME abi.bindings_notice_drift
  COMMAND ${PERL_EXECUTABLE} ${here}/bindings.t ${PROJECT_SOURCE_DIR})
add_test(NAME abi.header_is_c99 COMMAND ${CMAKE_C_COMPILER} -std=c99 -pedantic-errors
  -Wall -Wextra -Wstrict-prototypes -Wundef -Werror -fsyntax-only -x c ${header})

# nm's options and libabigail are for ELF.
if(CMAKE_EXECUTABLE_FORMAT STREQUAL ELF)
  add_test(NAME abi.exports
    COMMAND ${PERL_EXECUTABLE} ${here}/exports.pl ${CMAKE_NM} ${header} $<TARGET_FILE:infgmres>)

  set(baseline_arguments ${header} $<TARGET_FILE:infgmres> ${here}/baseline)
  add_test(NAME abi.baseline
    COMMAND ${PERL_EXECUTABLE} ${here}/baseline.pl check ${baseline_arguments})
  add_test(NAME abi.baseline_notices_breaks
    COMMAND ${PERL_EXECUTABLE} ${here}/baseline.t ${CMAKE_CXX_COMPILER})
  add_custom_target(renew_abi_baseline
    COMMAND ${PERL_EXECUTABLE} ${here}/baseline.pl renew ${baseline_arguments} VERBATIM)
endif()

get_property(tests DIRECTORY PROPERTY TESTS)
set_tests_properties(${tests} PROPERTIES LABELS abi)
