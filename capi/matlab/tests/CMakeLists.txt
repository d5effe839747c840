cmake_path(GET CMAKE_CURRENT_SOURCE_DIR PARENT_PATH home)

if(CMAKE_SYSTEM_NAME STREQUAL Linux)
  # It stands next to infgmres_isolated.so, as the gateway does.
  add_executable(hostile_host hostile_host.cpp hostile_allocator.cpp ../gateway/library.cpp)
  target_include_directories(hostile_host PRIVATE ../gateway ${PROJECT_SOURCE_DIR}/include)
  target_link_libraries(hostile_host PRIVATE ${CMAKE_DL_LIBS})
  set_target_properties(hostile_host PROPERTIES
    ENABLE_EXPORTS ON RUNTIME_OUTPUT_DIRECTORY $<TARGET_FILE_DIR:infgmres_isolated>)
  add_dependencies(hostile_host infgmres_isolated infgmres)
  add_test(NAME hostile_host.gateway_loader_solves COMMAND hostile_host)
  add_test(NAME hostile_host.plain_dlopen_is_captured COMMAND hostile_host plain)
  set_tests_properties(hostile_host.gateway_loader_solves hostile_host.plain_dlopen_is_captured
    PROPERTIES LABELS host)
endif()

find_program(INFGMRES_OCTAVE NAMES octave-cli octave)
find_program(INFGMRES_MKOCTFILE mkoctfile)
if(NOT INFGMRES_OCTAVE OR NOT INFGMRES_MKOCTFILE)
  add_test(NAME octave.absent COMMAND ${CMAKE_COMMAND} -E echo "Skipped: needs octave and mkoctfile")
  set_tests_properties(octave.absent PROPERTIES LABELS octave SKIP_REGULAR_EXPRESSION Skipped)
  return()
endif()

function(add_octave_test name code)
  add_test(NAME octave.${name} COMMAND ${INFGMRES_OCTAVE} --norc --no-history --quiet
    --path ${home} --path ${CMAKE_CURRENT_SOURCE_DIR} --eval "${code}")
  set_tests_properties(octave.${name} PROPERTIES LABELS octave TIMEOUT 600 ${ARGN})
endfunction()

add_octave_test(lint "lint_sources('${home}')")

execute_process(COMMAND ${INFGMRES_MKOCTFILE} -p OCTINCLUDEDIR
  OUTPUT_VARIABLE octave_include OUTPUT_STRIP_TRAILING_WHITESPACE COMMAND_ERROR_IS_FATAL ANY)
file(GLOB gateway_sources CONFIGURE_DEPENDS ${home}/gateway/*.cpp)

# The tests compile the gateway as users do, by infgmres.build. These two add the project's warnings
# and the entries in compile_commands.json.
add_library(gateway_split OBJECT ${gateway_sources})
add_library(gateway_interleaved OBJECT ../gateway/arrays.cpp)
target_compile_definitions(gateway_interleaved PRIVATE MX_HAS_INTERLEAVED_COMPLEX=1)

foreach(storage split interleaved)
  target_include_directories(gateway_${storage} PRIVATE ${PROJECT_SOURCE_DIR}/include)
  target_include_directories(gateway_${storage} SYSTEM PRIVATE ${octave_include})
  target_compile_options(gateway_${storage} PRIVATE -O0)
  set_target_properties(gateway_${storage} PROPERTIES CXX_STANDARD 17)

  set(output ${CMAKE_CURRENT_BINARY_DIR}/${storage})
  add_octave_test(${storage}.build
    "test_build('${output}', '${storage}', '$<TARGET_FILE:infgmres_isolated>')"
    FIXTURES_SETUP gateway_${storage} ENVIRONMENT CXXFLAGS=-O0)
  foreach(suite solving callbacks errors lifetime keeping formulas black_box outputs modes)
    add_octave_test(${storage}.${suite} "addpath('${output}'), test_${suite}"
      FIXTURES_REQUIRED gateway_${storage})
  endforeach()
  add_octave_test(${storage}.interrupt "addpath('${output}'), test_interrupt"
    FIXTURES_REQUIRED gateway_${storage} PASS_REGULAR_EXPRESSION "Resumed after")
  add_octave_test(${storage}.example
    "addpath('${output}'), source('${home}/examples/damped_string.m')"
    FIXTURES_REQUIRED gateway_${storage})
endforeach()
