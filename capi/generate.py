#!/usr/bin/env python3
"""Writes the raw layers of Python, Fortran and Julia from infgmres.h."""

import argparse
import re
import sys
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from pathlib import Path

HEADER = "include/infgmres/infgmres.h"
NOTICE = "Generated from infgmres.h by capi/generate.py. Do not edit."
WIDTH = 100

# C has one syntax for an array and for a single result. These names are single results.
SINGLE_RESULTS = {"value", "count", "iterations", "rank"}


@dataclass(frozen=True)
class Type:
    base: str
    stars: int
    const: bool

    @property
    def is_callback(self) -> bool:
        return self.base.endswith("_callback")

    @property
    def is_handle(self) -> bool:
        return self.base.startswith("infgmres_") and not self.is_callback

    @property
    def is_string(self) -> bool:
        return (self.base, self.stars, self.const) == ("char", 1, True)

    @property
    def target(self) -> "Type":
        return Type(self.base, self.stars - 1, self.const)


@dataclass(frozen=True)
class Function:
    name: str
    result: Type
    arguments: dict[str, Type]


@dataclass
class Header:
    handles: list[str] = field(default_factory=list)
    constants: dict[str, int] = field(default_factory=dict)
    callbacks: list[Function] = field(default_factory=list)
    functions: list[Function] = field(default_factory=list)


def read_type(text: str) -> Type:
    match = re.fullmatch(r" ?(const )?(\w+) ?((?:\* ?(?:const )?)*)", text)
    if not match:
        raise ValueError(f"cannot read the type '{text}'")
    return Type(match[2], match[3].count("*"), bool(match[1]))


def read_function(result: str, name: str, listed: str) -> Function:
    arguments = {}
    for argument in [] if listed == "void" else listed.split(","):
        match = re.fullmatch(r"(.*[ *])(\w+)", argument.strip())
        if not match:
            raise ValueError(f"cannot read the argument '{argument}' of {name}")
        arguments[match[2]] = read_type(match[1])
    return Function(name, read_type(result), arguments)


def read_header(path: Path) -> Header:
    """A declaration of an unknown form is an error, so that none is left out."""
    text = re.sub(r"/\*.*?\*/", "", path.read_text(encoding="utf-8"), flags=re.S)
    text = re.sub(r"^#ifdef __cplusplus.*?^#endif|^#[^\n]*", "", text, flags=re.S | re.M)
    header = Header()
    for declaration in filter(None, (" ".join(part.split()) for part in text.split(";"))):
        if match := re.fullmatch(r"typedef struct (\w+) \1", declaration):
            header.handles.append(match[1])
        elif match := re.fullmatch(r"INFGMRES_API (.*?)(\w+)\((.*)\)", declaration):
            header.functions.append(read_function(*match.groups()))
        elif match := re.fullmatch(r"typedef (.*?)\( ?\*(\w+_callback)\)\((.*)\)", declaration):
            header.callbacks.append(read_function(*match.groups()))
        elif match := re.fullmatch(r"enum \{((?: ?\w+ = -?\d+,?)+) ?\}", declaration):
            for name, value in re.findall(r"(\w+) = (-?\d+)", match[1]):
                header.constants[name] = int(value)
        else:
            raise ValueError(f"cannot read the declaration '{declaration}'")
    return header


def folded(line: str, indent: int, mark: str = "") -> str:
    """Breaks a long line after commas. Fortran needs a mark at each break."""
    lines = [""]
    for part in re.split(r"(?<=,)(?= )", line):
        if lines[-1] and len(lines[-1] + part + mark) > WIDTH:
            lines.append(" " * (indent - 1))
        lines[-1] += part
    return f"{mark}\n".join(lines)


def joined(items: Iterable[str]) -> str:
    return ", ".join(items)


def tuple_of(items: list[str]) -> str:
    return f"({joined(items)}{',' if len(items) == 1 else ''})"


# ---- Python ----

PYTHON_NUMBERS = {"int": "c_int", "int32_t": "c_int32", "int64_t": "c_int64", "double": "c_double"}


def python_ctype(kind: Type) -> str:
    if kind.is_string:
        return "c.c_char_p"
    if kind.is_callback or (kind.stars == 1 and (kind.is_handle or kind.base == "void")):
        return "c.c_void_p"
    if kind.stars:
        return f"c.POINTER({python_ctype(kind.target)})"
    return "None" if kind.base == "void" else f"c.{PYTHON_NUMBERS[kind.base]}"


def python_hint(kind: Type) -> str:
    if kind.is_string:
        return "bytes"
    if kind.stars or kind.is_callback:
        return "object"
    return {"void": "None", "double": "float"}.get(kind.base, "int")


def python_types(function: Function) -> str:
    return joined(map(python_ctype, [function.result, *function.arguments.values()]))


