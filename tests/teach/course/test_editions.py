"""A notebook is graded on the exercises and points of its own edition."""

import shutil

import pytest

from tests.teach.course.authoring import answer, editing, exercise_cells, question_cells
from tests.teach.grading.classroom import grade, solved, write


@pytest.fixture
def hand_in(own, tmp_path):
    """A student gets the course as it now stands, and hands in their whole folder."""
    return lambda who, **bodies: answer(own.hand_out(tmp_path / "in" / who), who, **bodies)


@pytest.fixture
def graded(own, tmp_path):
    return lambda: grade(tmp_path / "in", tmp_path / "out", "--course", own.folder)


def test_edits_within_an_edition_apply_to_notebooks_already_out(own, hand_in, graded):
    hand_in("student-01")
    hand_in("student-02", negative="return 255 - image")
    run = graded()
    assert run.totals() == {"student-01": "2", "student-02": "0"}
    assert run.scores("student-02")["negative"]["mistake"] == "wrong_white"
    assert [row["answer"] for row in run.rows("marks")] == ["I think so."] * 2
    assert "To look at" not in run.printed

    own.write_lab(*exercise_cells("negative", 3.5))
    run = graded()
    assert "0 to grade" in run.printed
    assert (run.totals()["student-01"], run.rows("marks")) == ("3.5", [])

    own.write_lab(*question_cells(1))
    assert graded().rows("scores") == []


def test_nobody_is_graded_on_an_exercise_from_a_later_edition(own, hand_in, graded):
    hand_in("student-01")
    own.name_edition("spring")
    own.write_lab(*exercise_cells("negative", 1), *exercise_cells("square", 4))
    hand_in("student-02")
    run = graded()
    most = {who: [row["max_points"] for row in run.scores(who).values()] for who in run.totals()}
    assert most == {"student-01": ["2"], "student-02": ["1", "4"]}
    assert run.totals() == {"student-01": "2", "student-02": "5"}
    for text in (run.printed, run.page("class")):
        assert "mixed editions: 1 of edition autumn, out of 3 points; 1 of edition spring" in text


def test_an_exercise_added_within_an_edition_is_pointed_out(own, hand_in, graded):
    hand_in("student-01")
    own.write_lab(*exercise_cells("negative", 2), *exercise_cells("square", 4))
    assert "It has no cells for square" in graded().printed


def test_a_notebook_cannot_set_its_own_points_or_declarations(own, hand_in, graded):
    path = hand_in("student-01", negative="return image")
    with editing(path) as notebook:
        notebook.cells[5].metadata.nbgrader.points = 100
        notebook.metadata.dip_lab.edition = "of my own"
    forged = shutil.copytree(
        own.folder, path.parent, dirs_exist_ok=True, ignore=lambda *_: [path.name]
    )
    declarations = forged / "exercises" / "mine.py"
    declarations.write_text(declarations.read_text("utf-8").replace("1 - image", "image"), "utf-8")
    run = graded()
    assert list(run.scores("student-01")["negative"].values())[3:6] == ["0", "2", "failed"]
    assert "is not on record, so it is graded as autumn" in run.printed


def test_a_notebook_that_lost_its_metadata_goes_to_the_edition_most_like_it(own, hand_in, graded):
    with editing(hand_in("student-01")) as notebook:
        notebook.metadata.clear()
    own.name_edition("spring")
    own.write_lab(*exercise_cells("negative", 1), *exercise_cells("square", 4))
    assert graded().totals() == {"student-01": "2"}


def test_a_fresh_copy_beside_the_work_never_replaces_it(own, hand_in, graded):
    path = hand_in("student-01")
    own.write_lab(*exercise_cells("negative", 3))
    own.hand_out(path.parent)
    assert graded().totals() == {"student-01": "3"}


def test_a_forgotten_course_and_a_dropped_lab_are_said(own, hand_in, graded, tmp_path):
    hand_in("student-01")
    assert "Is --course right?" in grade(tmp_path / "in", tmp_path / "elsewhere").printed
    own.name_edition("2.0")
    write(tmp_path / "in", {"old.ipynb": solved("student-02", "03")})
    assert "A copy of lab 03, which this course lacks" in graded().printed


def test_a_damaged_record_stops_the_run(own, hand_in, graded):
    hand_in("student-01")
    (own.folder / "editions.json").write_bytes(b'{"format": 1, "editions": {"a": [{}]}}')
    run = graded()
    assert run.status == 1 and "editions.json' is damaged" in run.printed
