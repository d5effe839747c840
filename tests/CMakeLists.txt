# unit/ tests the C++ core from inside. Every other folder tests what users get.
add_subdirectory(support)
set(INFGMRES_TEST_OPTIONS "" CACHE STRING "Compiler options for the tests alone, such as -O0")
add_compile_options(${INFGMRES_TEST_OPTIONS})
foreach(suite unit api cli faults hosts portability fuzz abi install)
  if(EXISTS ${CMAKE_CURRENT_SOURCE_DIR}/${suite}/CMakeLists.txt)
    add_subdirectory(${suite})
  endif()
endforeach()
