# Handles that clean up, and dense problems with answers that do not come from the library.
add_library(test_support STATIC client.cpp dense.cpp model.cpp)
target_include_directories(test_support PUBLIC ..)
target_link_libraries(test_support PUBLIC infgmres::infgmres GTest::gtest PRIVATE infgmres_blas)
