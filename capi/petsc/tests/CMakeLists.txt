set(launch ${CMAKE_CURRENT_SOURCE_DIR}/launch_locally ${MPIEXEC_EXECUTABLE} ${MPIEXEC_NUMPROC_FLAG})

function(add_petsc_test name)
  add_test(NAME ${name} COMMAND ${ARGN})
  set_tests_properties(${name} PROPERTIES LABELS petsc TIMEOUT 600 RESOURCE_LOCK mpi_ranks)
endfunction()

set(INFGMRES_PETSC_PYTHON "" CACHE FILEPATH
  "For the tests: a Python with pytest, petsc4py for each PETSc, and FEniCSx for the real one")

# Runs test_PART.py on two ranks. Debian's petsc4py and FEniCSx follow PETSC_DIR.
function(add_petsc_python_test name part)
  if(NOT INFGMRES_PETSC_PYTHON OR INFGMRES_SANITIZE)
    add_petsc_test(${name}.${part} ${CMAKE_COMMAND} -E echo "Skipped: needs INFGMRES_PETSC_PYTHON")
    set_tests_properties(${name}.${part} PROPERTIES SKIP_REGULAR_EXPRESSION Skipped)
    return()
  endif()
  add_petsc_test(${name}.${part} ${launch} 2 ${INFGMRES_PETSC_PYTHON} -B -m pytest -q
    -p no:cacheprovider -W ignore::DeprecationWarning ${CMAKE_CURRENT_SOURCE_DIR}/test_${part}.py)
  set_property(TEST ${name}.${part} PROPERTY ENVIRONMENT
    PETSC_DIR=${${name}_prefix} PYTHONPATH=${PROJECT_SOURCE_DIR}/capi/python MPLBACKEND=agg
    INFGMRES_LIBRARY=$<TARGET_FILE:infgmres>)
endfunction()

add_executable(plain_mpi_test plain_mpi_test.c)
target_link_libraries(plain_mpi_test PRIVATE infgmres MPI::MPI_C m)
foreach(ranks 1 2 4)
  add_petsc_test(mpi.ranks${ranks} ${launch} ${ranks} $<TARGET_FILE:plain_mpi_test>)
endforeach()

foreach(name IN LISTS petsc_names)
  add_executable(${name}_test main.cpp solve_test.cpp accuracy_test.cpp damping_test.cpp
    failure_test.cpp files_test.cpp)
  target_link_libraries(${name}_test PRIVATE infgmres_${name} helmholtz_fem GTest::gtest)
  target_compile_options(${name}_test PRIVATE -O1) # quicker to compile
  foreach(ranks 1 2 4)
    add_petsc_test(${name}.ranks${ranks} ${launch} ${ranks} $<TARGET_FILE:${name}_test>
      --gtest_brief=1)
  endforeach()

  # max x = (1 / cos(mu / 2) - 1) / mu^2 in the limit of a fine grid
  add_petsc_test(${name}.example ${launch} 2 $<TARGET_FILE:example_${name}>)
  set_tests_properties(${name}.example PROPERTIES
    PASS_REGULAR_EXPRESSION "= 0\\.139\n.*= 0\\.213\n.*= 1\\.460\n")

  add_petsc_python_test(${name} python)
  if(name STREQUAL petsc)
    add_petsc_python_test(${name} fenicsx)
  endif()

  if(CMAKE_SYSTEM_NAME STREQUAL Linux)
    add_petsc_test(${name}.linkage bash ${CMAKE_CURRENT_SOURCE_DIR}/linkage.sh
      $<TARGET_FILE:infgmres> $<TARGET_FILE:infgmres_${name}>)
  endif()
  if(install_adapters AND NOT INFGMRES_SANITIZE)
    add_petsc_test(${name}.install bash ${CMAKE_CURRENT_SOURCE_DIR}/install.sh
      ${PROJECT_BINARY_DIR} ${name} ${launch} 2)
    # Each install writes a manifest into the build folder.
    set_property(TEST ${name}.install APPEND PROPERTY RESOURCE_LOCK cpack)
  endif()
endforeach()

# Everything that the label petsc needs.
add_custom_target(petsc_tests)
add_dependencies(petsc_tests plain_mpi_test)
foreach(name IN LISTS petsc_names)
  add_dependencies(petsc_tests ${name}_test example_${name})
endforeach()
foreach(installed infgmres_cli infgmres_isolated)
  if(TARGET ${installed})
    add_dependencies(petsc_tests ${installed})
  endif()
endforeach()
