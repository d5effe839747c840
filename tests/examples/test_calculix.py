"""Runs the CalculiX recipe of docs/files.md on cantilevers, against the results of ccx itself."""

import csv
import itertools
import os
import re
import shlex
import subprocess
from pathlib import Path

import numpy as np
import pytest

PAGE = (Path(__file__).resolve().parents[2] / "docs/files.md").read_text("utf-8")
EXPORT, COMMAND = re.findall(r"```\w*\n(.*?)```", PAGE.split("\n### CalculiX")[1], re.S)[:2]
TIP = 107  # the node that the recipe loads
CELLS, LENGTH, WIDTH, HEIGHT = 10, 0.3, 0.02, 0.01

SQUARE = [(0, 0), (1, 0), (1, 1), (0, 1)]
# The corners of an element, and its section.
ELEMENTS = {
    "C3D8I": ([(i, j, k) for k in (0, 1) for i, j in SQUARE], "*SOLID SECTION, {}"),
    "S4": ([(i, j, 0) for i, j in SQUARE], f"*SHELL SECTION, {{}}\n{HEIGHT}"),
    "B31": (
        [(0, 0, 0), (1, 0, 0)],
        f"*BEAM SECTION, SECTION=RECT, {{}}\n{HEIGHT}, {WIDTH}\n0., 0., 1.",
    ),
}


def cantilever(kind):
    corners, section = ELEMENTS[kind]
    across = sorted({corner[1:] for corner in corners})
    places = [(i, *yz) for i, yz in itertools.product(range(CELLS, -1, -1), across)]
    node = {place: TIP + k for k, place in enumerate(places)}
    lines = ["*NODE"]
    for (i, j, k), number in node.items():
        lines.append(f"{number}, {i * LENGTH / CELLS:f}, {j * WIDTH:f}, {k * HEIGHT:f}")
    lines.append(f"*ELEMENT, TYPE={kind}, ELSET=ALL")
    for cell in range(CELLS):
        numbers = [cell + 1, *(node[cell + i, j, k] for i, j, k in corners)]
        lines.append(", ".join(map(str, numbers)))
    lines += ["*NSET, NSET=TIP", str(TIP), "*BOUNDARY"]
    lines += [f"{node[0, j, k]}, 1, {3 if kind == 'C3D8I' else 6}" for j, k in across]
    lines += ["*MATERIAL, NAME=STEEL", "*ELASTIC", "210e9, 0.3", "*DENSITY", "7800."]
    return "\n".join([*lines, section.format("ELSET=ALL, MATERIAL=STEEL"), ""])


def ccx(folder, job, deck):
    (folder / f"{job}.inp").write_text(deck)
    subprocess.run(["ccx", job], cwd=folder, check=True, stdout=subprocess.PIPE)
    return (folder / f"{job}.dat").read_text()


@pytest.mark.parametrize("kind", ELEMENTS)
def test_deflection_and_frequency(kind, tmp_path):
    model = cantilever(kind)
    static = f"*STEP\n*STATIC\n*CLOAD\n{TIP}, 3, 1.\n*NODE PRINT, NSET=TIP\nU\n*END STEP\n"
    deflection = float(ccx(tmp_path, "static", model + static).split()[-1])
    table = ccx(tmp_path, "modal", model + "*STEP\n*FREQUENCY\n4\n*END STEP\n")
    frequency = float(re.search(r"^ +1 +\S+ +\S+ +(\S+)", table, re.M)[1])

    ccx(tmp_path, "job", model + EXPORT)
    _, *arguments = shlex.split(COMMAND.replace("\\\n", ""))
    command = [os.environ["INFGMRES_COMMAND"], *arguments, "--modes", "modes.csv"]
    run = subprocess.run(command, cwd=tmp_path, stdout=subprocess.PIPE, text=True, check=True)
    first = next(csv.DictReader(run.stdout.splitlines()))
    mode = next(csv.DictReader((tmp_path / "modes.csv").read_text().splitlines()))

    # At 1 Hz, inertia adds about (1 Hz / frequency)^2 to the static deflection.
    found = complex(float(first["out1_re"]), float(first["out1_im"])) * (1 + 0.02j)
    assert found == pytest.approx(deflection * (1 + frequency**-2), rel=1e-4)
    pole = complex(float(mode["pole_re"]), float(mode["pole_im"]))
    assert pole == pytest.approx(frequency * np.sqrt(1 + 0.02j), rel=1e-4)
