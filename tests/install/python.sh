#!/usr/bin/env bash
# Runs the README's Python example in new virtual environments: from a git URL, and from a wheel.
# shellcheck source=tests/install/common.sh
source "$(dirname "$0")/common.sh"
need git python3
unset PYTHONPATH INFGMRES_LIBRARY

snapshot upstream
mkdir tmp
export TMPDIR=$scratch/tmp CC=${CC:-cc} CXX=${CXX:-c++}
# This tests the package and not the compiler, so it is built the quickest way.
export CMAKE_ARGS="-DINFGMRES_WERROR=ON -DINFGMRES_QUICK_BUILD=ON -DCMAKE_CXX_FLAGS_RELEASE=-O0"

# Prints the files of the numerical libraries that were loaded.
run_example() {
  "$1/bin/python" -W error - "$checkout/capi/python/examples/damped_string.py" <<'END'
import pathlib, re, runpy, sys
runpy.run_path(sys.argv[1])
import infgmres
infgmres.read(pathlib.Path(sys.argv[1]).parents[3] / "tests/cli/samples/npy/b.npy")
files = {line.split()[-1] for line in pathlib.Path("/proc/self/maps").read_text().splitlines()}
print(*(f for f in files if re.search("/lib.*(infgmres|umfpack|cholmod|blas|lapack)", f)), sep="\n")
END
}

python3 -m venv from_git
from_git/bin/pip install --quiet --no-compile "git+file://$scratch/upstream"
# As a user runs it: Python then looks for the package beside the script first.
from_git/bin/python "$checkout/capi/python/examples/damped_string.py"
run_example from_git >loaded
grep -q "/from_git/.*/libinfgmres" loaded || fail "the package did not load its own library"

from_git/bin/pip install --quiet --no-compile auditwheel patchelf
from_git/bin/pip wheel --quiet --no-deps --wheel-dir plain ./upstream
PATH=$scratch/from_git/bin:$PATH auditwheel repair --wheel-dir repaired plain/*.whl
rm -r from_git upstream
python3 -m venv from_wheel
from_wheel/bin/pip install --quiet --no-compile repaired/*.whl
run_example from_wheel | tee loaded
for library in infgmres.libs/libumfpack infgmres.libs/libopenblas numpy.libs/ scipy.libs/; do
  grep -qF "$library" loaded || fail "nothing was loaded from $library"
done
if grep ^/ loaded | grep -v /from_wheel/; then
  fail "the wheel uses those libraries of the system"
fi
[[ -f $(echo from_wheel/lib/*/site-packages/infgmres/py.typed) ]] || fail "the wheel has no types"
