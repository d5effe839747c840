# The C++ core. It is never installed: the shared library and the unit tests link it.
find_package(ZLIB REQUIRED)
file(GLOB_RECURSE core_sources CONFIGURE_DEPENDS *.cpp)
list(FILTER core_sources EXCLUDE REGEX "/src/platform/[^/]*$")
add_subdirectory(platform)
add_library(infgmres_core STATIC ${core_sources})
target_include_directories(infgmres_core PUBLIC . ${PROJECT_SOURCE_DIR}/include)
target_link_libraries(infgmres_core PUBLIC
  infgmres_platform infgmres_blas infgmres_suitesparse Threads::Threads ZLIB::ZLIB)
set_target_properties(infgmres_core PROPERTIES
  CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON)
