# shellcheck shell=bash
# The part of ./bootstrap that builds for other systems. prepare_SYSTEM installs what one needs, and
# sets `system_options` for CMake.

prepare_windows() {
  install cmake ninja-build g++-mingw-w64-x86-64-posix libz-mingw-w64-dev wine wine64 python3 python3-venv
  python_packages .ci/wheels.txt
  local blas=$PWD/build/openblas-windows
  [[ -d $blas ]] || pip_for_windows "$blas" 'scipy-openblas32==0.3.34.*'
  system_options=(--toolchain "$PWD/cmake/toolchains/windows.cmake" -DINFGMRES_USE_SUITESPARSE=OFF
    -DINFGMRES_SCIPY_OPENBLAS="$blas/scipy_openblas32" -DCMAKE_CROSSCOMPILING_EMULATOR=wine)
}

# The libraries are unpacked under build/, with package lists of their own, so the system needs no
# second architecture.
prepare_arm64() {
  install cmake ninja-build g++-aarch64-linux-gnu qemu-user python3
  local root=$PWD/build/debian-arm64 package
  if [[ ! -e $root/complete ]]; then
    local apt=(apt-get --quiet=2 -o APT::Architecture=arm64 -o APT::Architectures=arm64
      -o Dir::State="$root/apt" -o Dir::State::status=/dev/null -o Dir::Cache="$root/apt")
    mkdir -p "$root/apt/lists/partial"
    "${apt[@]}" update
    (cd "$root/apt" && "${apt[@]}" download libsuitesparse-dev libsuitesparseconfig5 libumfpack5 libamd2 libcamd2 \
      libcholmod3 libcolamd2 libccolamd2 libmetis5 libopenblas0-pthread libopenblas-pthread-dev libgfortran5 \
      liblapacke liblapacke-dev libtmglib3 zlib1g zlib1g-dev)
    for package in "$root"/apt/*.deb; do
      dpkg-deb --extract "$package" "$root"
    done
    # In place of the links that installing would make.
    cp -a "$root"/{lib/aarch64-linux-gnu,usr/lib/aarch64-linux-gnu/openblas-pthread}/lib* "$root/usr/lib/aarch64-linux-gnu"
    cp -a "$root"/usr/include/aarch64-linux-gnu/openblas-pthread/* "$root/usr/include"
    ln -sf libz.so.1 "$root/usr/lib/aarch64-linux-gnu/libz.so"
    touch "$root/complete"
  fi
  local libraries=$root/usr/lib/aarch64-linux-gnu
  system_options=(--toolchain "$PWD/cmake/toolchains/arm64.cmake" -DCMAKE_FIND_ROOT_PATH="$root"
    -DCMAKE_EXE_LINKER_FLAGS="-Wl,-rpath-link,$libraries"
    -DCMAKE_CROSSCOMPILING_EMULATOR="qemu-aarch64;-cpu;cortex-a72;-L;/usr/aarch64-linux-gnu;-E;LD_LIBRARY_PATH=$libraries")
}

prepare_manylinux() {
  install cmake ninja-build python3 python3-venv
  python_packages .ci/wheels.txt
  # matio's HDF5 loads libcurl, whose later builds bring a C++ runtime that is too new.
  conda_packages manylinux gxx_linux-64=13 sysroot_linux-64=2.28 suitesparse=7 'openblas=*=*pthreads*' zlib \
    libzip libmatio=1.5.28 'libcurl<8.19'
  local root=$PWD/build/conda/manylinux
  PATH=$PATH:$root/bin
  system_options=(--toolchain "$PWD/cmake/toolchains/manylinux.cmake" -DCMAKE_FIND_ROOT_PATH="$root"
    -DCMAKE_PREFIX_PATH="$root" -DCMAKE_BUILD_RPATH="$root/lib" -DCMAKE_EXE_LINKER_FLAGS="-Wl,-rpath-link,$root/lib")
}

# pip_for_windows FOLDER PACKAGE...
pip_for_windows() {
  build/venv/bin/pip install --quiet --disable-pip-version-check --no-compile --platform win_amd64 \
    --python-version 3.11 --only-binary :all: --target "$@"
}

# Wine gets a folder and a server of its own, which ends with this script.
start_wine() {
  export WINEPREFIX=$PWD/build/wine WINEDEBUG=-all WINEDLLOVERRIDES='mscoree,mshtml=' LC_ALL=C.UTF-8
  unset DISPLAY
  mkdir -p "$WINEPREFIX"
  wineserver --persistent
  trap 'wineserver --kill' EXIT
  wineboot --init >"$WINEPREFIX/boot.log" 2>&1
  wine winecfg -v win10
  # The C library of Wine 8 lacks the complex functions that LAPACK and NumPy call. Python brings Microsoft's.
  conda_packages python-windows --platform win-64 python=3.11
  cp --remove-destination build/conda/python-windows/ucrtbase.dll "$WINEPREFIX/drive_c/windows/system32"
  WINEDLLOVERRIDES+=';ucrtbase=n,b'
}

# test_on SYSTEM FLAGS [OPTION...]: builds build/SYSTEM with those flags, and runs the portable tests.
test_on() {
  install googletest
  configure "$1" "${system_options[@]}" -DINFGMRES_BUILD_TESTS=ON -DINFGMRES_PORTABLE_TESTS=ON \
    -DINFGMRES_GOOGLETEST_SOURCES=/usr/src/googletest -DINFGMRES_QUICK_BUILD=ON -DCMAKE_CXX_FLAGS_RELEASE="$2" \
    -DINFGMRES_BUILD_PETSC=OFF -DINFGMRES_BUILD_MATLAB=OFF "${@:3}"
  cmake --build "build/$1" --target portable_tests
  run_tests "$1" --label-regex portable
}

# build_release SYSTEM
build_release() {
  configure "$1-release" "${system_options[@]}" -DINFGMRES_BUILD_PETSC=OFF -DINFGMRES_BUILD_MATLAB=OFF
  cmake --build "build/$1-release" --target infgmres_cli
}

# pack_wheel FOLDER STRIP LIBRARY...: packs the Python package with those libraries into FOLDER/plain.
pack_wheel() {
  local package=$1/source/capi/python/infgmres
  rm -rf "$1"
  mkdir -p "$1/source"
  cp -r --parents pyproject.toml README.md include capi/python/infgmres "$1/source"
  find "$package" -name __pycache__ -prune -exec rm -r {} +
  cp "${@:3}" "$package"
  "$2" --strip-unneeded "$package"/libinfgmres*
  build/venv/bin/pip wheel --quiet --disable-pip-version-check --no-deps --no-build-isolation \
    --config-settings wheel.cmake=false --config-settings wheel.platlib=true --wheel-dir "$1/plain" "$1/source"
}

# windows_wheel TREE: makes the wheel in TREE/wheel, and runs the README's example from it.
windows_wheel() {
  local folder=$PWD/build/$1/wheel
  cp build/openblas-windows/*.dist-info/licenses/LICENSE.txt "build/$1/bin/scipy_openblas.txt"
  pack_wheel "$folder" x86_64-w64-mingw32-strip "build/$1"/bin/{*.dll,scipy_openblas.txt}
  build/venv/bin/wheel tags --remove --platform-tag win_amd64 "$folder"/plain/*.whl
  mv "$folder"/plain/*.whl "$folder"

  pip_for_windows "$folder/installed" "$folder"/*.whl
  PYTHONPATH=$folder/installed wine build/conda/python-windows/python.exe tests/install/try_wheel.py </dev/null 2>&1 | cat
  echo "bootstrap: made" "$folder"/*.whl
}

# manylinux_wheel TREE: the same.
manylinux_wheel() {
  local folder=$PWD/build/$1/wheel
  pack_wheel "$folder" strip "build/$1"/lib/libinfgmres{,_files}.so
  PATH=$PWD/build/venv/bin:$PATH auditwheel repair --plat manylinux_2_28_x86_64 --only-plat \
    --wheel-dir "$folder" "$folder"/plain/*.whl 2>"$folder/repair.log" || { cat "$folder/repair.log" && false; }
  tests/install/manylinux.sh "$PWD/build/venv/bin/auditwheel" "$folder"/*.whl
  echo "bootstrap: made" "$folder"/*.whl
}
