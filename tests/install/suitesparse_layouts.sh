#!/usr/bin/env bash
# Configures against mock-ups of the folders that SuiteSparse's releases install. Nothing is built.
# shellcheck source=tests/install/common.sh
source "$(dirname "$0")/common.sh"

mkdir project
cat >project/CMakeLists.txt <<EOF
cmake_minimum_required(VERSION 3.22)
project(layouts C)
include("$checkout/cmake/Dependencies.cmake")
EOF

# configure MAJOR MINOR HEADER_FOLDER
configure() {
  local prefix=$scratch/$1.$2
  mkdir -p "$prefix/$3" "$prefix/lib"
  touch "$prefix/$3/umfpack.h" "$prefix"/lib/lib{umfpack,amd,camd,suitesparseconfig}.so
  printf '#define SUITESPARSE_%s_VERSION    %s\n' MAIN "$1" SUB "$2" SUBSUB 0 \
    >"$prefix/$3/SuiteSparse_config.h"
  cmake -S project -B build -U 'INFGMRES_*' -DCMAKE_PREFIX_PATH="$prefix" >log 2>&1
}

for layout in "5 4 include" "6 0 include" "7 8 include/suitesparse"; do
  read -r major minor headers <<<"$layout"
  configure "$major" "$minor" "$headers" || fail "$(cat log)"
  grep -F "SuiteSparse $major.$minor.0: $scratch/$major.$minor/lib/libumfpack.so" log ||
    fail "$(cat log)"
done
if configure 4 5 include || ! grep -q 'SuiteSparse 5 or later' log; then
  fail "SuiteSparse 4 was not refused"
fi
