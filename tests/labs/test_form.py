"""The form of each lab, and of the student's version of it. nbval checks the results."""

import re
from itertools import takewhile

import nbformat
import pytest
from nbformat.v4 import new_code_cell
from nbgrader.nbgraderformat import MetadataValidator

from dip_lab.checker._worth import checked_in
from dip_lab.display.work import read_work
from dip_teach import notebooks
from dip_teach.course.auditing import audit
from dip_teach.course.editions import recorded_editions
from dip_teach.course.verifying import problems_of_form, problems_of_run, status_cell
from dip_teach.kernel import execute, first_error
from dip_teach.reading import read_notebook
from tests.shipped import COURSE, LAB_PATHS, OUTLINES

LOCAL_TRACE = re.compile(
    r"(?<![\w.])/(home|Users|root|work|tmp|var|opt|usr)/|\b[A-Z]:\\Users|site-packages| at 0x"
)


@pytest.fixture(scope="module", params=LAB_PATHS, ids=lambda path: path.name[:2])
def path(request):
    return request.param


@pytest.fixture(scope="module")
def lab(path):
    return read_notebook(path)


def code_cells(notebook):
    return [cell for cell in notebook.cells if cell.cell_type == "code"]


def graded(notebook):
    cells = [cell for cell in notebook.cells if "nbgrader" in cell.metadata]
    return {cell.metadata.nbgrader.grade_id: cell for cell in cells}


def exercises_of(path):
    return [COURSE.catalog[name] for name in OUTLINES[path.name[:2]].exercises]


def text_of(output):
    data = output.get("data", {})
    return output.get("text", "") + data.get("text/plain", "") + data.get("text/html", "")


def test_the_labs_are_numbered_from_zero_and_every_declaration_is_used():
    assert list(OUTLINES) == [f"{number:02d}" for number in range(len(OUTLINES))]
    editions = recorded_editions(COURSE.folder).values()
    used = {name for labs in editions for outline in labs.values() for name in outline.exercises}
    used |= {
        name for lab in COURSE.labs for cell in lab.read().cells for name in checked_in(cell.source)
    }
    assert used == set(COURSE.catalog)


def test_the_present_edition_is_on_record():
    recorded = recorded_editions(COURSE.folder)[COURSE.settings.edition]
    assert recorded == OUTLINES, "Run dip-lab refresh on the lab that you edited."


@pytest.mark.parametrize("lab", COURSE.labs, ids=lambda lab: lab.number)
def test_verify_finds_no_fault_in_its_form_or_its_declarations(lab):
    assert problems_of_form(COURSE, lab) == []
    assert [fault for exercise in exercises_of(lab.path) for fault in audit(exercise)] == []


def test_it_is_a_small_valid_notebook_that_says_which_lab_it_is(path, lab):
    assert path.stat().st_size < 2_000_000
    nbformat.validate(lab)
    assert "dip_lab" not in lab.metadata
    assert lab.metadata.kernelspec.name == "python3"
    assert lab.cells[0].source.startswith(f"# Lab {path.name[:2]}: ")
    assert lab.cells[1].source.endswith('STUDENT_ID = ""')
    assert f'dl.progress("{path.name[:2]}")' in [cell.source for cell in code_cells(lab)[-2:]]


def test_it_was_stored_after_one_run_from_top_to_bottom(lab):
    """nbval compares nothing in a cell that has no execution count."""
    counts = [cell.execution_count for cell in code_cells(lab)]
    assert counts == list(range(1, len(counts) + 1))


def test_it_stores_no_widget_error_warning_or_local_path(path, lab):
    assert "widgets" not in lab.metadata
    assert "vnd.jupyter.widget" not in path.read_text("utf-8")
    for cell in lab.cells:
        assert not LOCAL_TRACE.search(cell.source)
        for output in cell.get("outputs", ()):
            assert output.output_type != "error"
            assert output.get("name") != "stderr"
            assert not LOCAL_TRACE.search(text_of(output))


def test_it_has_three_explorers_and_each_stores_a_picture(lab):
    explorers = [cell for cell in code_cells(lab) if "dl.explore(" in cell.source]
    assert len(explorers) >= 3
    for cell in explorers:
        kinds = {kind for output in cell.outputs for kind in output.get("data", {})}
        assert kinds & {"image/png", "image/jpeg"}


def test_only_timings_are_exempt_from_nbval(lab):
    for cell in code_cells(lab):
        tags = {tag for tag in cell.metadata.get("tags", ()) if re.match("nbval|raises", tag)}
        is_timing = re.search(r"\b(repeat|timeit|perf_counter)\(", cell.source)
        assert tags <= ({"nbval-ignore-output"} if is_timing else set())
        assert "NBVAL_" not in cell.source


def test_nbgrader_accepts_its_metadata(lab):
    MetadataValidator().validate_nb(lab)
    assert {cell.metadata.nbgrader.schema_version for cell in graded(lab).values()} == {3}


