"""The progress bar."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from tqdm import tqdm

from ._callbacks import Progress

_QUIET_SECONDS = 1.0


def _in_notebook() -> bool:
    ipython = sys.modules.get("IPython")
    return ipython is not None and hasattr(ipython.get_ipython(), "kernel")


@contextmanager
def reporter(choice: Progress | bool | None, read: Callable[[str], Any]) -> Iterator[Progress]:
    """What to call after each step. Even one that does nothing lets Python see Ctrl-C."""
    if callable(choice):
        yield choice
        return
    # A notebook shows standard error as a warning.
    stream = sys.stdout if _in_notebook() else sys.stderr
    watched = _in_notebook() or (stream is not None and stream.isatty())
    if not (watched if choice is None else choice):
        yield lambda step, residual: None
        return
    with tqdm(
        total=1.0,
        file=stream,
        delay=0 if choice else _QUIET_SECONDS,
        leave=bool(choice),
        miniters=0,
        bar_format="infgmres {percentage:3.0f}%|{bar:20}| {elapsed}<{remaining}{postfix}",
    ) as bar:

        def show(step: int, residual: float) -> None:
            direct = read("direct_solves")
            why = f", {direct} direct ({read('direct_reason')})" if direct else ""
            bar.set_postfix_str(f"step {step}, residual {residual:.1e}{why}", refresh=False)
            bar.update(max(read("progress") - bar.n, 0))

        yield show
        bar.update(max(read("progress") - bar.n, 0))
    if note := read("note"):
        print(f"infgmres: {note}", file=stream)
