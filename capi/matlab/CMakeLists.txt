option(INFGMRES_BUILD_MATLAB "Build the library that the MATLAB gateway loads" ${PROJECT_IS_TOP_LEVEL})
# The sanitizers refuse RTLD_DEEPBIND.
if(NOT INFGMRES_BUILD_MATLAB OR INFGMRES_SANITIZE)
  return()
endif()

# The library again, with a private C++ runtime: gateway/library.cpp says why. It also loads into a
# MATLAB whose own libstdc++ is older than the compiler's.
add_library(infgmres_isolated MODULE $<TARGET_OBJECTS:infgmres>)
target_link_libraries(infgmres_isolated PRIVATE infgmres_core)
set_target_properties(infgmres_isolated PROPERTIES PREFIX "" SUFFIX .so LINKER_LANGUAGE CXX)
if(CMAKE_SYSTEM_NAME STREQUAL Linux)
  target_sources(infgmres_isolated PRIVATE isolated/host_allocator.cpp)
  target_link_libraries(infgmres_isolated PRIVATE ${CMAKE_DL_LIBS})
  target_link_options(infgmres_isolated PRIVATE
    LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/isolated/exports.map)
  include(CheckLinkerFlag)
  check_linker_flag(CXX "-static-libstdc++;-static-libgcc" INFGMRES_HAS_STATIC_RUNTIME)
  if(INFGMRES_HAS_STATIC_RUNTIME)
    target_link_options(infgmres_isolated PRIVATE -static-libstdc++ -static-libgcc)
  else()
    message(WARNING "No static libstdc++: the MATLAB gateway will share its host's C++ runtime")
  endif()
endif()

if(INFGMRES_BUILD_TESTS)
  add_subdirectory(tests)
endif()
