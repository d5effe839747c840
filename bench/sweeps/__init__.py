"""Sweeps as an engineer asks for them, beside a direct loop. See docs/benchmarks.md."""

import os

# Both sides get one thread. A BLAS reads these as it loads, so they are set before any import.
os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"
os.environ["MKL_THREADING_LAYER"] = "SEQUENTIAL"
