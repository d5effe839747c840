"""One sweep for baseline.py, by the library that INFGMRES_LIBRARY names."""

import pickle
import sys

from . import ours

if __name__ == "__main__":
    pickle.dump(ours.sweep(*pickle.load(sys.stdin.buffer)), sys.stdout.buffer)
