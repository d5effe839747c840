#!/usr/bin/env python3
"""Times the command's Matrix Market reader and scipy.io.mmread in turns, each in a new process."""

import argparse
import math
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import scipy
import scipy.io
import scipy.sparse

BYTES_PER_ENTRY = 33.5
ENTRIES_PER_ROW = 30
PEER = """
import sys, time, scipy.io
start = time.perf_counter()
matrix = scipy.io.mmread(sys.argv[1])
print(time.perf_counter() - start, matrix.nnz, matrix.data.sum())
"""


def write_matrix(path: Path, megabytes: float) -> None:
    """A banded matrix of random doubles."""
    n = int(megabytes * 1e6 / BYTES_PER_ENTRY / ENTRIES_PER_ROW)
    rows = np.repeat(np.arange(n), ENTRIES_PER_ROW)
    columns = (rows + np.tile(np.arange(ENTRIES_PER_ROW), n)) % n
    values = np.random.default_rng(0).normal(1, 1, rows.size)
    scipy.io.mmwrite(path, scipy.sparse.coo_array((values, (rows, columns))), symmetry="general")


def measure(*command: str | Path) -> list[float]:
    return [float(word) for word in subprocess.check_output(command).split()]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("reader", type=Path, help="the program bench_read")
    parser.add_argument("--megabytes", type=float, default=500)
    parser.add_argument("--repeats", type=int, default=3)
    arguments = parser.parse_args()
    ours = peer = math.inf
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "matrix.mtx"
        write_matrix(path, arguments.megabytes)
        for _ in range(arguments.repeats):
            found = measure(arguments.reader, path)
            expected = measure(sys.executable, "-c", PEER, path)
            if not np.allclose(found[1:], expected[1:], rtol=1e-10):
                sys.exit(f"the readers disagree: {found[1:]} and {expected[1:]}")
            ours, peer = min(ours, found[0]), min(peer, expected[0])
        print(
            f"{path.stat().st_size / 1e6:.0f} MB: infgmres {ours:.2f} s, "
            f"SciPy {scipy.__version__} {peer:.2f} s, ratio {peer / ours:.2f}"
        )


if __name__ == "__main__":
    main()
