add_executable(bench_sweep
  baseline_section.cpp child.cpp counts_section.cpp main.cpp measure.cpp printed_algorithm.cpp
  resource_sections.cpp speed_sections.cpp umfpack_each.cpp)
target_link_libraries(bench_sweep PRIVATE bench_common infgmres_core ${CMAKE_DL_LIBS})
target_compile_definitions(bench_sweep PRIVATE
  SYSTEM_LIBRARY_FOLDER="/usr/lib/${CMAKE_LIBRARY_ARCHITECTURE}")

if(INFGMRES_BUILD_TESTS)
  # Fails on a wrong answer from any method, and never on a timing.
  add_test(NAME bench.sweep COMMAND bench_sweep --scale 0.005 --repeats 1
    helmholtz bicgstab cube million counts memory threads
    baseline --baseline $<TARGET_FILE:infgmres>)
  set_tests_properties(bench.sweep PROPERTIES LABELS bench ENVIRONMENT INFGMRES_DATA=)
endif()
