"""Running the command again: marks survive, and only what changed is graded."""

import csv
import io
import shutil
from pathlib import Path

import pytest

from dip_teach.grading.examiner import Examiner
from tests.teach.grading.classroom import EQUAL_WEIGHTS, grade, grade_class, solved, write

STUDENTS = ("007", "student-02", "student-03")


@pytest.fixture
def first(tmp_path):
    return grade_class(tmp_path, {student: solved(student) for student in STUDENTS})


@pytest.fixture
def again(tmp_path):
    return lambda files=(): grade(write(tmp_path / "in", dict(files)), tmp_path / "out")


def save_marks(run, rows, encoding="utf-8-sig", delimiter=","):
    text = io.StringIO()
    writer = csv.DictWriter(text, rows[0], delimiter=delimiter)
    writer.writeheader()
    writer.writerows(rows)
    (run.out / "marks.csv").write_bytes(text.getvalue().encode(encoding))


def test_a_rerun_grades_only_what_changed(first, again):
    assert "3 to grade, 0 unchanged" in first.printed
    assert "0 to grade, 3 unchanged" in again().printed
    run = again({"007.ipynb": solved("007", to_gray=EQUAL_WEIGHTS)})
    assert "1 to grade, 2 unchanged" in run.printed
    assert run.totals() == {"007": "5", "student-02": "6", "student-03": "6"}


def test_an_interrupted_run_goes_on_where_it_stopped(tmp_path, again, monkeypatch):
    real = Examiner.grade

    def stop_at_the_second(self, script):
        if STUDENTS[0] not in script.cells[0].source:
            raise KeyboardInterrupt
        return real(self, script)

    source = write(tmp_path / "in", {f"{student}.ipynb": solved(student) for student in STUDENTS})
    with monkeypatch.context() as patch:
        patch.setattr(Examiner, "grade", stop_at_the_second)
        assert grade(source, tmp_path / "out", "--jobs", 1).status == 130
    run = again()
    assert "2 to grade, 1 unchanged" in run.printed
    assert run.totals() == dict.fromkeys(STUDENTS, "6")


@pytest.mark.parametrize(("encoding", "delimiter"), [("gbk", ";"), ("utf-16", "\t")])
def test_marks_survive_excel_and_a_regrade(first, again, encoding, delimiter):
    rows = first.rows("marks")
    for row, points in zip(rows, ("1,5", "2", ""), strict=True):
        row |= {"student": row["student"].lstrip("0"), "points": points, "mine": "seen"}
    rows[0]["comment"] = "写得好"
    save_marks(first, rows[::-1], encoding, delimiter)
    again()
    run = again({"007.ipynb": solved("007", to_gray=EQUAL_WEIGHTS)})
    assert run.totals() == {"007": "6.5", "student-02": "8", "student-03": "6"}
    assert run.scores("007")["written_00_1"]["status"] == "marked"
    assert "写得好" in run.page("feedback/007")
    assert [row["mine"] for row in run.rows("marks")] == ["seen"] * 3
    assert "Written answers to mark: 1" in run.printed


def test_a_doubtful_mark_is_kept_and_reported(first, again, tmp_path):
    rows = first.rows("marks")
    for row, points in zip(rows, ("2", "20", "1"), strict=True):
        row["points"] = points
    save_marks(first, rows)
    (tmp_path / "in" / "student-03.ipynb").unlink()
    run = again({"007.ipynb": solved("007", written_00_1="**Answer 0.1**\n\nSomething else.")})
    assert run.totals() == {"007": "8", "student-02": "6"}
    assert [row["points"] for row in run.rows("marks")] == ["2", "20", "1"]
    for problem in ("before the answer changed", "is not a number from 0", "fits no submission"):
        assert problem in run.printed
    assert not (run.out / "feedback" / "student-03.html").exists()


def test_a_result_that_someone_edited_is_set_aside(first, again):
    (first.out / "grades.csv").write_bytes(b"my own changes")
    assert again().totals() == dict.fromkeys(STUDENTS, "6")
    assert (first.out / "grades.edited-1.csv").read_bytes() == b"my own changes"


def test_a_sheet_that_excel_holds_open_stops_the_run_at_once(first, again, monkeypatch):
    real = Path.open

    def locked(path, mode="r", **options):
        if path.name == "marks.csv" and mode == "r+b":
            raise PermissionError
        return real(path, mode, **options)

    monkeypatch.setattr(Path, "open", locked)
    run = again()
    assert run.status == 1 and "open in Excel" in run.printed


def test_the_class_page_counts_mistakes_and_gathers_written_answers(tmp_path):
    by_student = {s: solved(s, to_gray=EQUAL_WEIGHTS) for s in STUDENTS[:2]}
    by_student["x"] = solved("x", written_00_1="**Answer 0.1**\n\nLook at both pictures.")
    run = grade_class(tmp_path, by_student)
    mistake = run.scores("007")["to_gray"]["mistake"]
    assert mistake and mistake in run.page("class")
    assert "Look at both pictures." in run.page("class")
    assert "student-02" not in run.page("feedback/007")


def test_results_in_format_1_still_open(tmp_path, again):
    """The folder was written by release 1.0, then marked. It must never be made afresh."""
    shutil.copytree(Path(__file__).with_name("format_1"), tmp_path / "out")
    run = again({"a.ipynb": solved("student-01", written_00_1="**Answer 0.1**\n\nMy answer.")})
    assert run.totals() == {"student-01": "7.5"}
    assert "Nearly there" in run.page("feedback/student-01")
    assert "To look at" not in run.printed
