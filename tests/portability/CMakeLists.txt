if(CMAKE_SYSTEM_NAME STREQUAL Linux AND CMAKE_SYSTEM_PROCESSOR STREQUAL x86_64
    AND CMAKE_BUILD_TYPE STREQUAL Release AND NOT INFGMRES_SANITIZE)
  add_test(NAME kernels.are_inlined
    COMMAND bash ${CMAKE_CURRENT_SOURCE_DIR}/kernels.sh $<TARGET_FILE:infgmres>)
  set_tests_properties(kernels.are_inlined PROPERTIES LABELS core)
endif()
