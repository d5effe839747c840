#!/usr/bin/env bash
# Uses the tarball from wherever it was unpacked, with no library path set.
# Usage: tarball.sh BUILD_FOLDER
# shellcheck source=tests/install/common.sh
source "$(dirname "$0")/common.sh"

cpack --config "$1/CPackConfig.cmake" -G TGZ -B "$scratch"
prefix="$scratch/some where"
mkdir "$prefix"
tar -xzf infgmres-*.tar.gz -C "$prefix" --strip-components=1
if grep -rIlF -e "$checkout/" -e "$1/" "$prefix"; then
  fail "these files name the checkout or the build folder"
fi
for file in infgmres/julia/InfGMRES.jl/Project.toml doc/infgmres/docs/install.md; do
  [[ -f $prefix/share/$file ]] || fail "share/$file is missing"
done
bash "$checkout/tests/install/check_docs.sh" "$prefix/share/doc/infgmres" --links

"$prefix/bin/infgmres" --version
copy_consumer
cmake -S consumer -B build -DFROM=package -DCMAKE_PREFIX_PATH="$prefix"
cmake --build build
run_against "$prefix" build/quickstart

if command -v mkoctfile >/dev/null && [[ -d $prefix/share/infgmres/matlab ]]; then
  CXXFLAGS=-O0 octave-cli --norc --no-history --quiet --path "$prefix/share/infgmres/matlab" \
    --eval "infgmres.build(); source('$prefix/share/infgmres/matlab/examples/damped_string.m')"
else
  echo "Not run: the MATLAB sources, which need Octave"
fi
