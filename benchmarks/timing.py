"""What the benchmarks share: fair timing, peak memory and Markdown tables."""

import os
import platform
import time
import tracemalloc
from collections.abc import Callable, Iterable, Sequence
from importlib.metadata import version


def best_times(jobs: Sequence[Callable[[], object]], seconds: float = 1.0) -> list[float]:
    """Return each job's quickest time. They take turns, so that a busy spell falls on all.

    Each is run for about `seconds` in all, and at least once.
    """
    times: list[list[float]] = [[] for _ in jobs]
    for share in (0.25, 0.5, 0.75, 1):
        for job, taken in zip(jobs, times, strict=True):
            while not taken or sum(taken) < share * seconds:
                start = time.perf_counter()
                job()
                taken.append(time.perf_counter() - start)
    return [min(taken) for taken in times]


def peak_bytes(job: Callable[[], object]) -> int:
    """Return the most that the job held at once in Python objects and arrays, OpenCV's too."""
    tracemalloc.start()
    try:
        job()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def machine(*packages: str) -> str:
    """Describe this computer and the versions of `packages` in one line."""
    versions = "".join(f", {package} {version(package)}" for package in packages)
    return (
        f"{platform.system()} {platform.machine()}, {os.cpu_count()} cores, "
        f"Python {platform.python_version()}{versions}"
    )


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Print a Markdown table, each row as soon as it has been measured."""
    print(f"\n| {' | '.join(header)} |\n|{'---|' * len(header)}", flush=True)
    for row in rows:
        print(f"| {' | '.join(map(str, row))} |", flush=True)
