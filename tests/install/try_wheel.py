"""Uses the installed package: the README's example, a saved solution, and the readers."""

import pickle
import runpy
import sys
from pathlib import Path

import infgmres

CHECKOUT = Path(__file__).resolve().parents[2]

x = runpy.run_path(str(CHECKOUT / "capi/python/examples/damped_string.py"))["x"]
assert (pickle.loads(pickle.dumps(x))(7.7) == x(7.7)).all()
assert (Path(infgmres.__file__).parent / "py.typed").exists()
for name in ["npy/b.npy", *sys.argv[1:]]:
    assert infgmres.read(CHECKOUT / "tests/cli/samples" / name).matrix.nnz > 0

if sys.platform == "linux":
    print(
        *{line.split()[-1] for line in Path("/proc/self/maps").read_text().splitlines()}, sep="\n"
    )
