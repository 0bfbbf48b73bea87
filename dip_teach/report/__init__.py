"""``dip-lab report``: a student's own work in a lab, in the form that universities ask for."""

import datetime
from pathlib import Path

from nbformat import NotebookNode

from dip_lab.display.work import read_work

from ..course.editions import all_editions, present_edition
from ..course.folder import Course
from ..course.outline import text_key
from ..course.stamps import read_stamp
from ..grading.cells import cells_of, declared_id
from ..grading.recognition import edition_of
from ..pages import render
from ..pages.sealing import write_sealed
from ..reading import read_notebook
from .gaps import gaps
from .parts import collect


def write_report(course: Course, path: Path, folder: Path, name: str, class_name: str) -> Path:
    """Write the report of a saved notebook, and print what it still lacks."""
    notebook = read_notebook(path)
    stamp, work = read_stamp(notebook), read_work(notebook)
    parts = collect(notebook, work, _given(course, notebook), path.parent)
    cover = {
        "name": name or work.cover.name,
        "student_id": declared_id(cells_of(notebook)),
        "class_name": class_name or work.cover.class_name,
    }
    missing = list(gaps(parts, work, **cover))
    page = render(
        "report.html",
        course_title=(stamp and stamp.course) or course.settings.title,
        title=parts.title or path.stem,
        date=datetime.date.today(),
        parts=parts,
        predictions=[one for one in work.predictions if one.choice is not None],
        missing=missing,
        **cover,
    )
    (target,) = write_sealed({f"{path.stem}-report.html": page}, folder)
    print("Still missing:" if missing else "Nothing is missing.", *missing, sep="\n  ")
    return target


def _given(course: Course, notebook: NotebookNode) -> frozenset[str]:
    """Return the `text_key` of the cells that the student did not write."""
    stamp = read_stamp(notebook)
    if stamp and stamp.given:
        return frozenset(stamp.given.split())
    editions = all_editions(course, present_edition(course))
    labs = editions[edition_of(cells_of(notebook), stamp, editions)].values()
    keys = {text_key(cell.source) for cell in notebook.cells}
    return max((lab.given for lab in labs), key=lambda given: len(given & keys))
