"""Running bands on every core, so that an interruption or an error stops them all."""

import os
from collections import deque
from collections.abc import Callable, Sequence
from concurrent.futures import CancelledError, ThreadPoolExecutor, wait
from contextvars import ContextVar
from functools import cache
from threading import Event
from typing import TypeVar

import numpy as np

from ..._system import CORES

Task = TypeVar("Task")

_stopped: ContextVar[Event | None] = ContextVar("stopped", default=None)


def run(
    work: Callable[[Task], int], tasks: Sequence[Task], threads: int, advance: Callable[[int], None]
) -> None:
    """Call `work` on every task, and `advance`, in this thread, with the amounts it returns."""
    waiting, amounts, stopped = deque(tasks), deque[int](), Event()

    def report() -> None:
        advance(sum(amounts.popleft() for _ in range(len(amounts))))

    def drain(after_each: Callable[[], None]) -> None:
        token = _stopped.set(stopped)
        try:
            # The formulas reach their limits through 1/0 and exp(-inf) on purpose.
            with np.errstate(all="ignore"):
                while not stopped.is_set() and (task := _take(waiting)) is not None:
                    amounts.append(work(task))
                    after_each()
        except CancelledError:
            pass
        except BaseException:
            stopped.set()
            raise
        finally:
            _stopped.reset(token)

    others = []
    try:
        for _ in range(min(threads, CORES, len(tasks)) - 1):
            others.append(_pool().submit(drain, lambda: None))
        drain(report)  # This thread works too, so a quick job need not wait for the pool to wake.
        started = [other for other in others if not other.cancel()]
        # Windows interrupts only timed waits.
        while started and wait(started, timeout=0.1).not_done:
            report()
        for other in started:
            other.result()
        report()
    finally:
        stopped.set()


def checkpoint() -> None:
    """Abandon the band in hand if its job has been stopped. Long loops call this."""
    stopped = _stopped.get()
    if stopped is not None and stopped.is_set():
        raise CancelledError


def _take(waiting: deque[Task]) -> Task | None:
    try:
        return waiting.popleft()
    except IndexError:
        return None


@cache
def _pool() -> ThreadPoolExecutor:
    return ThreadPoolExecutor(CORES, thread_name_prefix="dip_lab")


if hasattr(os, "register_at_fork"):  # Threads do not survive a fork.
    os.register_at_fork(after_in_child=_pool.cache_clear)
