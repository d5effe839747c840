if(CMAKE_SYSTEM_NAME STREQUAL Linux AND CMAKE_SYSTEM_PROCESSOR STREQUAL x86_64
    AND CMAKE_BUILD_TYPE STREQUAL Release AND NOT INFGMRES_SANITIZE AND NOT INFGMRES_PORTABLE_TESTS)
  add_test(NAME kernels.are_inlined
    COMMAND bash ${CMAKE_CURRENT_SOURCE_DIR}/kernels.sh $<TARGET_FILE:infgmres>)
  set_tests_properties(kernels.are_inlined PROPERTIES LABELS core)
endif()
if(NOT INFGMRES_PORTABLE_TESTS)
  # It is never built, but tells clang-tidy how these sources are compiled.
  file(GLOB stand_ins ${PROJECT_SOURCE_DIR}/src/inner/direct/without_suitesparse/*.cpp)
  add_library(sources_of_other_builds OBJECT EXCLUDE_FROM_ALL saved_test.cpp ${stand_ins})
  target_link_libraries(sources_of_other_builds PRIVATE infgmres_core test_support)
  target_compile_definitions(sources_of_other_builds PRIVATE SAVED_SOLUTIONS="")
  return()
endif()

# What another processor, C library or set of dependencies is most likely to break.
add_executable(portable_tests saved_test.cpp
  ../unit/direct_solver_test.cpp ../unit/functions_test.cpp ../unit/ldlt_test.cpp
  ../unit/team_test.cpp ../unit/tile_product_test.cpp ../unit/wide_arithmetic_test.cpp
  ../api/accuracy_test.cpp ../api/adjoint_test.cpp ../api/modes_test.cpp ../api/results_test.cpp)
target_link_libraries(portable_tests PRIVATE infgmres_core helmholtz_fem test_support GTest::gtest_main)
target_compile_definitions(portable_tests PRIVATE
  FUNCTION_VALUES="${PROJECT_SOURCE_DIR}/tests/unit/reference/functions.txt"
  SAVED_SOLUTIONS="${PROJECT_SOURCE_DIR}/tests/api/saved")
target_precompile_headers(portable_tests PRIVATE <complex> <functional> <random> <gtest/gtest.h>)
add_dependencies(portable_tests infgmres_cli)

# An emulated processor, or a build that is not optimized, has time for these.
set(chosen Saved.* Team.* WideSum.* SpecialFunctions.* Functions.Match* Functions.HaveTheirValues*
  Functions.OnACut* Functions.KeepReal* *TileProduct.AColumn* DirectSolver.FollowsTheWish*
  DirectSolver.PutsRows* DirectSolver.ReportsSingular* DirectSolver.WorksAtTheEnds*
  Ldlt.DividesForests* Ldu.SwapsRows* Accuracy.ADrive* Accuracy.AnOutputFarBelow*
  Adjoint.GivesTheGradient* Modes.OfSavedOutputs Derivative.* Outputs.*)
if(NOT INFGMRES_USE_SUITESPARSE)
  # Nothing else tests what stands in for it.
  list(APPEND chosen DirectSolver.* Ldu.* Accuracy.TheUnits* Accuracy.AResidualFloor* Modes.Have*)
endif()
list(JOIN chosen : chosen)
string(APPEND chosen -*AsStableAsUmfpack*) # which may not be there
# An emulator is slow to start, so there are two processes in all.
foreach(shard 0 1)
  add_test(NAME portable.half_${shard} COMMAND portable_tests --gtest_filter=${chosen})
  set_tests_properties(portable.half_${shard} PROPERTIES
    LABELS portable ENVIRONMENT "GTEST_TOTAL_SHARDS=2;GTEST_SHARD_INDEX=${shard}")
endforeach()

find_package(Python3 REQUIRED)
add_test(NAME portable.command COMMAND ${Python3_EXECUTABLE}
  ${CMAKE_CURRENT_SOURCE_DIR}/command_sweep.py ${CMAKE_CROSSCOMPILING_EMULATOR} $<TARGET_FILE:infgmres_cli>)
set_tests_properties(portable.command PROPERTIES LABELS portable)
