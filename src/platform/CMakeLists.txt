# All that differs between operating systems and standard libraries, for the core and the command.
add_library(infgmres_platform STATIC
  complex_functions.cpp files.cpp numbers.cpp process.cpp processors.cpp)
target_include_directories(infgmres_platform PUBLIC ..)
target_link_libraries(infgmres_platform PRIVATE Threads::Threads ${CMAKE_DL_LIBS})
set_target_properties(infgmres_platform PROPERTIES
  CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON)
