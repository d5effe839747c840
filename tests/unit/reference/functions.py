"""Prints values of the built-in functions from mpmath, as lines of: expression, mu, value.

`python3 functions.py > functions.txt` renews the table that the tests read. With a number, it
prints that many random points for each function instead; name that file in the environment
variable INFGMRES_FUNCTION_VALUES to test against it.
"""

import cmath
import random
import sys
from collections.abc import Callable, Iterator
from functools import partial

import mpmath

SAME_NAME = "log10 cot coth asin acos atan acot asinh acosh atanh acoth erf erfc sign conj"
BESSEL = "besselj bessely besseli besselk hankel1 hankel2"

# All quadrants, both sides of each cut and the cuts themselves, and each method's range.
POINTS = [1e-5 + 2e-5j, 0.3, -0.3, 0.4j, -0.4j, 2.5, -2.5, 2.5j, -2.5j, -2.5 - 1e-9j, 1.4 - 1.3j]
POINTS += [-0.7 + 1.9j, 1.6 + 7j, -11 - 6j, 0.5 - 9j, 37.5, 95 + 20j, -12345.5 + 1j]


def functions(orders: list[float]) -> Iterator[tuple[str, Callable[[complex], complex]]]:
    for name in SAME_NAME.split():
        yield f"{name}(mu)", getattr(mpmath, name)
    yield "ln(mu)", mpmath.log
    yield "log2(mu)", lambda z: mpmath.log(z, 2)
    yield "sinc(mu)", mpmath.sincpi
    yield "abs(mu)", mpmath.fabs
    for name in BESSEL.split():
        for order in orders:
            yield f"{name}({order},mu)", partial(getattr(mpmath, name), order)


def random_point() -> complex:
    size = 10 ** random.uniform(-3, 2.3)
    axes = [complex(size), complex(-size), complex(0, size), complex(0, -size)]
    return random.choice(axes + 8 * [cmath.rect(size, random.uniform(-cmath.pi, cmath.pi))])


def main(count: int) -> None:
    random.seed(1)
    orders = [0, 1, -2.3, 20.5] + ([-1, 2, 0.5, -0.5, 0.004, 1 / 3, 7, 60] if count else [])
    for text, function in functions(orders):
        for z in [random_point() for _ in range(count)] or map(complex, POINTS):
            # A Hankel function is the difference of two that are exp(2 |Im z|) times larger.
            with mpmath.workdps(30 + int(abs(z.imag))):
                value = complex(function(mpmath.mpc(z)))
            if 1e-290 < abs(value) < 1e290:
                print(text, z.real, z.imag, f"{value.real:.15g} {value.imag:.15g}")


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 0)