def python(header: Header) -> str:
    lines = [f'"""{NOTICE}"""', "", "import ctypes as c", "from typing import Any, Protocol", ""]
    lines += [f"{name} = {value}" for name, value in header.constants.items()]
    lines += [""]
    lines += [folded(f"{f.name} = c.CFUNCTYPE({python_types(f)})", 4) for f in header.callbacks]
    lines += ["", "# The result, then the arguments.", "SIGNATURES: dict[str, list[Any]] = {"]
    lines += [folded(f'    "{f.name}": [{python_types(f)}],', 8) for f in header.functions]
    lines += ["}", "", "", "class Library(Protocol):"]
    for f in header.functions:
        hints = (f"{name}_: {python_hint(kind)}" for name, kind in f.arguments.items())
        listed = joined(["self", *hints, "/"])
        lines += [folded(f"    def {f.name}({listed}) -> {python_hint(f.result)}: ...", 8)]
    return "\n".join(lines) + "\n"


# ---- Fortran ----

FORTRAN_NUMBERS = {
    "int": "integer(c_int)",
    "int32_t": "integer(c_int32_t)",
    "int64_t": "integer(c_int64_t)",
    "double": "real(c_double)",
    "char": "character(kind=c_char)",
}

# An array of doubles may hold complex numbers, so it goes by c_loc. These have a type instead.
FORTRAN_TYPED = {
    "infgmres_function_callback z": "real(c_double), intent(in) :: z(2)",
    "infgmres_function_callback coefficients": "real(c_double), intent(inout) :: coefficients(*)",
    "infgmres_inner_callback sigma": "real(c_double), intent(in) :: sigma(2)",
    "infgmres_sum_callback values": "real(c_double), intent(inout) :: values(*)",
    "infgmres_solution_join solutions": "type(c_ptr), intent(in) :: solutions(*)",
    "infgmres_solver_get_real value": "real(c_double), intent(inout) :: value",
    "infgmres_solution_get_real value": "real(c_double), intent(inout) :: value",
    "infgmres_solver_history values": "real(c_double), intent(inout), optional :: values(*)",
    "infgmres_modes_values values": "real(c_double), intent(inout), optional :: values(*)",
    "infgmres_solver_poles errors": "real(c_double), intent(inout), optional :: errors(*)",
    **{
        f"infgmres_option_describe {name}": f"type(c_ptr), intent(inout), optional :: {name}"
        for name in ("name", "type", "initial", "help")
    },
}


def fortran_argument(function: str, name: str, kind: Type) -> str:
    if declaration := FORTRAN_TYPED.get(f"{function} {name}"):
        return declaration
    if kind.is_callback:
        return f"type(c_funptr), value :: {name}"
    if kind.stars == 0:
        return f"{FORTRAN_NUMBERS[kind.base]}, value :: {name}"
    if kind.stars > 1:
        return f"type(c_ptr), intent(inout) :: {name}"
    if kind.is_handle or kind.base in ("void", "double"):
        return f"type(c_ptr), value :: {name}"
    if kind.const:
        return f"{FORTRAN_NUMBERS[kind.base]}, intent(in) :: {name}(*)"
    bounds = "" if name in SINGLE_RESULTS else "(*)"
    return f"{FORTRAN_NUMBERS[kind.base]}, intent(inout) :: {name}{bounds}"


def fortran_interface(name: str, function: Function) -> str:
    result = function.result
    if result.stars:
        unit, prefix = "function", "type(c_ptr) "
    elif result.base == "void":
        unit, prefix = "subroutine", ""
    else:
        unit, prefix = "function", f"{FORTRAN_NUMBERS[result.base]} "
    heading = f"    {prefix}{unit} {name}({joined(function.arguments)}) bind(c)"
    lines = [folded(heading, 8, " &"), "      import"]
    lines += [f"      {fortran_argument(function.name, *a)}" for a in function.arguments.items()]
    return "\n".join([*lines, f"    end {unit}\n"])


def fortran_constants(header: Header) -> str:
    constants = "".join(
        f"  integer(c_int), parameter :: {name} = {value}\n"
        for name, value in header.constants.items()
    )
    return f"""\
! {NOTICE}
module infgmres_constants
  use, intrinsic :: iso_c_binding, only: c_int
  implicit none
  private :: c_int

{constants}end module
"""


def fortran(header: Header) -> str:
    callbacks = "\n".join(
        fortran_interface(f.name.replace("infgmres_", "infgmres_c_"), f) for f in header.callbacks
    )
    functions = "\n".join(fortran_interface(f.name, f) for f in header.functions)
    return f"""\
! {NOTICE}
include 'constants.inc'

! Arrays that can be complex are passed by c_loc. Most programs use the module infgmres instead.
module infgmres_c
  use, intrinsic :: iso_c_binding, only: c_char, c_double, c_funptr, c_int, c_int32_t, c_int64_t, &
                                         c_ptr
  use infgmres_constants
  implicit none

  ! These names have an extra c_, since Fortran cannot tell infgmres_inner_callback from the
  ! constant INFGMRES_INNER_CALLBACK.
  abstract interface
{callbacks}  end interface

  interface
{functions}  end interface
end module
"""


# ---- Julia ----

JULIA_PLAIN = {
    "void": "Cvoid",
    "int": "Cint",
    "int32_t": "Int32",
    "int64_t": "Int64",
    "double": "Cdouble",
    "char": "Cchar",
}
JULIA_KEYWORDS = {"function": "callback", "type": "kind", "end": "stop", "begin": "start"}


