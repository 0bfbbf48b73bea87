"""Give a function that loops over pixels a region that it can answer in about a second."""

import math
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from time import perf_counter
from typing import Any

from ._evaluation import Evaluation, is_users_file
from ._subject import Subject

Run = Callable[[Subject], Evaluation]

_LINES_OF_A_LOOP = 10_000
_SIDES = (16, 24, 32, 48, 64, 96, 128, 160, 192, 256, 320, 384, 512, 640)
# The region changes only outside this range, since scores on different regions cannot be compared.
_SHORTEST_SECONDS, _AIM_SECONDS, _LONGEST_SECONDS = 0.15, 1.0, 1.6
_MEASURABLE_SECONDS = 0.02
_UNTIMED_SIDE = 128


class _TooManyLines(BaseException):
    """Not an Exception, so that the function's own `except` lets it through."""


class Pacer:
    """Counting lines finds a loop within milliseconds, where a clock would have to wait for it.

    Without `timed`, as in a batch run, the region is the same on every machine. `on_loop` is
    called when a loop is found, before the region is chosen.
    """

    def __init__(self, subject: Subject, *, timed: bool, on_loop: Callable[[], None]) -> None:
        self._subject, self._timed = subject, timed
        self._on_loop = on_loop
        self.loops: bool | None = None  # not known until the function has run many lines

    def evaluate(self, run: Run, trial: Run) -> Evaluation:
        """`trial` is `run` for a result that nobody will see."""
        subject = self._subject
        # A tracer that is there already is a debugger's.
        if self.loops is None and subject.may_shrink and sys.gettrace() is None:
            with suppress(_TooManyLines), _counting_lines(_LINES_OF_A_LOOP):
                return run(subject)
            self.loops = self._grows_with_the_image(trial)
            if self.loops:
                self._on_loop()
        if self.loops and self._timed:
            self._fit_region(self._pixels_a_second(trial))
        elif self.loops:
            subject.shrink(_UNTIMED_SIDE)
        return run(subject)

    def _grows_with_the_image(self, trial: Run) -> bool:
        """A region is no help to a function that reads a global image, and may break it."""
        counts = []
        for side in (16, 24):
            # Either count may be cut short, if the function ignores the image that it is given.
            with suppress(_TooManyLines), _counting_lines(2000 * side**2) as lines:
                if trial(self._subject.sample(side)).error is None:
                    counts.append(lines())
            if not counts:
                break
        return len(counts) == 2 and counts[1] > 1.5 * counts[0]

    def _pixels_a_second(self, trial: Run) -> float:
        for side in _SIDES[::2]:
            sample, start = self._subject.sample(side), perf_counter()
            trial(sample)
            seconds = perf_counter() - start
            if seconds > _MEASURABLE_SECONDS or side >= max(self._subject.size):
                break
        return math.prod(sample.size) / max(seconds, 1e-6)

    def _fit_region(self, pixels_a_second: float) -> None:
        seconds = math.prod(self._subject.size) / pixels_a_second
        fitting = (side for side in _SIDES if side**2 <= _AIM_SECONDS * pixels_a_second)
        side = max(fitting, default=_SIDES[0])
        if seconds > _LONGEST_SECONDS:
            self._subject.shrink(side)
        elif seconds < _SHORTEST_SECONDS:
            self._subject.grow(side)


@contextmanager
def _counting_lines(limit: int) -> Iterator[Callable[[], int]]:
    """Count the lines of the user's own code that this thread runs, and stop it at `limit`."""
    count = 0

    def on_line(*_: Any) -> Any:
        nonlocal count
        count += 1
        if count > limit:
            raise _TooManyLines
        return on_line

    sys.settrace(lambda frame, *_: on_line if is_users_file(frame.f_code.co_filename) else None)
    try:
        yield lambda: count
    finally:
        sys.settrace(None)
