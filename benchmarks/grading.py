"""Grading a generated class, beside `nbgrader autograde`, and as the class grows.

    python benchmarks/grading.py [nbgrader] [scale]

Needs the `benchmark` extra. Submissions are lab 03 or 04, and each answer is right, blank or
wrong in one of the ways that the tests of the checker write out.
"""

import json
import random
import shutil
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

import psutil
from timing import machine, print_table

sys.path.insert(0, str(Path(__file__).parents[1]))
from tests.checker.answers import RIGHT, WRONG
from tests.shipped import COURSE
from tests.teach.grading import classroom

LABS = ("03", "04")
IMPORTS = (
    "import math, statistics, itertools\nfrom numpy.lib.stride_tricks import sliding_window_view"
)


def answer(exercise: str, chance: random.Random) -> str:
    pool: list[Any] = chance.choices([RIGHT, WRONG, []], weights=[6, 3, 1])[0]
    if not (answers := [item for item in pool if item.exercise == exercise]):
        return f"def {exercise}(*_):\n    raise NotImplementedError()"
    chosen = chance.choice(answers)
    return f"{IMPORTS}\n{chosen.source.replace(chosen.name, exercise)}"


def make_class(folder: Path, size: int) -> None:
    """Lay the class out as nbgrader wants it; `dip-lab grade` takes any layout."""
    chance = random.Random(0)
    for number in range(size):
        student, lab = f"student-{number:03d}", LABS[number % len(LABS)]
        answers = {name: answer(name, chance) for name in classroom.points_of(lab)}
        path = folder / "submitted" / student / f"lab{lab}" / COURSE.find_notebook(lab).name
        path.parent.mkdir(parents=True)
        path.write_text(json.dumps(classroom.solved(student, lab, **answers)), encoding="utf-8")


def measured(folder: Path, *arguments: str) -> tuple[float, float]:
    """Run a module; return the seconds, and the peak MB of it and its children together."""
    start, peak = time.perf_counter(), 0
    with (folder / "log.txt").open("wb") as log:
        process = psutil.Popen(
            [sys.executable, "-m", *arguments], cwd=folder, stdout=log, stderr=log
        )
        while process.poll() is None:
            with suppress(psutil.Error):
                family = [process, *process.children(recursive=True)]
                peak = max(peak, sum(member.memory_info().rss for member in family))
            time.sleep(0.1)
    if process.returncode:
        raise SystemExit((folder / "log.txt").read_text("utf-8", errors="replace")[-3000:])
    return time.perf_counter() - start, peak / 1e6


def ours(folder: Path) -> tuple[float, float]:
    return measured(folder, "dip_lab", "grade", "submitted", "--out", "out")


def race(folder: Path) -> Iterator[list[str]]:
    make_class(folder, 30)
    theirs = 0.0
    for lab in LABS:
        (source := folder / "source" / f"lab{lab}").mkdir(parents=True)
        shutil.copy(COURSE.find_notebook(lab), source)
        measured(folder, "nbgrader", "generate_assignment", source.name)
        theirs += measured(folder, "nbgrader", "autograde", source.name)[0]
    measured(folder, "nbgrader", "export")
    seconds = ours(folder)[0]
    their_points = sum(float(row["score"]) for row in classroom.read_csv(folder / "grades.csv"))
    points = sum(float(row["total"]) for row in classroom.read_csv(folder / "out" / "grades.csv"))
    yield ["nbgrader autograde", f"{theirs:.1f}", "1", f"{their_points:g}"]
    yield ["dip-lab grade", f"{seconds:.1f}", f"{theirs / seconds:.1f}", f"{points:g}"]


def scale(folder: Path) -> Iterator[list[object]]:
    for size in (30, 100, 300):
        make_class(folder / str(size), size)
        (seconds, megabytes), (again, _) = ours(folder / str(size)), ours(folder / str(size))
        yield [size, f"{seconds:.1f}", f"{seconds / size:.2f}", f"{megabytes:.0f}", f"{again:.1f}"]


def main() -> None:
    tables = sys.argv[1:] or ["nbgrader", "scale"]
    print(machine("nbgrader"), "with bubblewrap" if shutil.which("bwrap") else "without bubblewrap")
    with tempfile.TemporaryDirectory() as folder:
        if "nbgrader" in tables:
            header = ["30 submissions", "Seconds", "Throughput", "Points given"]
            print_table(header, race(Path(folder, "race")))
        if "scale" in tables:
            header = ["Submissions", "Seconds", "Seconds each", "Peak MB", "Seconds to rerun"]
            print_table(header, scale(Path(folder)))


if __name__ == "__main__":
    main()
