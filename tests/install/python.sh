#!/usr/bin/env bash
# Runs the README's Python example in a new virtual environment, after an install from a git URL.
# shellcheck source=tests/install/common.sh
source "$(dirname "$0")/common.sh"
need git python3
unset PYTHONPATH INFGMRES_LIBRARY

snapshot upstream
mkdir tmp
export TMPDIR=$scratch/tmp CC=${CC:-cc} CXX=${CXX:-c++}
# This tests the package and not the compiler, so it is built the quickest way.
export CMAKE_ARGS="-DINFGMRES_WERROR=ON -DINFGMRES_QUICK_BUILD=ON -DCMAKE_CXX_FLAGS_RELEASE=-O0"

python3 -m venv from_git
from_git/bin/pip install --quiet --no-compile "git+file://$scratch/upstream"
# As a user runs it: Python then looks for the package beside the script first.
from_git/bin/python "$checkout/capi/python/examples/damped_string.py"
from_git/bin/python -W error "$checkout/tests/install/try_wheel.py" >loaded
grep -q "/from_git/.*/libinfgmres" loaded || fail "the package did not load its own library"
