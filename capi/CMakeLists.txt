file(GLOB capi_sources CONFIGURE_DEPENDS *.cpp)
add_library(infgmres SHARED ${capi_sources})
add_library(infgmres::infgmres ALIAS infgmres)
target_include_directories(infgmres PUBLIC
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_compile_definitions(infgmres PRIVATE INFGMRES_VERSION_TEXT="${PROJECT_VERSION}")
# The ABI check reads the types of the entry points from their debug information.
target_compile_options(infgmres PRIVATE -g)
target_link_libraries(infgmres PRIVATE infgmres_core)
set_target_properties(infgmres PROPERTIES
  VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}
  CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON)
if(NOT APPLE)
  # Hidden visibility alone still exports the standard library's template instances.
  target_link_options(infgmres PRIVATE LINKER:--version-script=${PROJECT_SOURCE_DIR}/cmake/exports.map)
endif()

foreach(client examples cli fortran julia matlab petsc python)
  if(EXISTS ${CMAKE_CURRENT_SOURCE_DIR}/${client}/CMakeLists.txt)
    add_subdirectory(${client})
  endif()
endforeach()
