"""`copy/` is what `dip-lab copy` wrote in release 1.0, and must never be made afresh.

answers.json has right and wrong answers for it, and scores.csv is what that release gave them.
"""

import json
import shutil
from pathlib import Path

import pytest

from dip_teach.course.copies import write_copies
from dip_teach.course.stamps import read_stamp
from dip_teach.course.verifying import problems_of_run, status_cell
from dip_teach.kernel import execute
from dip_teach.reading import read_notebook
from tests.shipped import COURSE, LAB_PATHS
from tests.teach.grading.classroom import grade, new_cell, read_csv, write

HERE = Path(__file__).parent
COPIES = sorted((HERE / "copy").glob("*.ipynb"))
ANSWERS = json.loads((HERE / "answers.json").read_text("utf-8"))


def answered(path, student):
    notebook = read_notebook(path)
    for cell in notebook.cells:
        cell.source = cell.source.replace('STUDENT_ID = ""', f'STUDENT_ID = "{student}"')
        grade_id = cell.metadata.get("nbgrader", {}).get("grade_id")
        cell.source = ANSWERS[student].get(grade_id, cell.source)
    return notebook


def test_it_is_graded_as_that_release_graded_it(tmp_path):
    files = {f"{who}/{path.name}": answered(path, who) for who in ANSWERS for path in COPIES}
    run = grade(write(tmp_path / "in", files), tmp_path / "out")
    assert run.rows("scores") == read_csv(HERE / "scores.csv")
    assert len(run.rows("marks")) == len(COPIES) == 10


@pytest.mark.slow
@pytest.mark.parametrize("path", COPIES, ids=lambda path: path.name[:2])
def test_it_still_runs_and_passes_for_its_own_points(path, tmp_path):
    notebook = answered(path, "student-01")
    done = execute(notebook, tmp_path / path.name, [status_cell(notebook)])
    assert list(problems_of_run(done, solved=True)) == []
    rows = [row for row in read_csv(HERE / "scores.csv") if row["lab"] == path.name[:2]]
    most = sum(int(row["points"]) for row in rows if row["student"] == "student-01")
    (progress,) = (cell for cell in done.cells if "dl.progress(" in cell.source)
    assert f"{most} of {most} points" in progress.outputs[0].data["text/plain"]


def test_starting_again_renews_only_what_the_student_has_not_written_in(tmp_path):
    folder = shutil.copytree(HERE / "copy", tmp_path / "my-labs")
    write(folder, {COPIES[3].name: answered(COPIES[3], "student-01")})
    work = (folder / COPIES[3].name).read_bytes()
    write_copies(COURSE, folder)
    assert (folder / COPIES[3].name).read_bytes() == work
    for path in {*LAB_PATHS} - {LAB_PATHS[3]}:
        assert read_stamp(read_notebook(folder / path.name)).edition == COURSE.settings.edition
    assert (folder / "Contents.md").read_bytes() != (HERE / "copy" / "Contents.md").read_bytes()


def test_its_answers_alone_in_a_new_notebook_are_graded_on_its_points(tmp_path):
    cells = ["import numpy as np", ANSWERS["student-01"]["mean_filter"]]
    write(tmp_path, {"student-01.ipynb": {"cells": list(map(new_cell, cells))}})
    run = grade(tmp_path / "student-01.ipynb", tmp_path / "out")
    assert [row["max_points"] for row in run.rows("scores")] == ["2", "2", "3", "3"]
