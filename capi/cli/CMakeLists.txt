# The two libraries are never installed: the command, the tests and the benchmarks link them.
file(GLOB matrix_market_sources CONFIGURE_DEPENDS matrix_market/*.cpp)
add_library(matrix_market STATIC ${matrix_market_sources})
target_include_directories(matrix_market PUBLIC .)
target_link_libraries(matrix_market PUBLIC infgmres_platform PRIVATE Threads::Threads)

find_package(ZLIB REQUIRED)
file(GLOB formats_sources CONFIGURE_DEPENDS formats/*.cpp)
add_library(formats STATIC ${formats_sources})
target_link_libraries(formats PUBLIC matrix_market PRIVATE ZLIB::ZLIB)

file(GLOB command_sources CONFIGURE_DEPENDS *.cpp reports/*.cpp)
add_executable(infgmres_cli ${command_sources})
target_link_libraries(infgmres_cli PRIVATE infgmres formats infgmres_blas)
set_target_properties(infgmres_cli PROPERTIES OUTPUT_NAME infgmres)

# Without one of these, the command builds, and says what it lacks when it is asked for that.
function(use_if_found target name library header purpose)
  find_path(INFGMRES_${name}_INCLUDE_DIR ${header} PATH_SUFFIXES ${library})
  find_library(INFGMRES_${name}_LIBRARY ${library})
  if(INFGMRES_${name}_INCLUDE_DIR AND INFGMRES_${name}_LIBRARY)
    target_include_directories(${target} SYSTEM PUBLIC ${INFGMRES_${name}_INCLUDE_DIR})
    target_link_libraries(${target} PUBLIC ${INFGMRES_${name}_LIBRARY})
    target_compile_definitions(${target} PUBLIC HAVE_${name})
  else()
    message(STATUS "lib${library} was not found, so the command will not ${purpose}")
  endif()
endfunction()

use_if_found(formats MATIO matio matio.h "read MAT files")
use_if_found(formats LIBZIP zip zip.h "read .npz files")
use_if_found(infgmres_cli CAIRO cairo cairo-svg.h "draw plots")
