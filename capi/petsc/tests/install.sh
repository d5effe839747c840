#!/usr/bin/env bash
# install.sh BUILD NAME LAUNCHER...: installs the core and then the component petsc in a temporary
# folder, and builds and runs the example against them with pkg-config and with CMake.
set -euo pipefail
build=$1 name=$2
shift 2
example=$(cd "$(dirname "$0")/.." && pwd)/example.c
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

cmake --install "$build" --prefix prefix --component infgmres >/dev/null
if find prefix -name '*petsc*' ! -path 'prefix/share/doc/*' | grep .; then
  echo "the core's component holds files of the PETSc interface"
  exit 1
fi
cmake --install "$build" --prefix prefix --component petsc >/dev/null

pc_folder=$(dirname "$(find "$work/prefix" -name "infgmres_$name.pc")")
read -ra flags <<<"$(PKG_CONFIG_PATH=$pc_folder pkg-config --cflags --libs "infgmres_$name")"
"${CC:-cc}" "$example" "${flags[@]}" -Wl,-rpath,"$pc_folder/.." -o by_pkg_config

cat >CMakeLists.txt <<END
cmake_minimum_required(VERSION 3.22)
project(consumer C)
find_package(infgmres REQUIRED COMPONENTS $name)
add_executable(by_cmake "$example")
target_link_libraries(by_cmake PRIVATE infgmres::$name)
END
cmake -S . -B consumer -DCMAKE_PREFIX_PATH="$work/prefix" >/dev/null
cmake --build consumer

for program in ./by_pkg_config consumer/by_cmake; do
  "$@" "$program" | grep 'mu = 1: max |x| = 0.139'
done
