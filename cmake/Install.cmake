# Everything here belongs to the install component "infgmres", which is all that CPack packs.
option(INFGMRES_INSTALL "Generate the install rules" ${PROJECT_IS_TOP_LEVEL})
if(NOT INFGMRES_INSTALL)
  return()
endif()

include(CMakePackageConfigHelpers)
set(CMAKE_INSTALL_DEFAULT_COMPONENT_NAME infgmres)
set(generated ${PROJECT_BINARY_DIR}/install)
set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/infgmres)
set(share_dir ${CMAKE_INSTALL_DATADIR}/infgmres)

# Installed files find each other by relative paths, so that the tree can be moved.
set(full_libdir ${CMAKE_INSTALL_FULL_LIBDIR})
set(full_includedir ${CMAKE_INSTALL_FULL_INCLUDEDIR})
file(RELATIVE_PATH bin_to_lib ${CMAKE_INSTALL_FULL_BINDIR} ${full_libdir})
file(RELATIVE_PATH lib_to_include ${full_libdir} ${full_includedir})
file(RELATIVE_PATH matlab_to_lib ${CMAKE_INSTALL_FULL_DATADIR}/infgmres/matlab ${full_libdir})
file(RELATIVE_PATH matlab_to_include ${CMAKE_INSTALL_FULL_DATADIR}/infgmres/matlab ${full_includedir})

# ---- The library and the command ----

set_target_properties(infgmres PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
install(TARGETS infgmres EXPORT infgmres_targets)
if(INFGMRES_BLAS_DLL)
  install(FILES ${INFGMRES_BLAS_DLL} TYPE BIN)
endif()
install(DIRECTORY include/infgmres TYPE INCLUDE)
if(TARGET infgmres_cli)
  set_property(TARGET infgmres_cli APPEND PROPERTY
    INSTALL_RPATH $<IF:$<PLATFORM_ID:Darwin>,@loader_path,$ORIGIN>/${bin_to_lib})
  install(TARGETS infgmres_cli)
endif()

# ---- find_package and pkg-config ----

install(EXPORT infgmres_targets NAMESPACE infgmres:: FILE infgmresTargets.cmake
  DESTINATION ${package_dir})
configure_package_config_file(cmake/infgmresConfig.cmake.in ${generated}/infgmresConfig.cmake
  INSTALL_DESTINATION ${package_dir} PATH_VARS share_dir)
write_basic_package_version_file(${generated}/infgmresConfigVersion.cmake
  COMPATIBILITY SameMajorVersion)
install(FILES ${generated}/infgmresConfig.cmake ${generated}/infgmresConfigVersion.cmake
  DESTINATION ${package_dir})
file(RELATIVE_PATH lib_to_share ${full_libdir} ${CMAKE_INSTALL_FULL_DATADIR}/infgmres)
configure_file(cmake/infgmres.pc.in ${generated}/infgmres.pc @ONLY)
install(FILES ${generated}/infgmres.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

# ---- The other languages, as source, and the docs ----

install(DIRECTORY capi/fortran/src/ DESTINATION ${share_dir}/fortran)
install(DIRECTORY capi/julia/InfGMRES.jl DESTINATION ${share_dir}/julia
  PATTERN Manifest.toml EXCLUDE PATTERN .gitignore EXCLUDE)
if(TARGET infgmres_isolated)
  set_target_properties(infgmres_isolated PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
  install(TARGETS infgmres_isolated LIBRARY DESTINATION ${CMAKE_INSTALL_LIBDIR}/infgmres)
  install(DIRECTORY capi/matlab/+infgmres capi/matlab/gateway DESTINATION ${share_dir}/matlab
    PATTERN locations.m EXCLUDE)
  install(DIRECTORY capi/matlab/examples DESTINATION ${share_dir}/matlab)
  configure_file(cmake/locations.m.in ${generated}/locations.m @ONLY)
  install(FILES ${generated}/locations.m DESTINATION ${share_dir}/matlab/+infgmres/+internal)
endif()
install(DIRECTORY docs TYPE DOC)
install(FILES README.md TYPE DOC)
# The files of the checkout that the manual links to go along, so that the links still work.
file(GLOB pages CONFIGURE_DEPENDS docs/*.md)
foreach(page IN LISTS pages ITEMS ${PROJECT_SOURCE_DIR}/README.md)
  file(READ ${page} text)
  string(REGEX REPLACE "[][]" "|" text "${text}") # brackets would spoil a list
  string(REGEX MATCHALL "\\|\\([A-Za-z0-9_./-]+" links "${text}")
  cmake_path(GET page PARENT_PATH folder)
  foreach(link IN LISTS links)
    string(SUBSTRING ${link} 2 -1 link)
    cmake_path(ABSOLUTE_PATH link BASE_DIRECTORY ${folder} NORMALIZE)
    file(RELATIVE_PATH place ${PROJECT_SOURCE_DIR} ${link})
    if(EXISTS ${link} AND NOT IS_DIRECTORY ${link} AND NOT place MATCHES "^docs/")
      cmake_path(GET place PARENT_PATH place)
      install(FILES ${link} DESTINATION ${CMAKE_INSTALL_DOCDIR}/${place})
    endif()
  endforeach()
endforeach()

if(PROJECT_IS_TOP_LEVEL)
  include(cmake/Packages.cmake)
endif()
