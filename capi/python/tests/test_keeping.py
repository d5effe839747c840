"""Checkpoints, joined bands and labels."""

import pickle
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from sample import assert_close, b, direct, mus, terms

import infgmres

TERMINATED = """
import os, signal, sys
sys.path.append(sys.argv[2])
import infgmres
from sample import *

def progress(step, residual):
    if step == 4:
        os.kill(os.getpid(), signal.SIGTERM)

infgmres.solve(terms, b, mus, direct="always", threads=1, checkpoint=sys.argv[1], progress=progress)
"""


@pytest.mark.skipif(sys.platform == "win32", reason="there, SIGTERM cannot be caught")
def test_a_script_that_gets_sigterm_goes_on_from_its_checkpoint(tmp_path):
    path = tmp_path / "checkpoint"
    ended = subprocess.run([sys.executable, "-c", TERMINATED, path, Path(__file__).parent])
    assert ended.returncode == 143
    steps = []
    x = infgmres.solve(
        terms, b, mus, direct="always", checkpoint=path, progress=lambda step, _: steps.append(step)
    )
    assert len(steps) == len(mus) - 4
    assert_close(x(mus), direct())
    with pytest.raises(infgmres.Error, match="another problem"):
        infgmres.solve(terms, 2 * b, mus, checkpoint=path)


def test_bands_are_joined_with_their_functions():
    with_function = [terms[0], (terms[1][0], lambda mu: -(mu**2))]
    x = infgmres.join(infgmres.solve(with_function, b, band) for band in (mus, mus + 1j))
    both = np.r_[mus, mus + 1j]
    assert_close(x(both), direct(both))
    with pytest.raises(infgmres.InputError, match="list of solutions"):
        infgmres.join([])


def test_labels_last_through_a_file_and_reach_the_plot():
    x = infgmres.solve(terms, b, mus, output_rows=[3, 9], output_labels=["tip", "Wurzel ü"])
    again = pickle.loads(pickle.dumps(x))
    assert again.output_labels == again.outputs.output_labels == ("tip", "Wurzel ü")
    assert x.select([0]).output_labels == ("",)
    assert [text.get_text() for text in again.plot(mus).legends[0].texts] == ["tip", "Wurzel ü"]
    settings = {"output_rows": [3], "output_labels": ["tip"], "keep": "outputs", "goal": "outputs"}
    assert infgmres.solve(terms, np.c_[b, b**2], mus, **settings).output_labels == ("tip",)
    varied = [(terms[0][0], "k"), terms[1]]
    family = infgmres.solve(varied, b, mus, parameters={"k": (1, 1.1)}, **settings)
    assert pickle.loads(pickle.dumps(family)).at(k=1).output_labels == ("tip",)
    with pytest.raises(infgmres.InputError, match="2 outputs, but 1 labels"):
        infgmres.solve(terms, b, mus, output_rows=[3, 9], output_labels=["tip"])
