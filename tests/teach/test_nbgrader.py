"""labs/ as the source of a course that runs on the real nbgrader."""

import csv
import os
import shutil
import subprocess
import sys
import sysconfig

import nbformat
import pytest

from dip_lab.display.work import seal_predictions
from dip_teach import notebooks
from dip_teach.reading import read_notebook
from tests.browser import driving
from tests.shipped import COURSE, LAB_PATHS, OUTLINES

LAB = COURSE.find_notebook("0")
POINTS = OUTLINES["00"].exercises

pytestmark = pytest.mark.slow


def nbgrader(course, *arguments):
    command = [sys.executable, "-m", "nbgrader", *arguments]
    environment = driving.private_jupyter_environment(course / "home")
    # nbgrader runs the `alembic` command, and nobody has activated this environment.
    environment["PATH"] = os.pathsep.join([sysconfig.get_path("scripts"), *os.get_exec_path()])
    done = subprocess.run(command, cwd=course, env=environment, capture_output=True)
    assert done.returncode == 0, done.stderr.decode(errors="replace")


@pytest.fixture(scope="module")
def course(tmp_path_factory):
    """A course with lab 00 as one assignment and all the other labs as a second."""
    folder = tmp_path_factory.mktemp("course")
    for path in LAB_PATHS:
        source = folder / "source" / ("lab00" if path == LAB else "others")
        source.mkdir(parents=True, exist_ok=True)
        shutil.copy(path, source)
    nbgrader(folder, "generate_assignment", "*")
    return folder


def test_nbgrader_releases_the_same_cells_as_our_student_copy(course):
    for path in LAB_PATHS:
        (released,) = (course / "release").glob(f"*/{path.name}")
        ours = notebooks.student_version(read_notebook(path))
        seal_predictions(theirs := read_notebook(released))
        assert [cell.source for cell in theirs.cells] == [cell.source for cell in ours.cells]


def submit(course, student, notebook, answers):
    for cell in notebook.cells:
        cell.source = answers.get(cell.metadata.get("nbgrader", {}).get("grade_id"), cell.source)
    folder = course / "submitted" / student / "lab00"
    folder.mkdir(parents=True)
    nbformat.write(notebook, folder / LAB.name)


def test_autograde_tells_solved_from_blank_and_wrong(course):
    lab, released = read_notebook(LAB), course / "release" / "lab00" / LAB.name
    right = {
        cell.metadata.nbgrader.grade_id: notebooks.without_markers(cell.source)
        for cell in lab.cells
        if notebooks.is_solution(cell) and cell.cell_type == "code"
    }
    wrong = right | {"to_gray": "def to_gray(image):\n    return image.mean(axis=2)"}
    submit(course, "student-01", read_notebook(released), right)
    submit(course, "student-02", read_notebook(released), {})
    submit(course, "student-03", notebooks.student_version(lab), wrong)  # From `dip-lab copy`.

    nbgrader(course, "autograde", "lab00")
    nbgrader(course, "export")
    with (course / "grades.csv").open(encoding="utf-8") as file:
        rows = [row for row in csv.DictReader(file) if row["assignment"] == "lab00"]
    assert {row["student_id"]: float(row["score"]) for row in rows} == {
        "student-01": sum(POINTS.values()),
        "student-02": 0,
        "student-03": sum(POINTS.values()) - POINTS["to_gray"],
    }
