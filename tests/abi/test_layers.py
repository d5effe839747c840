"""The raw layers follow the header, and so does the Julia package, which no compiler checks."""

import re
import shutil
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

import generate

ROOT = Path(__file__).resolve().parents[2]


class Generator(unittest.TestCase):
    def setUp(self):
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.root = Path(scratch.name)
        for name in [generate.HEADER, *generate.LAYERS]:
            (self.root / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / name, self.root / name)

    def run_script(self, *arguments):
        command = [sys.executable, generate.__file__, "--root", self.root, *arguments]
        return subprocess.run(command, capture_output=True, text=True, check=False)

    def declare(self, text):
        with (self.root / generate.HEADER).open("a") as header:
            header.write(text)

    def test_an_addition_is_stale_until_it_is_generated(self):
        self.declare("enum { INFGMRES_NEW = 3 }; INFGMRES_API int infgmres_new(double *x);")
        stale = self.run_script("--check")
        self.assertEqual((stale.returncode, stale.stdout.count("stale")), (1, len(generate.LAYERS)))
        self.assertEqual(self.run_script().returncode, 0)
        self.assertEqual(self.run_script("--check").returncode, 0)

    def test_an_unknown_form_is_refused(self):
        self.declare("struct pair { int a, b; };")
        self.assertIn("cannot read the declaration", self.run_script().stderr)

    def test_an_unknown_type_is_refused(self):
        self.declare("INFGMRES_API int infgmres_new(float x);")
        self.assertIn("'float' has no translation", self.run_script().stderr)


def items(text, start):
    """The items of the list whose opening bracket is text[start]."""
    found, depth = [""], 0
    for letter in text[start + 1 :]:
        depth += (letter in "([{") - (letter in ")]}")
        if depth < 0:
            break
        if letter == "," and depth == 0:
            found.append("")
        elif not letter.isspace():
            found[-1] += letter
    return [item for item in found if item]


def julia_faults(text):
    header = generate.read_header(ROOT / generate.HEADER)
    counts = {function.name: len(function.arguments) for function in header.functions}
    faults = [
        n for n in re.findall(r"Raw\.(INFGMRES_\w*[A-Z])\b", text) if n not in header.constants
    ]
    for use in re.finditer(r"Raw\.(infgmres_\w+)\(", text):
        if len(items(text, use.end() - 1)) != counts.get(use[1]):
            faults.append(use[1])
    for use in re.finditer(r"\bcall\(Raw\.(\w+)", text):
        if len(items(text, use.start() + len("call"))) - 1 != counts.get(use[1]):
            faults.append(use[1])
    callbacks = {function.name: function for function in header.callbacks}
    bare = text.replace("Raw.", "")
    for use in re.finditer(r"@cfunction\(", bare):
        name, _, types = items(bare, use.end() - 1)
        wanted = list(map(generate.julia_ctype, callbacks[f"infgmres_{name}"].arguments.values()))
        method = items(bare, bare.index(f"function {name}(") + len(f"function {name}"))
        if items(types, 0) != wanted or [item.split("::")[1] for item in method] != wanted:
            faults.append(name)
    return faults


class Julia(unittest.TestCase):
    text = "".join(p.read_text() for p in (ROOT / "capi/julia/InfGMRES.jl/src").glob("*.jl"))

    def test_calls_and_callbacks_fit_the_header(self):
        self.assertEqual(julia_faults(self.text), [])

    def test_a_misfit_is_noticed(self):
        for old, new, fault in [
            ("iterate, solver, steps", "iterate, solver", "infgmres_solver_iterate"),
            ("Raw.INFGMRES_CSC", "Raw.INFGMRES_CSR", "INFGMRES_CSR"),
            ("step::Int64", "step::Cint", "progress_callback"),
        ]:
            self.assertIn(fault, julia_faults(self.text.replace(old, new)))


unittest.main()
