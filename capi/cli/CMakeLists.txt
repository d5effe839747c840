# Never installed: the command, the tests and the benchmarks link it.
add_library(matrix_market STATIC
  matrix_market/matrix.cpp matrix_market/reader.cpp matrix_market/text_input.cpp
  matrix_market/text_output.cpp matrix_market/writer.cpp)
target_include_directories(matrix_market PUBLIC .)

add_executable(infgmres_cli
  arguments.cpp diagnostics.cpp files.cpp help.cpp main.cpp mu_values.cpp results.cpp)
target_link_libraries(infgmres_cli PRIVATE infgmres matrix_market)
set_target_properties(infgmres_cli PROPERTIES OUTPUT_NAME infgmres)
