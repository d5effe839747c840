# `cpack` in the build folder makes a tarball, and a .deb where dpkg is at hand.
set(CPACK_GENERATOR TGZ)
find_program(INFGMRES_DPKG_SHLIBDEPS dpkg-shlibdeps)
if(INFGMRES_DPKG_SHLIBDEPS)
  list(APPEND CPACK_GENERATOR DEB)
endif()

# One component, so that optional parts add nothing to the package's dependencies.
set(CPACK_INSTALL_CMAKE_PROJECTS ${PROJECT_BINARY_DIR} infgmres infgmres /)
set(CPACK_PACKAGE_CONTACT "infgmres maintainers")
set(CPACK_PACKAGE_VENDOR ${CPACK_PACKAGE_CONTACT})
set(CPACK_PACKAGE_DESCRIPTION
  "A library for parameterized sparse linear systems, with its C header, its
command, and the sources of its Fortran, Julia and MATLAB interfaces.")
set(CPACK_PACKAGE_FILE_NAME infgmres-${PROJECT_VERSION}-${CMAKE_SYSTEM_NAME}-${CMAKE_SYSTEM_PROCESSOR})
set(CPACK_STRIP_FILES ON)
set(CPACK_VERBATIM_VARIABLES ON)
set(CPACK_INSTALL_DEFAULT_DIRECTORY_PERMISSIONS
  OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE WORLD_READ WORLD_EXECUTE)
set(CPACK_SOURCE_GENERATOR TGZ)
set(CPACK_SOURCE_IGNORE_FILES "/\\.git/" "^${PROJECT_SOURCE_DIR}/build[^/]*/")

set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION math)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# CPack can write these itself, but then warns that the MATLAB module has no soname.
file(WRITE ${generated}/shlibs "libinfgmres ${PROJECT_VERSION_MAJOR} infgmres (>= ${PROJECT_VERSION})\n")
file(WRITE ${generated}/triggers "activate-noawait ldconfig\n")
set(CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA ${generated}/shlibs ${generated}/triggers)
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "gfortran, octave-dev, pkg-config")
include(CPack)
