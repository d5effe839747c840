# It needs a real PETSc with hypre. `bin/bench_petsc` starts it on two ranks.
if(TARGET infgmres_petsc)
  add_executable(bench_petsc_ranks main.cpp peers.cpp ours.cpp)
  target_include_directories(bench_petsc_ranks PRIVATE ${PROJECT_SOURCE_DIR}/capi/petsc/tests)
  target_link_libraries(bench_petsc_ranks PRIVATE infgmres_petsc infgmres_core helmholtz_problem)
  file(GENERATE OUTPUT $<TARGET_FILE_DIR:bench_petsc_ranks>/bench_petsc
    CONTENT "#!/bin/sh
OMPI_MCA_mpi_yield_when_idle=\${OMPI_MCA_mpi_yield_when_idle:-0} \\
  exec '${PROJECT_SOURCE_DIR}/capi/petsc/tests/launch_locally' '${MPIEXEC_EXECUTABLE}' \\
  ${MPIEXEC_NUMPROC_FLAG} 2 '$<TARGET_FILE:bench_petsc_ranks>' \"$@\"
"
    FILE_PERMISSIONS OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE WORLD_READ WORLD_EXECUTE)
endif()

# These need MUMPS, and run on any number of ranks.
foreach(name petsc petsc_complex)
  if(TARGET infgmres_${name})
    add_executable(bench_${name}_direct direct.cpp)
    target_include_directories(bench_${name}_direct PRIVATE ${PROJECT_SOURCE_DIR}/capi/petsc/tests)
    target_link_libraries(bench_${name}_direct PRIVATE infgmres_${name} helmholtz_fem)
    if(TARGET petsc_tests)
      add_dependencies(petsc_tests bench_${name}_direct)
      add_test(NAME ${name}.direct COMMAND ${PROJECT_SOURCE_DIR}/capi/petsc/tests/launch_locally
        ${MPIEXEC_EXECUTABLE} ${MPIEXEC_NUMPROC_FLAG} 2 $<TARGET_FILE:bench_${name}_direct> -quick)
      set_tests_properties(${name}.direct PROPERTIES LABELS petsc TIMEOUT 600 RESOURCE_LOCK mpi_ranks)
    endif()
  endif()
endforeach()
