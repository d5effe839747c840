# The targets always compile, so that they stay linted and current. ./run links and runs them.
option(INFGMRES_BUILD_FUZZERS "Link the libFuzzer targets (needs clang)" OFF)

function(add_fuzzer name library)
  if(INFGMRES_BUILD_FUZZERS)
    add_executable(${name}_fuzzer ${name}_fuzzer.cpp)
    target_link_options(${name}_fuzzer PRIVATE -fsanitize=fuzzer)
  else()
    add_library(${name}_fuzzer OBJECT ${name}_fuzzer.cpp)
  endif()
  target_link_libraries(${name}_fuzzer PRIVATE ${library})
endfunction()

add_fuzzer(expression infgmres_core)
add_fuzzer(matrix_market matrix_market)
add_fuzzer(solution infgmres_core)
add_fuzzer(formats formats)
