# Dependencies come from under CMAKE_FIND_ROOT_PATH, and never from the system that builds.
set(CMAKE_FIND_ROOT_PATH_MODE_PROGRAM NEVER)
foreach(kind LIBRARY INCLUDE PACKAGE)
  set(CMAKE_FIND_ROOT_PATH_MODE_${kind} ONLY)
endforeach()
set(CMAKE_Fortran_COMPILER NOTFOUND CACHE FILEPATH "")
