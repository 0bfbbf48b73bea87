import copy

import pytest

from dip_teach import notebooks
from dip_teach.errors import CourseError
from dip_teach.reading import read_notebook
from tests.shipped import COURSE, LAB_PATHS
from tests.teach.building import code, prose, save

SOLUTION = {"solution": True}
SOLVED = "def f(x):\n    ### BEGIN SOLUTION\n    return 2 * x\n    ### END SOLUTION"
CHECK = '### BEGIN HIDDEN TESTS\ndl.require("f", f)\n### END HIDDEN TESTS\ndl.check("f", f)'


@pytest.fixture
def lab(tmp_path):
    cells = [
        code("print(1)", "figure"),
        code(SOLVED, "secret", nbgrader=SOLUTION),
        code(CHECK, "secret"),
        code('if dl.solved("f"):\n    print(f(2))', "secret"),
        code("print(4)", "secret", tags=["reveals-answer"]),
        prose("**A**\n\n<!-- BEGIN SOLUTION -->\nsecret\n<!-- END SOLUTION -->", nbgrader=SOLUTION),
        prose("An unmarked secret", nbgrader=SOLUTION),
    ]
    return read_notebook(save(tmp_path / "lab.ipynb", *cells))


def test_the_student_gets_stubs_and_no_outputs(lab):
    before = copy.deepcopy(lab)
    cells = notebooks.student_version(lab).cells
    assert cells[1].source == "def f(x):\n    # YOUR CODE HERE\n    raise NotImplementedError()"
    assert cells[2].source == 'dl.check("f", f)'
    assert [cell.source for cell in cells[5:]] == ["**A**\n\nYOUR ANSWER HERE", "YOUR ANSWER HERE"]
    assert not any(cell.get("outputs") or cell.get("execution_count") for cell in cells)
    assert lab == before


def test_a_handout_keeps_only_the_outputs_that_give_nothing_away(lab):
    text = notebooks.to_text(notebooks.student_version(lab, figures=True))
    assert "figure" in text
    assert "secret" not in text


def test_a_solution_with_no_end_marker_is_refused(lab):
    lab.cells[1].source = SOLVED.replace("END", "")
    with pytest.raises(CourseError, match="missing END SOLUTION"):
        notebooks.student_version(lab)


def test_a_reader_sees_solutions_without_the_markers():
    assert notebooks.without_markers(SOLVED) == "def f(x):\n    return 2 * x"
    assert notebooks.without_markers(CHECK) == 'dl.check("f", f)'


@pytest.mark.parametrize(
    "name", ["3", "03", "lab3", "Lab 03", "spatial mean", "03_spatial_mean_filters.ipynb"]
)
def test_a_lab_is_found_by_number_or_name(name):
    assert COURSE.find_notebook(name) == LAB_PATHS[3]


def test_a_file_comes_before_the_lab_of_the_same_name(tmp_path, monkeypatch):
    mine = save(tmp_path / "03_spatial_mean_filters.ipynb")
    monkeypatch.chdir(tmp_path)
    assert COURSE.find_notebook(mine.name).resolve() == mine.resolve()


@pytest.mark.parametrize(("name", "problem"), [("42", "neither"), ("spatial", "more than one")])
def test_an_unclear_name_lists_the_choices(name, problem):
    with pytest.raises(CourseError, match=rf"(?s){problem}.*04_spatial_rank_filters"):
        COURSE.find_notebook(name)


@pytest.mark.parametrize(
    "content",
    [b"", b"{", b"[]", b"{}", b"\xff\xfe", b'{"nbformat": 4}'],
)
def test_a_damaged_notebook_is_named(tmp_path, content):
    (tmp_path / "坏.ipynb").write_bytes(content)
    with pytest.raises(CourseError, match=r"坏\.ipynb' is not a readable notebook"):
        read_notebook(tmp_path / "坏.ipynb")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_notebook_saved_by_notepad_reads_the_same(tmp_path, encoding):
    clean = save(tmp_path / "clean.ipynb", prose("中值滤波"))
    other = tmp_path / "other.ipynb"
    other.write_text(clean.read_text("utf-8"), encoding, newline="\r\n")
    assert read_notebook(other) == read_notebook(clean)
