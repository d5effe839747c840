set(default OFF)
if(PROJECT_IS_TOP_LEVEL)
  set(default AUTO)
endif()
set(INFGMRES_BUILD_PETSC ${default} CACHE STRING "Build the PETSc interface: ON, OFF or AUTO")
set(INFGMRES_PETSC_DIRS "" CACHE STRING
  "Prefixes of a real PETSc, a complex one, or both; empty for the one that pkg-config finds")
if(NOT INFGMRES_BUILD_PETSC)
  return()
endif()

include(${CMAKE_CURRENT_SOURCE_DIR}/FindBuilds.cmake)
if(petsc_obstacle)
  if(NOT INFGMRES_BUILD_PETSC STREQUAL AUTO OR INFGMRES_PETSC_DIRS)
    message(FATAL_ERROR "The PETSc interface cannot be built: ${petsc_obstacle}.")
  endif()
  message(STATUS "Leaving out the PETSc interface: ${petsc_obstacle}")
  return()
endif()

# The option INFGMRES_INSTALL is declared after this folder is read.
set(install_adapters ${PROJECT_IS_TOP_LEVEL})
if(DEFINED INFGMRES_INSTALL)
  set(install_adapters ${INFGMRES_INSTALL})
endif()

# The install component "petsc", which the packages of the core leave out.
function(install_adapter name)
  set_target_properties(infgmres_${name} PROPERTIES EXPORT_NAME ${name}
    INSTALL_RPATH $<IF:$<PLATFORM_ID:Darwin>,@loader_path,$ORIGIN> INSTALL_RPATH_USE_LINK_PATH ON)
  install(TARGETS infgmres_${name} EXPORT infgmres_${name} COMPONENT petsc)
  install(DIRECTORY include/infgmres TYPE INCLUDE COMPONENT petsc)
  install(EXPORT infgmres_${name} NAMESPACE infgmres:: FILE infgmres-${name}.cmake
    DESTINATION ${CMAKE_INSTALL_LIBDIR}/cmake/infgmres COMPONENT petsc)
  list(JOIN includes " -I" pc_includes)
  string(PREPEND pc_includes -I)
  list(JOIN libraries " " pc_libraries)
  configure_file(infgmres_petsc.pc.in infgmres_${name}.pc @ONLY)
  install(FILES ${CMAKE_CURRENT_BINARY_DIR}/infgmres_${name}.pc
    DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig COMPONENT petsc)
endfunction()

foreach(name IN LISTS petsc_names)
  message(STATUS "Building libinfgmres_${name} with ${${name}_libraries}")
  set(includes ${${name}_includes} ${MPI_C_INCLUDE_DIRS})
  set(libraries ${${name}_libraries} ${MPI_C_LIBRARIES})
  add_library(infgmres_${name} SHARED assembled_sum.cpp definitions.cpp entry_points.cpp failure.cpp
    files.cpp inner_ksp.cpp ranks.cpp real_form.cpp row_signs.cpp shell_sum.cpp sweep.cpp term.cpp)
  add_library(infgmres::${name} ALIAS infgmres_${name})
  target_include_directories(infgmres_${name} PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>)
  target_include_directories(infgmres_${name} SYSTEM PUBLIC ${includes})
  target_link_libraries(infgmres_${name} PUBLIC infgmres ${libraries})
  set_target_properties(infgmres_${name} PROPERTIES
    VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}
    CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON)
  if(NOT APPLE)
    target_link_options(infgmres_${name} PRIVATE
      LINKER:--version-script=${PROJECT_SOURCE_DIR}/cmake/exports.map)
  endif()
  if(install_adapters)
    install_adapter(${name})
  endif()

  if(INFGMRES_BUILD_EXAMPLES OR INFGMRES_BUILD_TESTS)
    add_executable(example_${name} example.c)
    target_link_libraries(example_${name} PRIVATE infgmres_${name})
  endif()
endforeach()

if(INFGMRES_BUILD_TESTS)
  add_subdirectory(tests)
endif()
