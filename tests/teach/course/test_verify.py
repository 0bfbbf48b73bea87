import pytest

from tests.teach.building import code
from tests.teach.course.authoring import DECLARATIONS, editing, exercise_cells, run


def problems(course):
    status, printed = course.run("verify")
    assert status == 1, printed
    return printed


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ('title = "A"\nedition = “2”', "line 2"),
        ('title = "A"\neditoin = "2"', "Did you mean edition?"),
        ('title = "A"', "edition is missing"),
        ('title = "A"\nedition = 1.10', "edition must be some text, in quotes"),
    ],
)
def test_a_bad_course_toml(own, text, words):
    (own.folder / "course.toml").write_text(text, "utf-8")
    assert "course.toml: " in problems(own) and words in problems(own)


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        (
            "lambda g: 255 - g",
            "lambda g: -(g - 1)",
            "line 8: the mistake wrong_white of negative cannot be told from",
        ),
        (
            "255 - g)",
            '255 - g)\nnegative.mistake("x", "A.", "B.", lambda g: -g + 255)',
            "told apart",
        ),
        ("lambda g: 255 - g", "lambda g: 255 - h", "line 13: NameError"),
        ("return 1 - image", "return 1 - ", "line 10: SyntaxError"),
        ("return 1 - image", "1 - image", "must return a real number"),
        ("return 1 - image", "image -= 1; return -image", "another result each time"),
        (
            "inputs=images, hints",
            "points=2, inputs=images, hints",
            "line 8: TypeError: Remove points=",
        ),
        ("(gray_image(rng, shape),)", "(shape, shape)", "a tuple of 1 argument"),
    ],
)
def test_a_bad_declaration(own, old, new, words):
    own.declare(DECLARATIONS.replace(old, new))
    own.write_lab(code("", nbgrader={"task": True}))  # With a fault of form, nothing is run.
    printed = problems(own)
    assert "exercises/mine.py" in printed and words in printed


@pytest.mark.parametrize(
    ("index", "edit", "words"),
    [
        (4, lambda cell: cell.update(source=cell.source.replace("END", "")), "missing END"),
        (5, lambda cell: cell.update(source=cell.source.replace("BEGIN", "")), "missing BEGIN"),
        (5, lambda cell: cell.metadata.nbgrader.update(points="two"), "its points are 'two'"),
        (5, lambda cell: cell.metadata.clear(), "worth nothing"),
        (5, lambda cell: cell.update(source="assert negative(0)"), "exactly one exercise"),
        (5, lambda cell: cell.update(source='dl.check("negatve", f)'), "negatve, which no file"),
        (7, lambda cell: cell.metadata.nbgrader.update(grade_id="negative"), "also marked as"),
        (8, lambda cell: cell.update(source='dl.progress("03")'), "another lab"),
    ],
)
def test_a_fault_of_form_is_named_with_its_cell(own, index, edit, words):
    with editing(own.lab) as notebook:
        edit(notebook.cells[index])
    (line,) = (line for line in problems(own).splitlines() if words in line)
    assert line.startswith(f"{own.lab.name}, cell {index + 1} (")


@pytest.mark.slow
def test_a_sound_course_passes_and_is_left_as_it_was(own, tmp_path):
    own.hand_out(tmp_path / "handout")
    own.write_lab(*exercise_cells("square", 1), code("open('scratch.txt', 'w').close()"))
    before = {path: path.read_bytes() for path in own.folder.rglob("*.*")}
    status, printed = run("verify", own.folder)
    assert status == 0 and "has gained square since edition autumn was copied" in printed
    assert {path: path.read_bytes() for path in own.folder.rglob("*.*")} == before


@pytest.mark.slow
@pytest.mark.parametrize(
    ("index", "source", "words"),
    [
        (
            4,
            "def negative(g):\n    ### BEGIN SOLUTION\n    return 255 - g\n    ### END SOLUTION",
            'cell 6 (dl.require("negative", negative)): the solution fails its check.\n'
            "    negative: not right yet\n    You subtract from 255.",
        ),
        (
            4,
            "def negative(g):\n    return 1 - g\n### BEGIN SOLUTION\n### END SOLUTION",
            "in the blank copy this raises NotImplementedError",
        ),
        (8, "negative(0.5)", "cell 9 (negative(0.5)): in the blank copy this raises NotImpl"),
        (8, "1 / 0", "cell 9 (1 / 0): this raises ZeroDivisionError"),
        (8, "import os; os._exit(1)", "cell 9 (import os; os._exit(1)): this made Python crash"),
    ],
)
def test_a_fault_that_only_a_run_shows(own, index, source, words):
    with editing(own.lab) as notebook:
        notebook.cells[index].source = source
    assert words in problems(own)


@pytest.mark.slow
def test_an_answer_that_is_left_in_the_copy(own):
    with editing(own.lab) as notebook:
        notebook.cells[4] = code("def negative(g):\n    return 1 - g")
    assert "negative passes in the blank copy" in problems(own)
