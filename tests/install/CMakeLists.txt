function(add_script_test label name)
  add_test(NAME ${label}.${name} COMMAND bash ${CMAKE_CURRENT_SOURCE_DIR}/${name}.sh ${ARGN})
  set_tests_properties(${label}.${name} PROPERTIES LABELS ${label} SKIP_RETURN_CODE 77 TIMEOUT 1200
    ENVIRONMENT "CC=${CMAKE_C_COMPILER};CXX=${CMAKE_CXX_COMPILER}")
endfunction()

add_script_test(docs check_docs ${PROJECT_SOURCE_DIR})
add_script_test(docs check_docs_test)

# Ordinary programs cannot link a sanitized library.
if(PROJECT_IS_TOP_LEVEL AND NOT INFGMRES_SANITIZE)
  add_script_test(install deb ${PROJECT_BINARY_DIR})
  add_script_test(install tarball ${PROJECT_BINARY_DIR})
  add_script_test(install python)
  add_script_test(install subproject)
  add_script_test(install suitesparse_layouts)
  # Each install writes a manifest into the build folder.
  set_tests_properties(install.deb install.tarball PROPERTIES RESOURCE_LOCK cpack)
endif()
