"""On a toy library, baseline.py must fail on what breaks callers, and only on that."""

import os
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path


class Baseline(unittest.TestCase):
    def passes(self, action, count="int", step="int", inside="int a;", flag=1, names="ab", debug=2):
        header, source, library = (self.folder / n for n in ("include/toy.h", "toy.cpp", "toy.so"))
        functions = [f"int {n}(toy *handle, {count} count, toy_callback f)" for n in names]
        header.write_text(
            f"typedef struct toy toy; enum {{ TOY_FLAG = {flag} }};"
            f"typedef int (*toy_callback)({step} step);"
            + "".join(f"INFGMRES_API {function};" for function in functions)
        )
        source.write_text(
            f'#define INFGMRES_API extern "C"\n#include "include/toy.h"\nstruct toy {{ {inside} }};'
            + "".join(f"{function} {{ return f(handle->a + count); }}" for function in functions)
        )
        compiler = os.environ.get("CXX", "c++")
        subprocess.check_call([compiler, f"-g{debug}", "-shared", "-fPIC", "-o", library, source])
        script = Path(__file__).with_name("baseline.py")
        return subprocess.call([sys.executable, script, action, header, library, self.folder]) == 0

    def setUp(self):
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.folder = Path(scratch.name)
        (self.folder / "include").mkdir()
        self.assertTrue(self.passes("renew"))

    def test_additions_and_insides_pass(self):
        self.assertTrue(self.passes("check", inside="double b; int a;", names="abc"))

    def test_breaks_fail(self):
        breaks = {"names": "a", "count": "long", "step": "double", "flag": 2, "debug": 0}
        for name, value in breaks.items():
            with self.subTest(name):
                self.assertFalse(self.passes("check", **{name: value}))


unittest.main()
