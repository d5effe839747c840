# The static libraries are never installed: the command, Python's module and the tests link them.
file(GLOB matrix_market_sources CONFIGURE_DEPENDS matrix_market/*.cpp)
add_library(matrix_market STATIC ${matrix_market_sources})
target_include_directories(matrix_market PUBLIC .)
target_link_libraries(matrix_market PUBLIC infgmres_platform PRIVATE Threads::Threads)

find_package(ZLIB REQUIRED)
file(GLOB formats_sources CONFIGURE_DEPENDS formats/*.cpp)
add_library(formats STATIC ${formats_sources})
target_link_libraries(formats PUBLIC matrix_market PRIVATE ZLIB::ZLIB)

file(GLOB curves_sources CONFIGURE_DEPENDS curves/*.cpp)
add_library(curves STATIC ${curves_sources})
target_link_libraries(curves PUBLIC matrix_market PRIVATE infgmres_blas)

# Python loads this when it first needs it, so libinfgmres has none of the readers' dependencies.
add_library(infgmres_files MODULE module/entry_points.cpp)
target_link_libraries(infgmres_files PRIVATE formats curves)
set_target_properties(infgmres_files PROPERTIES PREFIX lib INSTALL_RPATH_USE_LINK_PATH ON)
set_target_properties(matrix_market formats curves infgmres_files PROPERTIES
  CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON)
if(WIN32)
  # Beside the library's DLL.
  set_target_properties(infgmres_files PROPERTIES
    LIBRARY_OUTPUT_DIRECTORY "${CMAKE_RUNTIME_OUTPUT_DIRECTORY}")
  set(module_folder ${CMAKE_INSTALL_BINDIR})
else()
  set(module_folder ${CMAKE_INSTALL_LIBDIR})
endif()
if(NOT APPLE AND NOT WIN32)
  target_link_options(infgmres_files PRIVATE
    LINKER:--version-script=${PROJECT_SOURCE_DIR}/cmake/exports.map)
endif()
# The option is declared later, with this default.
if(INFGMRES_INSTALL OR (PROJECT_IS_TOP_LEVEL AND NOT DEFINED INFGMRES_INSTALL))
  install(TARGETS infgmres_files LIBRARY DESTINATION ${module_folder} COMPONENT infgmres)
endif()

file(GLOB command_sources CONFIGURE_DEPENDS *.cpp reports/*.cpp)
add_executable(infgmres_cli ${command_sources})
target_link_libraries(infgmres_cli PRIVATE infgmres formats curves infgmres_blas)
add_dependencies(infgmres_cli infgmres_files) # so that whoever built the command can install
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
    message(STATUS "lib${library} was not found, so infgmres will not ${purpose}")
  endif()
endfunction()

use_if_found(formats MATIO matio matio.h "read MAT files")
use_if_found(formats LIBZIP zip zip.h "read .npz files")
use_if_found(infgmres_cli CAIRO cairo cairo-svg.h "draw plots")
