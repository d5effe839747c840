if(NOT INFGMRES_BUILD_TESTS)
  return()
endif()

function(infgmres_julia_test name script)
  # The PATH is searched when the test runs, so a Julia that is installed later is found.
  add_test(NAME julia.${name} COMMAND sh -c "command -v julia || exit 77; exec julia \"$@\"" julia
    --startup-file=no --optimize=0 --project=${CMAKE_CURRENT_SOURCE_DIR}/InfGMRES.jl
    ${CMAKE_CURRENT_SOURCE_DIR}/${script})
  set_tests_properties(julia.${name} PROPERTIES
    LABELS julia SKIP_RETURN_CODE 77 ENVIRONMENT INFGMRES_LIBRARY=$<TARGET_FILE:infgmres>)
endfunction()

infgmres_julia_test(package InfGMRES.jl/test/runtests.jl)
infgmres_julia_test(example example.jl)
