add_library(banded_problems STATIC banded.cpp)
target_link_libraries(banded_problems PUBLIC test_support GTest::gtest_main infgmres_blas)

add_executable(fault_tests claims.cpp exact_solution.cpp failure_test.cpp hard_problems_test.cpp
  physical_case.cpp property_test.cpp random_case.cpp refusal_test.cpp)
target_link_libraries(fault_tests PRIVATE banded_problems)
gtest_discover_tests(fault_tests DISCOVERY_MODE PRE_TEST PROPERTIES LABELS core)

# On its own, since it replaces operator new, which hides mismatched deletes from the sanitizer.
add_executable(memory_tests heap.cpp memory_test.cpp)
target_link_libraries(memory_tests PRIVATE banded_problems infgmres_suitesparse)
gtest_discover_tests(memory_tests DISCOVERY_MODE PRE_TEST PROPERTIES LABELS core)

add_executable(concurrency_tests concurrency_test.cpp)
target_link_libraries(concurrency_tests PRIVATE banded_problems Threads::Threads ${CMAKE_DL_LIBS})
gtest_discover_tests(concurrency_tests DISCOVERY_MODE PRE_TEST PROPERTIES LABELS concurrency)