def test_each_coded_exercise_has_its_answer_and_its_check(path, lab):
    cells, exercises = graded(lab), exercises_of(path)
    assert len(exercises) >= 3
    for exercise in exercises:
        answer, check = cells[exercise.id], cells[f"check_{exercise.id}"]
        assert notebooks.is_solution(answer)
        assert f"def {exercise.id}(" in answer.source
        assert check.metadata.nbgrader.grade and check.metadata.nbgrader.locked
        call = rf'\(\s*"{exercise.id}",\s*{exercise.id}\b'
        assert re.search(
            rf"(?s)BEGIN HIDDEN.*dl\.require{call}.*END.*dl\.check{call}", check.source
        )
        assert text_of(check.outputs[-1]).lower().startswith(f"{exercise.id}: passed")


def test_it_has_a_written_question_with_a_model_answer(path, lab):
    answers = {name: cell for name, cell in graded(lab).items() if cell.cell_type == "markdown"}
    assert answers.pop(f"conclusion_{path.name[:2]}").metadata.nbgrader.points == 0
    assert answers
    for number, (name, cell) in enumerate(answers.items(), start=1):
        assert name == f"written_{path.name[:2]}_{number}"
        assert cell.source.startswith(f"**Answer {int(path.name[:2])}.{number}**")
        assert re.search(r"(?s)BEGIN SOLUTION.{40,}END SOLUTION", cell.source)
        assert notebooks.is_solution(cell) and cell.metadata.nbgrader.points > 0


def test_the_student_does_the_work(lab):
    sources = [cell.source for cell in lab.cells]
    text = "\n".join(sources)
    assert len(re.findall(r'dl\.check\("challenge_', text)) == 1
    predictions = read_work(lab).predictions
    assert len(predictions) >= 3 and "**Predict" not in text and "**What to notice" not in text
    for asked in predictions:
        assert asked.why and asked.tempting, asked.question
        assert not asked.options or len(asked.tempting) == len(asked.options) - 1, asked.question
    assert any(re.search(r"(?s)dl\.solved\(.*dl\.explore\(", source) for source in sources)
    headings = re.findall("(?m)^## (.*)", text)
    assert headings[0].startswith("The problem") and "**For your report.**" in text
    assert headings[-4:] == ["Without dl", "Going further", "Summary", "Your conclusion"]
    tags = [tag for cell in lab.cells for tag in cell.metadata.get("tags", ())]
    assert tags.count("principle") == tags.count("conclusion") == 1
    assert code_cells(lab)[-1].source == "dl.report_button()"
    assert any(cell.metadata.get("settings") for cell in lab.cells)


def test_the_lines_without_dl_agree_with_ours(lab):
    starts = [at for at, cell in enumerate(lab.cells) if cell.source.startswith("## Without dl")]
    section = takewhile(lambda cell: not cell.source.startswith("## "), lab.cells[starts[0] + 1 :])
    printed = "".join(text_of(output) for cell in section for output in cell.get("outputs", ()))
    assert "True" in printed and "False" not in printed


def test_the_code_that_a_student_reads_uses_what_a_beginner_knows(lab):
    for cell in code_cells(lab):
        if cell.metadata.get("jupyter", {}).get("source_hidden"):
            assert re.match("# (Figure|Table|Predict)", cell.source), cell.source
        else:
            assert not re.search(r"\blambda\b|\|=|[{,(] ?\*\*\w|} \| |:=", cell.source), cell.source


OWN_PHOTO = """
import numpy, dip_lab
# A night shot: in colour, large, 8-bit, with parts that are pure black and pure white.
_night = numpy.tile(dip_lab.sample("rocket"), (2, 2, 1))[:820, :800] * 3 - 0.6
_night = numpy.rint(dip_lab.noise.gaussian(_night, 0.02, rng=0) * 255).astype(numpy.uint8)
_night = dip_lab.as_float(_night)
dip_lab.pick_photo = lambda default, whole=False: (
    _night if whole else dip_lab.to_gray(_night[170:426, 150:406])
)
"""


@pytest.mark.slow
def test_a_student_runs_the_blank_copy_on_their_own_photo_and_then_answers(path, lab, tmp_path):
    blank = notebooks.student_version(lab)
    blank.cells.insert(0, new_code_cell(OWN_PHOTO))
    again = [
        new_code_cell(notebooks.without_markers(cell.source), metadata=cell.metadata)
        for cell in lab.cells
        if notebooks.is_exercise_code(cell)
    ]
    explorers = new_code_cell("from tests.labs import explorers\nexplorers.assert_all_work()")
    done = execute(blank, tmp_path / path.name, [status_cell(blank), *again, explorers])
    assert not list(filter(first_error, done.cells))
    outputs = [output for cell in code_cells(done) for output in cell.outputs]
    assert not [output.text for output in outputs if output.get("name") == "stderr"]
    assert not [text for text in map(text_of, outputs) if "NotImplementedError:" in text]
    count = len(exercises_of(path))
    assert f"Lab {path.name[:2]}: {count} of {count}" in text_of(outputs[-1])

    done.cells = done.cells[: len(blank.cells) + 1]
    assert list(problems_of_run(done, solved=False)) == []
    for exercise in exercises_of(path):
        (shown,) = graded(done)[f"check_{exercise.id}"].outputs
        assert text_of(shown).lower().startswith(f"{exercise.id}: not attempted")
