"""Grading a generated class, beside `nbgrader autograde`, and as the class grows.

    python benchmarks/grading.py [SIZE...]

Needs the `benchmark` extra. Submissions are lab 03 or 04, and each answer is right, blank or
wrong in one of the ways that the tests of the checker write out.
"""

import json
import os
import random
import shutil
import sys
import sysconfig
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
# nbgrader takes so long for each notebook that it gets only the first few of the class.
FEW, SIZES = 4, (30, 300)
IMPORTS = (
    "import math, statistics, itertools\nfrom numpy.lib.stride_tricks import sliding_window_view"
)


def answers_to(lab: str, chance: random.Random) -> Iterator[tuple[str, str]]:
    """An exercise for which nothing is written out keeps the lab's own solution."""
    for exercise in classroom.points_of(lab):
        pool: list[Any] = chance.choices([RIGHT, WRONG, []], weights=[6, 3, 1])[0]
        if not pool:
            yield exercise, f"def {exercise}(*_):\n    raise NotImplementedError()"
        elif answers := [item for item in pool if item.exercise == exercise]:
            chosen = chance.choice(answers)
            yield exercise, f"{IMPORTS}\n{chosen.source.replace(chosen.name, exercise)}"


def make_class(folder: Path, size: int) -> None:
    """Lay the class out as nbgrader wants it; `dip-lab grade` takes any layout."""
    chance = random.Random(0)
    for number in range(size):
        student, lab = f"student-{number:03d}", LABS[number % len(LABS)]
        answers = dict(answers_to(lab, chance))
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


def nbgrader(folder: Path) -> list[object]:
    make_class(folder, FEW)
    seconds, megabytes = 0.0, 0.0
    for lab in LABS:
        (source := folder / "source" / f"lab{lab}").mkdir(parents=True)
        shutil.copy(COURSE.find_notebook(lab), source)
        measured(folder, "nbgrader", "generate_assignment", source.name)
        taken, peak = measured(folder, "nbgrader", "autograde", source.name)
        seconds, megabytes = seconds + taken, max(megabytes, peak)
    measured(folder, "nbgrader", "export")
    points = sum(float(row["score"]) for row in classroom.read_csv(folder / "grades.csv"))
    return ["nbgrader autograde", FEW, seconds / FEW, f"{megabytes:.0f}", f"{points:g}", ""]


def dip_lab(folder: Path, size: int) -> list[object]:
    make_class(folder, size)
    (seconds, megabytes), (again, _) = ours(folder), ours(folder)
    totals = classroom.read_csv(folder / "out" / "grades.csv")[:FEW]
    points = sum(float(row["total"]) for row in totals)
    each = seconds / size
    return ["dip-lab grade", size, each, f"{megabytes:.0f}", f"{points:g}", f"{again:.1f}"]


def main() -> None:
    print(machine("nbgrader"), "with bubblewrap" if shutil.which("bwrap") else "without bubblewrap")
    # nbgrader starts alembic by its name.
    os.environ["PATH"] = os.pathsep.join([sysconfig.get_path("scripts"), *os.get_exec_path()])
    sizes = list(map(int, sys.argv[1:])) or SIZES
    with tempfile.TemporaryDirectory() as folder:
        rows: list[Any] = [nbgrader(Path(folder, "nbgrader"))]
        rows += [dip_lab(Path(folder, str(size)), size) for size in sizes]
    header = ["", "Notebooks", "Seconds each", "Throughput", "Peak MB"]
    header += [f"Points of the first {FEW}", "Seconds to rerun"]
    ratios = ([*row[:2], f"{row[2]:.2f}", f"{rows[0][2] / row[2]:.1f}", *row[3:]] for row in rows)
    print_table(header, ratios)


if __name__ == "__main__":
    main()
