# Linux with an old C library, with the compiler of conda-forge that is on the PATH.
set(CMAKE_C_COMPILER x86_64-conda-linux-gnu-gcc)
set(CMAKE_CXX_COMPILER x86_64-conda-linux-gnu-g++)
include(${CMAKE_CURRENT_LIST_DIR}/only_the_target.cmake)

# The C++ runtime of such a system is too old as well.
foreach(kind SHARED MODULE)
  set(CMAKE_${kind}_LINKER_FLAGS_INIT "-static-libstdc++ -static-libgcc")
endforeach()
