"""exports.py NM HEADER LIBRARY: the library must export the header's functions and no others."""

import subprocess
import sys
from pathlib import Path

from generate import read_header

nm, header, library = sys.argv[1:]
declared = {function.name for function in read_header(Path(header)).functions}
listing = subprocess.check_output([nm, "--dynamic", "--defined-only", library], text=True)
exported = {line.split()[-1] for line in listing.splitlines()}
for name in sorted(declared - exported):
    print(f"{name} is declared but not exported")
for name in sorted(exported - declared):
    print(f"{name} is exported but not declared")
sys.exit(declared != exported)
