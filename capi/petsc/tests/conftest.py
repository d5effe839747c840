import sys
import tempfile
from pathlib import Path

import pytest
from mpi4py import MPI


def pytest_runtest_logreport(report):
    """A rank that fails alone would leave the others waiting."""
    if report.failed and MPI.COMM_WORLD.size > 1:
        print(report.nodeid, report.longreprtext, file=sys.__stderr__, flush=True)
        MPI.COMM_WORLD.Abort(1)


@pytest.fixture
def shared_folder():
    with tempfile.TemporaryDirectory() as own:
        yield Path(MPI.COMM_WORLD.bcast(own))
        MPI.COMM_WORLD.barrier()
