"""What Python adds to a sweep: its whole time over the time that it spends in the library.

Both come from one run, so the noise of the machine cancels. Usage: overhead.py JOB...
"""

import sys
import time
from collections.abc import Callable
from typing import Any

import job

from infgmres import _callbacks, _library, _raw


class Clock:
    """Runs only while the library does. Callbacks count as Python, with all that they call."""

    def __init__(self) -> None:
        self.seconds = 0.0
        self.callbacks = 0
        self.depth = 0

    def timed(self, function: Callable[..., Any], is_callback: bool) -> Callable[..., Any]:
        def run(*arguments: object) -> Any:
            self.depth += 1
            start = time.perf_counter()
            try:
                return function(*arguments)
            finally:
                self.depth -= 1
                if is_callback:
                    self.seconds -= time.perf_counter() - start
                    self.callbacks += 1
                elif self.depth == 0:
                    self.seconds += time.perf_counter() - start

        return run


def main() -> None:
    clock = Clock()
    for name in _raw.SIGNATURES:
        setattr(_library.lib, name, clock.timed(getattr(_library.lib, name), False))
    callback = _callbacks.callback
    _callbacks.callback = lambda prototype, body: callback(
        lambda entry: prototype(clock.timed(entry, True)), body
    )
    print("| Job | Through Python | In the library | Callbacks | Ratio |\n|---|---|---|---|---|")
    for name in sys.argv[1:]:
        work = job.read(name)
        clock.seconds, clock.callbacks, start = 0, 0, time.perf_counter()
        work.solve(keep="outputs")(work.mus)
        whole = time.perf_counter() - start
        cells = f"{whole:.2f} s | {clock.seconds:.2f} s | {clock.callbacks}"
        print(f"| {name} | {cells} | {whole / clock.seconds:.4f} |", flush=True)


if __name__ == "__main__":
    main()
