"""Compiles every source of the library and the command for macOS, with Zig's Clang.

Nothing is linked or run. The headers of the dependencies are Debian's. Arguments, if there are any,
are the sources to compile in place of all.
"""

import os
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
TARGETS = ["aarch64-macos"]
SOURCES = ["src/**/*.cpp", "capi/*.cpp", "capi/cli/**/*.cpp"]
APART = ["src/platform", "src/linalg", "src/inner/direct/ldlt", "src/inner/iterative"]
FLAGS = [
    *["-std=c++20", "-O0", "-g0", "-fno-sanitize=all"],
    *["-Wall", "-Wextra", "-Wpedantic", "-Wshadow", "-Werror"],
    *["-Wno-nullability-completeness", "-Wno-unused-command-line-argument"],  # raised by Zig itself
    *["-Dinfgmres_EXPORTS", '-DINFGMRES_VERSION_TEXT=""'],
    *["-DHAVE_MATIO", "-DHAVE_LIBZIP", "-DHAVE_CAIRO"],
    *[f"-I{ROOT / folder}" for folder in ["include", "src", "capi/cli"]],
]

# They go into a folder of their own, away from the headers of this system's C library.
DEPENDENCIES = ["suitesparse/*.h", "cairo/*.h", "lapack*.h", "matio*.h", "zlib.h", "zconf.h"]
DEPENDENCIES += ["zip.h", "zipconf.h", "*/zipconf.h", "*/cblas-netlib.h", "*/cblas_mangling.h"]

# Precompiled, since they would take most of the time. A missing #include of one of them is left to
# the ordinary build.
COMMON = "algorithm array atomic complex filesystem functional map memory optional span string"
COMMON += " thread vector"


def gather_headers(folder: Path) -> None:
    for pattern in DEPENDENCIES:
        for header in Path("/usr/include").glob(pattern):
            (folder / header.name.replace("-netlib", "")).write_bytes(header.read_bytes())
    (folder / "common.hpp").write_text("".join(f"#include <{name}>\n" for name in COMMON.split()))


def compile_for(target: str, headers: Path, *arguments: str | Path) -> bool:
    command = [sys.executable, "-m", "ziglang", "c++", "-target", target, "-isystem", str(headers)]
    environment = os.environ | {"ZIG_GLOBAL_CACHE_DIR": str(headers / "cache")}
    environment["ZIG_LOCAL_CACHE_DIR"] = environment["ZIG_GLOBAL_CACHE_DIR"]
    result = subprocess.run(
        [*command, *FLAGS, *arguments], env=environment, capture_output=True, text=True, check=False
    )
    if result.returncode != 0:
        print(f"For {target}:\n{result.stderr}", flush=True)
    return result.returncode == 0


def count_failures(target: str, sources: list[Path], scratch: Path) -> int:
    common = scratch / f"{target}.pch"
    if not compile_for(target, scratch, "-x", "c++-header", scratch / "common.hpp", "-o", common):
        return len(sources)

    # A folder is compiled as one file, as in the test builds, but for the kernels.
    units: dict[Path, list[Path]] = {}
    for source in sources:
        apart = any(source.is_relative_to(ROOT / folder) for folder in APART)
        units.setdefault(source if apart else source.parent, []).append(source)

    def failures(number: int, members: list[Path]) -> int:
        unit = scratch / f"{number}.cpp"
        unit.write_text("".join(f'#include "{member}"\n' for member in members))
        arguments = ["-include-pch", str(common), "-c", str(unit), "-o", f"{unit}.o"]
        return 0 if compile_for(target, scratch, *arguments) else len(members)

    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        return sum(pool.map(failures, range(len(units)), units.values()))


def main() -> int:
    sources = [Path(name).resolve() for name in sys.argv[1:]]
    sources = sources or sorted(path for pattern in SOURCES for path in ROOT.glob(pattern))
    status = 0
    with tempfile.TemporaryDirectory() as scratch:
        gather_headers(Path(scratch))
        for target in TARGETS:
            failures = count_failures(target, sources, Path(scratch))
            print(
                f"{target}: {len(sources) - failures} of {len(sources)} files compile", flush=True
            )
            status |= failures > 0
    return status


if __name__ == "__main__":
    sys.exit(main())
