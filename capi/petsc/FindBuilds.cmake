# Finds MPI and up to two PETSc builds. petsc_names gets "petsc" for a real one and "petsc_complex"
# for a complex one, each with NAME_prefix, NAME_includes and NAME_libraries. Where something is
# missing, petsc_obstacle says what.
set(petsc_names "")
set(petsc_obstacle "")

find_package(PkgConfig QUIET)
if(NOT PKG_CONFIG_FOUND)
  set(petsc_obstacle "pkg-config was not found")
  return()
endif()

set(modules PETSc)
if(INFGMRES_PETSC_DIRS)
  list(TRANSFORM INFGMRES_PETSC_DIRS APPEND /lib/pkgconfig/PETSc.pc OUTPUT_VARIABLE modules)
endif()
foreach(module IN LISTS modules)
  # pkg_check_modules caches its answer under this name.
  string(MAKE_C_IDENTIFIER "INFGMRES_${module}" found)
  pkg_check_modules(${found} QUIET "${module}>=3.18")
  if(NOT ${found}_FOUND)
    set(petsc_obstacle "pkg-config does not find ${module} in version 3.18 or later")
    return()
  endif()
  pkg_get_variable(include_dir ${module} includedir)
  file(STRINGS ${include_dir}/petscconf.h traits
    REGEX "^#define PETSC_(USE_COMPLEX|USE_REAL_DOUBLE|HAVE_MPIUNI) ")
  set(name petsc)
  if(traits MATCHES USE_COMPLEX)
    set(name petsc_complex)
  endif()
  if(NOT traits MATCHES REAL_DOUBLE OR traits MATCHES MPIUNI)
    set(petsc_obstacle "${module} is not a build in double precision with MPI")
    return()
  elseif(name IN_LIST petsc_names)
    set(petsc_obstacle "INFGMRES_PETSC_DIRS names two builds with the same scalar type")
    return()
  endif()
  list(APPEND petsc_names ${name})
  pkg_get_variable(${name}_prefix ${module} prefix)
  set(${name}_includes ${${found}_INCLUDE_DIRS})
  set(${name}_libraries ${${found}_LINK_LIBRARIES})

  # PETSc works only with the MPI that it was built with.
  pkg_get_variable(compiler ${module} ccompiler)
  if(compiler MATCHES "mpi[^/]*$")
    find_program(MPI_C_COMPILER ${compiler})
  endif()
endforeach()

find_package(MPI QUIET COMPONENTS C)
if(NOT MPI_C_FOUND)
  set(petsc_obstacle "MPI was not found")
endif()
