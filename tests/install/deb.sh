#!/usr/bin/env bash
# Solves from C and Fortran against the .deb. As root with CI=true or INFGMRES_TEST_DPKG=1, it really
# installs the package and removes it again. Otherwise it unpacks it, and leaves the system alone.
# Usage: deb.sh BUILD_FOLDER
# shellcheck source=tests/install/common.sh
source "$(dirname "$0")/common.sh"
need dpkg dpkg-shlibdeps pkg-config gfortran

cpack --config "$1/CPackConfig.cmake" -G DEB -B "$scratch"
package=$(echo "$scratch"/infgmres_*.deb)
depends=$(dpkg-deb --field "$package" Depends)
echo "Depends: $depends"
for library in libumfpack libamd libopenblas libstdc++ libc6; do
  [[ $depends == *"$library"* ]] || fail "the package does not depend on $library"
done
[[ ! $depends =~ petsc|mpi|octave|infgmres ]] || fail "the package depends on too much"
dpkg-deb --fsys-tarfile "$package" | tar -t | sed 's/^\.//' >files
if grep -i petsc files | grep -v /share/doc/; then
  fail "the package holds the PETSc component"
fi

root=$scratch/root
if [[ $EUID == 0 && (${CI:-} == true || ${INFGMRES_TEST_DPKG:-} == 1) ]]; then
  if dpkg --status infgmres &>/dev/null; then
    echo "Leaving the infgmres that is installed alone"
  else
    root=
  fi
fi
if [[ -z $root ]]; then
  trap 'dpkg --purge infgmres 2>/dev/null; rm -rf "$scratch"' EXIT
  dpkg --install "$package"
else
  dpkg --extract "$package" "$root"
  libdir=$root$(library_folder <files)
  export PKG_CONFIG_PATH=$libdir/pkgconfig LD_LIBRARY_PATH=$libdir CMAKE_PREFIX_PATH=$root/usr
fi

copy_consumer
read -ra flags < <(pkg-config --cflags --libs infgmres)
"${CC:-cc}" consumer/quickstart.c "${flags[@]}" -lm -o quickstart
run_against "$root/usr" ./quickstart

fortran=$(pkg-config --variable=fortrandir infgmres)
gfortran "$fortran/infgmres_c.f90" "$fortran/infgmres.f90" consumer/example.f90 "${flags[@]}" \
  -o example
run_against "$root/usr" ./example

cmake -S consumer -B build -DFROM=package -DFORTRAN=ON
cmake --build build
run_against "$root/usr" build/quickstart
run_against "$root/usr" build/example

[[ $("$root/usr/bin/infgmres" --version) == *"$(pkg-config --modversion infgmres)"* ]] ||
  fail "the command and pkg-config disagree on the version"

if [[ -z $root ]]; then
  dpkg --purge infgmres
  while read -r file; do
    [[ $file == */ || ! -e $file ]] || fail "removal left $file"
  done <files
fi
