# For the project's own checks. Most of a source's time goes into the standard library's headers and
# templates, so those are precompiled, and the sources of a folder are compiled as one file.
set(infgmres_common_headers <algorithm> <complex> <filesystem> <functional> <map> <memory> <numeric>
  <optional> <span> <string> <thread> <vector>)
foreach(target IN ITEMS infgmres infgmres_core formats infgmres_cli matrix_market)
  if(NOT TARGET ${target})
    continue()
  endif()
  if(NOT target STREQUAL "matrix_market")
    target_precompile_headers(${target} PRIVATE ${infgmres_common_headers})
  endif()
  set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
  get_target_property(sources ${target} SOURCES)
  # Kernels stay apart, so that they are compiled as users compile them.
  list(FILTER sources EXCLUDE REGEX "/src/(linalg|inner/direct/ldlt|inner/iterative)/")
  foreach(source IN LISTS sources)
    cmake_path(GET source PARENT_PATH folder)
    cmake_path(GET folder FILENAME group)
    set_source_files_properties(${source} TARGET_DIRECTORY ${target} PROPERTIES UNITY_GROUP ${group})
  endforeach()
endforeach()
