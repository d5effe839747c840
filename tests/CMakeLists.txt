# unit/ tests the C++ core from inside. Every other folder tests what users get.
foreach(suite support unit api cli faults hosts portability fuzz abi install)
  if(EXISTS ${CMAKE_CURRENT_SOURCE_DIR}/${suite}/CMakeLists.txt)
    add_subdirectory(${suite})
  endif()
endforeach()
