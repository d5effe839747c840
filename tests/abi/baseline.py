"""Compares a library's functions and a header's constants with a baseline, or renews it."""

import argparse
import subprocess
import sys
import tempfile
from pathlib import Path

from generate import read_header

# Types from outside the public header, such as the insides of the handles, are dropped.
ABIDW = """abidw --exported-interfaces-only --drop-private-types --drop-undefined-syms
    --no-corpus-path --no-comp-dir-path --no-show-locs --short-locs --no-elf-needed
    --no-architecture --no-parameter-names --type-id-style hash --headers-dir"""


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("action", choices=["check", "renew"])
    for name in ("header", "library", "folder"):
        parser.add_argument(name, type=Path)
    options = parser.parse_args()

    header = read_header(options.header)
    command = [*ABIDW.split(), options.header.parent, options.library]
    functions = subprocess.check_output(command, text=True)
    # Without debug information abidiff would compare names alone, and pass any signature.
    for name in (function.name for function in header.functions):
        if f"<elf-symbol name='{name}'" in functions:
            if f"<function-decl name='{name}'" not in functions:
                sys.exit(f"{options.library} has no debug information for {name}")

    constants = [f"{name} = {value}" for name, value in sorted(header.constants.items())]
    old_functions, old_constants = (
        options.folder / "functions.abi",
        options.folder / "constants.txt",
    )
    if options.action == "renew":
        old_functions.write_text(functions)
        old_constants.write_text("\n".join(constants) + "\n")
        return 0

    lost = sorted(set(old_constants.read_text().splitlines()) - set(constants))
    for line in lost:
        print(f"the header no longer has {line}")
    with tempfile.NamedTemporaryFile("w") as dump:
        dump.write(functions)
        dump.flush()
        changed = subprocess.call(["abidiff", "--no-added-syms", old_functions, dump.name])
    return 1 if changed or lost else 0


if __name__ == "__main__":
    sys.exit(main())
