#!/usr/bin/env bash
# Builds the library inside a user's project: by FetchContent, and then by add_subdirectory.
# shellcheck source=tests/install/common.sh
source "$(dirname "$0")/common.sh"
need git

snapshot upstream
copy_consumer
for from in git subdirectory; do
  cmake -S consumer -B build -DINFGMRES_QUICK_BUILD=ON -DFROM=$from -DURL="file://$scratch/upstream"
  cmake --build build --parallel "${CMAKE_BUILD_PARALLEL_LEVEL:-2}"
  run_against build build/quickstart
  rm build/quickstart
done

grep -qx 'CMAKE_BUILD_TYPE:STRING=' build/CMakeCache.txt || fail "infgmres set the user's build type"
[[ ! -e build/CPackConfig.cmake ]] || fail "infgmres took over the user's CPack"
cmake --install build --prefix installed
[[ ! -e installed ]] || fail "infgmres added to the user's installation"
