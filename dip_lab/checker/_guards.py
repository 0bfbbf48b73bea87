"""Keeps a notebook alive while it runs an unfinished answer. This is not a security boundary."""

import builtins
import io
import os
import sys
import threading
import time
import warnings
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from types import FrameType
from typing import Any, NoReturn

import numpy as np

_KEPT_CHARACTERS = 300
_TICK = 0.1
_IDLE_RATE = 0.2  # Waiting counts a little, or an endless `sleep` loop would never be stopped.


class Stopped(BaseException):
    """Ends the student's call. It is no `Exception`, so `except Exception` lets it through."""

    reason = "timeout"


class _AskedForInput(Stopped):
    reason = "asks_for_input"


class _StoppedFirmly(Stopped):
    """Gets past a bare `except:` in an endless loop, by raising again at the handler's line."""

    def __init__(self) -> None:
        frame: FrameType | None = sys._getframe(1)
        while frame is not None and frame.f_code is not call_within.__code__:
            frame.f_trace, frame = _stop, frame.f_back
        sys.settrace(lambda *_: None)


class Printed(io.TextIOBase):
    """Stands in for the screen, and keeps only the beginning of what is written."""

    text = ""

    def write(self, text: str) -> int:
        if len(self.text) < _KEPT_CHARACTERS:
            self.text = (self.text + text)[:_KEPT_CHARACTERS]
        return len(text)


class _NoKeyboard(io.TextIOBase):
    def read(self, *_: Any) -> NoReturn:
        raise _AskedForInput

    readline = read


@contextmanager
def sheltered() -> Iterator[Printed]:
    """Catch printing and warnings, and turn `input()` and `exit()` into exceptions."""
    printed, keyboard = Printed(), _NoKeyboard()
    replacements: list[tuple[Any, str, Any]] = [
        (sys, "stdout", printed),
        (sys, "stderr", Printed()),
        (sys, "stdin", keyboard),
        (builtins, "input", keyboard.read),
        (os, "_exit", sys.exit),
    ]
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    if shell is not None:
        # In a notebook, exit() raises nothing: it asks the shell to shut the kernel down.
        replacements.append((shell, "ask_exit", sys.exit))
        replacements.append((shell.display_pub, "publish", lambda *_, **__: None))
    with ExitStack() as stack:
        stack.enter_context(warnings.catch_warnings(action="ignore"))
        stack.enter_context(np.errstate(all="ignore"))
        for owner, name, replacement in replacements:
            if hasattr(owner, name):
                stack.callback(setattr, owner, name, getattr(owner, name))
                setattr(owner, name, replacement)
        yield printed


def call_within(seconds: float, work: Callable[[], Any]) -> Any:
    """Return `work()`, or raise `Stopped` inside it once it has worked for `seconds`.

    A second thread raises the exception in this one. Unlike an alarm signal, that works on
    Windows and outside the main thread; unlike tracing, it does not slow plain loops down.
    Tracing is left for a Python with no threads, such as one that runs in a browser.
    """
    try:
        import ctypes

        raise_in = ctypes.pythonapi.PyThreadState_SetAsyncExc
    except (ImportError, AttributeError):
        return _call_traced(seconds, work)
    caller = ctypes.c_ulong(threading.get_ident())
    running = False
    finished = threading.Lock()
    finished.acquire()

    def watch() -> None:
        kind: type[Stopped] = Stopped
        worked = _working_time(caller.value)
        while not finished.acquire(timeout=min(_TICK, seconds)):
            if next(worked) > seconds:
                exception = ctypes.py_object(kind)
                if running:
                    raise_in(caller, exception)
                    kind = _StoppedFirmly

    tracer = sys.gettrace()
    try:
        threading.Thread(target=watch, daemon=True).start()
    except RuntimeError:
        return _call_traced(seconds, work)
    try:
        running = True  # Only now, or the exception could arrive before the `try`.
        return work()
    finally:
        running = False
        finished.release()
        if sys.gettrace() is not tracer:
            sys.settrace(tracer)


def _call_traced(seconds: float, work: Callable[[], Any]) -> Any:
    """Keep the limit of `call_within` by looking at the clock between the lines of the work."""
    worked, next_look, running = _working_time(threading.get_ident()), 0.0, True

    class Overdue(Stopped):
        def __del__(self) -> None:
            # Raising ends the tracing. If a bare `except:` has swallowed this, start it again.
            frame: FrameType | None = sys._getframe(1)
            while running and frame is not None and frame.f_code is not _call_traced.__code__:
                frame.f_trace, frame = trace, frame.f_back
            if running:
                sys.settrace(trace)

    def trace(frame: FrameType, event: str, _: Any) -> Any:
        nonlocal next_look
        if frame.f_code is Overdue.__del__.__code__:
            return None
        if event == "line" and time.monotonic() >= next_look:
            if next(worked) > seconds:
                raise Overdue
            next_look = time.monotonic() + min(_TICK, seconds)
        return trace

    tracer = sys.gettrace()
    sys.settrace(trace)
    try:
        return work()
    finally:
        running = False
        sys.settrace(tracer)


def _working_time(thread: int) -> Iterator[float]:
    """Keep a running total that a busy computer or a slow first `import` adds little to."""
    total, wall, cpu = 0.0, time.monotonic(), time.process_time()
    while True:
        passed, used = time.monotonic() - wall, time.process_time() - cpu
        wall, cpu = wall + passed, cpu + used
        frame = sys._current_frames().get(thread)
        while frame is not None and frame.f_code is not call_within.__code__:
            if frame.f_code.co_filename.startswith("<frozen importlib"):
                used = 0
            frame = frame.f_back
        total += max(min(used, passed), passed * _IDLE_RATE)
        yield total


def _stop(frame: FrameType, event: str, _: Any) -> Any:
    if event == "line":
        raise Stopped
    return _stop