def julia_handle(name: str) -> str:
    return name.removeprefix("infgmres_").title().replace("_", "")


def julia_ctype(kind: Type) -> str:
    if kind.is_string:
        return "Cstring"
    if kind.is_callback:
        return "Ptr{Cvoid}"
    if kind.stars:
        return f"Ptr{{{julia_ctype(kind.target)}}}"
    return julia_handle(kind.base) if kind.is_handle else JULIA_PLAIN[kind.base]


def julia_argument(name: str, kind: Type) -> tuple[str, str]:
    """The type that the method takes, and the type that its ccall passes."""
    passed = julia_ctype(kind)
    if kind.is_string:
        return "AbstractString", passed
    if kind.is_callback or (kind.stars == 1 and (kind.is_handle or kind.base == "void")):
        return passed, passed
    if kind.stars == 0:
        return "Real" if kind.base == "double" else "Integer", passed
    target = julia_ctype(kind.target)
    if kind.stars > 1 or (name in SINGLE_RESULTS and not kind.const):
        return f"Ref{{{target}}}", f"Ref{{{target}}}"
    return "Doubles" if kind.base == "double" else f"Vector{{{target}}}", passed


def julia_long_call(function: str, names: list[str], types: list[str]) -> list[str]:
    """Other threads may collect garbage meanwhile, so all that allocates comes before the call."""
    held = [f"Base.cconvert({t}, {name})" for name, t in zip(names, types, strict=True)]
    plain = [f"Base.unsafe_convert({t}, held[{k}])" for k, t in enumerate(types, 1)]
    addresses = tuple_of([re.sub("^Ref", "Ptr", t) for t in types])
    values = [f"c_{name}" for name in names]
    return [
        f"address = entry(:{function})",
        f"held = {tuple_of(held)}",
        "GC.@preserve held begin",
        *(f"    {value} = {text}" for value, text in zip(values, plain, strict=True)),
        "    state = ccall(:jl_gc_safe_enter, Int8, ())",
        f"    status = ccall({joined(['address', 'Cint', addresses, *values])})",
        "    ccall(:jl_gc_safe_leave, Cvoid, (Int8,), state)",
        "end",
        "return status",
    ]


def julia_function(function: Function) -> str:
    names = [JULIA_KEYWORDS.get(name, name) for name in function.arguments]
    types = [julia_argument(*argument) for argument in function.arguments.items()]
    listed = joined(f"{name}::{taken}" for name, (taken, _) in zip(names, types, strict=True))
    passed = [ctype for _, ctype in types]
    if function.result.base == "int" and "_get_" not in function.name:
        body = julia_long_call(function.name, names, passed)
    else:
        call = [f"entry(:{function.name})", julia_ctype(function.result), tuple_of(passed), *names]
        body = [f"return ccall({joined(call)})"]
    lines = [f"function {function.name}({listed})", *(f"    {line}" for line in body), "end\n"]
    return "\n".join(folded(line, 12) for line in lines)


def julia(header: Header) -> str:
    handles = "".join(f"abstract type {julia_handle(name)} end\n" for name in header.handles)
    constants = "".join(f"const {name} = Cint({n})\n" for name, n in header.constants.items())
    functions = "\n".join(map(julia_function, header.functions))
    return f"""\
# {NOTICE}

"infgmres.h, declaration by declaration. Nothing here checks a size or keeps a handle alive."
module Raw

import Libdl

{handles}
"A `double *`: a real array, a complex array, or `C_NULL`."
const Doubles = Union{{Array{{Float64}},Array{{ComplexF64}},Ptr{{Cvoid}}}}

"The loaded library, set when the package starts."
const LIBRARY = Ref{{Ptr{{Cvoid}}}}(C_NULL)

entry(name::Symbol)::Ptr{{Cvoid}} = Libdl.dlsym(LIBRARY[], name)

{constants}
{functions}
end
"""


LAYERS: dict[str, Callable[[Header], str]] = {
    "capi/python/infgmres/_raw.py": python,
    "capi/fortran/src/constants.inc": fortran_constants,
    "capi/fortran/src/infgmres_c.f90": fortran,
    "capi/julia/InfGMRES.jl/src/raw.jl": julia,
}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--check", action="store_true", help="write nothing, and fail if stale")
    parser.add_argument("--root", type=Path, default=Path(__file__).resolve().parents[1])
    options = parser.parse_args()
    try:
        header = read_header(options.root / HEADER)
        wanted = {options.root / name: write(header) for name, write in LAYERS.items()}
    except ValueError as fault:
        sys.exit(f"{HEADER}: {fault}")
    except KeyError as base:
        sys.exit(f"{HEADER}: the type {base} has no translation")
    stale = [p for p, text in wanted.items() if not p.exists() or p.read_text("utf-8") != text]
    for path in stale:
        if options.check:
            print(f"{path} is stale: run capi/generate.py")
        else:
            path.write_text(wanted[path], "utf-8")
            print(f"wrote {path}")
    return 1 if options.check and stale else 0


if __name__ == "__main__":
    sys.exit(main())
