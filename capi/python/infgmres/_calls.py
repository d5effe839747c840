"""Calls of the library during which it may call Python.

No exception can pass through C, and ctypes would print it and carry on. So a callback's exception
is kept, the callback reports a failure, and the exception is raised when the library has returned.
"""

import ctypes
import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from types import FrameType
from typing import Any

from . import _raw
from ._errors import check


@dataclass
class _Call:
    failure: Exception | None = None  # the library may forgive it, as when it probes a function
    interruption: BaseException | None = None
    in_users_code: bool = False


class _Stack(threading.local):
    def __init__(self) -> None:
        self.calls: list[_Call] = []


_stack = _Stack()
_SIGNALS = signal.valid_signals()


def callback(prototype: Any, body: Callable[..., object]) -> object:
    """A C function that runs `body` without the context. A true result means stop."""

    def entry(_context: object, *arguments: object) -> int:
        call = _stack.calls[-1]
        try:
            try:
                call.failure, call.in_users_code = None, True
                return 1 if call.interruption or body(*arguments) else 0
            finally:
                call.in_users_code = False
        except Exception as failure:
            call.failure = failure
        except BaseException as interruption:
            call.interruption = interruption
        return 1

    return prototype(entry)


def interrupt(exception: BaseException) -> None:
    """From a callback: fails all further ones, and has the exception raised after the call."""
    _stack.calls[-1].interruption = exception


@contextmanager
def _signals_kept(call: _Call) -> Iterator[None]:
    """A waiting signal's handler runs on the first line of a callback, outside any `try`."""

    def keeping(handler: Callable[[int, FrameType | None], object]) -> Callable[..., None]:
        def handle(number: int, frame: FrameType | None) -> None:
            try:
                handler(number, frame)
            except BaseException as interruption:
                call.interruption = interruption
                if call.in_users_code:
                    raise

        return handle

    with ExitStack() as restore:
        if threading.current_thread() is threading.main_thread():
            for number in _SIGNALS:
                if callable(handler := signal.getsignal(number)):
                    restore.callback(signal.signal, number, handler)
                    signal.signal(number, keeping(handler))
        yield


@contextmanager
def exiting_at_sigterm() -> Iterator[None]:
    """SIGTERM ends Python at once, unless it has a handler. This lets the library stop first."""

    def leave(number: int, _frame: FrameType | None) -> None:
        raise SystemExit(128 + number)

    with ExitStack() as restore:
        in_main = threading.current_thread() is threading.main_thread()
        if in_main and signal.getsignal(signal.SIGTERM) == signal.SIG_DFL:
            restore.callback(signal.signal, signal.SIGTERM, signal.signal(signal.SIGTERM, leave))
        yield


def call_with_callbacks(function: Callable[[], int]) -> None:
    call = _Call()
    _stack.calls.append(call)
    try:
        with _signals_kept(call):
            status = function()
    finally:
        _stack.calls.pop()
    if call.interruption:
        raise call.interruption
    if call.failure and status == _raw.INFGMRES_ERROR_CALLBACK:
        raise call.failure
    check(status)


class Handle:
    """Owns a C handle, and keeps alive the callbacks that it can reach."""

    def __init__(self, destroy: Callable[[object], None], callbacks: list[object]) -> None:
        self._handle = ctypes.c_void_p()
        self._destroy = destroy
        self._callbacks = list(callbacks)

    def __del__(self) -> None:
        if getattr(self, "_handle", None):
            self._destroy(self._handle)

    def __reduce__(self) -> tuple[Any, ...]:
        raise TypeError(f"a {type(self).__name__} cannot be pickled or copied, but a Solution can")

    def _call(self, function: Callable[[], int]) -> None:
        if self._callbacks:
            call_with_callbacks(function)
        else:
            check(function())

    def _read(self, getter: Callable[[object, bytes, object], int], name: bytes, kind: Any) -> Any:
        value = kind()
        check(getter(self._handle, name, ctypes.byref(value)))
        return value.value
