# Never installed: the command, the tests and the benchmarks link it.
add_library(matrix_market STATIC
  matrix_market/matrix.cpp matrix_market/reader.cpp matrix_market/text_input.cpp
  matrix_market/text_output.cpp matrix_market/writer.cpp)
target_include_directories(matrix_market PUBLIC .)
