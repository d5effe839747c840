"""Runs sweeps of the command that the arguments name, and compares them with closed forms."""

import cmath
import csv
import subprocess
import sys
import tempfile
from pathlib import Path

N = 300
LOAD, OUTPUT = 40, 170


def write_chain(path: Path, below: float, above: float) -> None:
    entries = [f"{i} {i} 2" for i in range(1, N + 1)]
    entries += [f"{i + 1} {i} {-below}\n{i} {i + 1} {-above}" for i in range(1, N)]
    header = f"%%MatrixMarket matrix coordinate real general\n{N} {N} {3 * N - 2}\n"
    path.write_text(header + "\n".join(entries) + "\n", newline="\r\n")


def exact(mu: float, below: float, above: float) -> complex:
    """An entry of the inverse of tridiag(-below, 2 - mu^2 (1 - 0.02i), -above)."""
    mean = cmath.sqrt(below * above)
    angle = cmath.acos((2 - mu**2 * (1 - 0.02j)) / (2 * mean))
    green = cmath.sin(LOAD * angle) * cmath.sin((N + 1 - OUTPUT) * angle)
    green /= mean * cmath.sin(angle) * cmath.sin((N + 1) * angle)
    return (below / mean) ** (OUTPUT - LOAD) * green


def check(folder: str, arguments: list[str], count: int, below: float, above: float) -> None:
    command = [*sys.argv[1:], *arguments]
    text = subprocess.run(command, cwd=folder, stdout=subprocess.PIPE, text=True, check=True).stdout
    errors = []
    for row in csv.DictReader(text.splitlines()):
        found = complex(float(row["out1_re"]), float(row["out1_im"]))
        errors.append(abs(found / exact(float(row["mu_re"]), below, above) - 1))
    print(f"{arguments[0]}: {len(errors)} values, with errors up to {max(errors):.1e}")
    if len(errors) != count or not all(error <= 1e-6 for error in errors):
        sys.exit(f"wrong values from {command}")


def main() -> None:
    matrix, saved = "the matrix.mtx", "the response.sol"
    sweep = ["sweep", f"--term={matrix}:1", "--term=identity:-mu^2*(1-0.02i)"]
    sweep += [f"--rhs-at={LOAD}", f"--output-at={OUTPUT}", "--mu=0.01:0.2:200", "--interval"]
    sweep += ["--error-tolerance=1e-7", f"--save={saved}"]
    with tempfile.TemporaryDirectory() as folder:
        for below, above, inner in [(1.0, 1.0, "auto"), (1.01, 0.99, "auto"), (0.99, 1.01, "lu")]:
            write_chain(Path(folder, matrix), below, above)
            check(folder, [*sweep, f"--set=inner={inner}"], 200, below, above)
            closer = ["eval", saved, f"--output-at={OUTPUT}", "--mu=0.05:0.06:7"]
            check(folder, closer, 7, below, above)
        if {path.name for path in Path(folder).iterdir()} != {matrix, saved}:
            sys.exit("the command left other files than it was asked for")


if __name__ == "__main__":
    main()
