"""The jobs by name, with their targets."""

import importlib
from dataclasses import dataclass, field

from .job import Job, Options


@dataclass
class Entry:
    module: str  # in models/, with a function that is named as the job
    target: float  # the speed-up to reach
    options: Options = field(default_factory=dict)


JOBS = {
    "waveguide": Entry("waveguide", 600),
    "housing": Entry("housing", 700),
    "room": Entry("room", 120),
    "seismic": Entry("seismic", 4.5),
    "board": Entry("board", 15),
    # At high frequencies, the heat of one source decays to noise before it reaches the next.
    "chip": Entry("chip", 25, {"output_floor": 1e-9}),
    "cover": Entry("cover", 550),
    "cover_wide": Entry("cover", 250),
    "cover_at_modes": Entry("cover", 30),
    "cover_free": Entry("cover", 150),
    "plasmon": Entry("plasmon", 160),
    "eddy": Entry("eddy", 12),
    "cabin": Entry("cabin", 80),
    "step": Entry("step", 25),
    "duct": Entry("duct", 6),
    "cover_200_loads": Entry("cover", 500),
    "scatter": Entry("scatter", 6),
    "scatter_angle": Entry("scatter", 6),
    "bem": Entry("bem", 6),
}

# These need only NumPy and SciPy. Their terms are symmetric, and their loads are their outputs.
GRID_JOBS = ["waveguide", "housing", "room", "seismic", "board", "chip"]
UNSYMMETRIC_JOBS = ["cabin", "step", "duct"]


def build(name: str, fineness: float) -> Job:
    # Imported here, so that a job needs no mesher but its own.
    module = importlib.import_module(f".models.{JOBS[name].module}", __package__)
    job: Job = getattr(module, name)(fineness)
    return job
