"""python-control's response of chip's exported model, beside direct solves."""

import sys

import control
import job
import numpy as np


def main() -> int:
    work = job.read("chip")
    (conduction, _), (capacity, _) = work.terms
    solution = work.solve(keep="outputs", one_basis=1, output_floor=1e-12)
    system = control.ss(*solution.state_space(2j * np.pi, tolerance=1e-4))
    response = control.frequency_response(system, 2 * np.pi * work.mus).frdata.transpose(2, 0, 1)
    sample = np.linspace(0, len(work.mus) - 1, 19).astype(int)
    direct = [
        work.loads.T @ job.factorize(conduction + 2j * np.pi * mu * capacity).solve(work.loads + 0j)
        for mu in work.mus[sample]
    ]
    errors = (
        job.worst_error(response[sample], np.array(direct)),
        job.worst_error(response, solution(work.mus)),
    )
    print(
        f"{system.nstates} states. The largest real part of a pole is {max(system.poles().real):g}."
    )
    print("Off by {:.0e} from direct solves, and by {:.0e} from the solution.".format(*errors))
    return 0 if max(errors) < 1e-4 else 1


if __name__ == "__main__":
    sys.exit(main())
