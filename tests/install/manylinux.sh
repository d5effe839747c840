#!/usr/bin/env bash
# usage: manylinux.sh AUDITWHEEL WHEEL. Checks the wheel's tag, and tries it in a new environment.
# shellcheck source=tests/install/common.sh
source "$(dirname "$0")/common.sh"
unset PYTHONPATH INFGMRES_LIBRARY LD_LIBRARY_PATH

"$1" show "$2" | tr '\n' ' ' >shown
glibc=$(sed -En 's/.*consistent +with +the +following +platform +tag: +"manylinux_2_([0-9]+)_.*/\1/p' shown)
[[ -n $glibc && $glibc -le 28 ]] || fail "$(cat shown)"

python3 -m venv clean
clean/bin/pip install --quiet --disable-pip-version-check --no-compile "$2"
clean/bin/python -W error "$checkout/tests/install/try_wheel.py" npz/Z_csr.npz mat/Zb_v73.mat/Z >loaded
for library in infgmres.libs/libumfpack infgmres.libs/libopenblas numpy.libs/ scipy.libs/; do
  grep -qF "$library" loaded || fail "nothing was loaded from $library"
done
if grep -E '/lib[^/]*(infgmres|umfpack|cholmod|blas|lapack|matio|zip|hdf5)' loaded | grep -v /clean/; then
  fail "the wheel uses those libraries of the system"
fi
echo "The wheel needs glibc 2.$glibc, and runs the example."
