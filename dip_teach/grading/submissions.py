"""Turn the gathered files into submissions, keeping in memory only a few facts about each."""

import json
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from nbformat import NotebookNode

from ..course.editions import Edition
from ..course.outline import Outline, text_key
from ..course.stamps import Stamp, read_stamp
from ..notebooks import is_id_cell
from ..reading import NotANotebookError, parse_notebook
from .cells import Cell, cells_of, declared_id
from .gathering import Candidate
from .ledger import Entry
from .recognition import edition_of, recognize


@dataclass(eq=False)
class Submission:
    """One notebook, for one lab. Its cells wait in the file `spooled`."""

    entry: Entry
    lab: Outline
    saved: float
    declared_id: str
    spooled: Path
    stamp: Stamp | None
    # Nothing in it is the student's own, but perhaps the ID.
    is_blank: bool
    # The notebook is mainly another lab.
    pasted_in: bool = False

    def cells(self) -> list[Cell]:
        return [Cell(*cell) for cell in json.loads(self.spooled.read_bytes())]


def read_submissions(
    found: Iterable[Candidate | Entry], editions: dict[str, Edition], spool: Path
) -> tuple[list[Submission], list[Entry]]:
    """Return the submissions, and an entry for every file, graded or not."""
    submissions, entries = [], []
    for index, item in enumerate(found):
        read = item if isinstance(item, Entry) else _read(item, editions, spool / f"{index}.json")
        if isinstance(read, Entry):
            entries.append(read)
        else:
            submissions += read
            entries += [submission.entry for submission in read]
    return submissions, entries


def _read(item: Candidate, editions: dict[str, Edition], spooled: Path) -> list[Submission] | Entry:
    try:
        notebook = parse_notebook(item.data)
    except NotANotebookError as error:
        if ".ipynb" not in item.file.rpartition("/")[2].lower() and b'"cells"' not in item.data:
            return Entry(item.file, "not a notebook", ["Not a notebook."])
        return Entry(item.file, "unreadable", [f"{error} Ask for it again."])
    cells, stamp = cells_of(notebook), read_stamp(notebook)
    edition = edition_of(cells, stamp, editions)
    student_id, labs = declared_id(cells), recognize(cells, stamp, editions[edition])
    if not labs:
        note = "A notebook, but none of the labs: it has no exercise's function and no lab's title."
        if stamp and stamp.lab not in editions[edition]:
            note = f"A copy of lab {stamp.lab:.20}, which this course lacks. Is --course right?"
        return Entry(item.file, "refused", [note], student_id)
    spooled.write_text(json.dumps(cells), encoding="ascii")
    notes = []
    if any("BEGIN SOLUTION" in cell.source for cell in cells):
        notes.append("Has the BEGIN SOLUTION lines of the published solutions.")
    if stamp and stamp.edition != edition:
        notes.append(
            f"Its edition, {stamp.edition:.40}, is not on record, so it is graded as {edition}. "
            "Is --course right?"
        )
    written = [cell for cell in cells if cell.source.strip() and not _only_sets_id(cell)]
    return [
        Submission(
            Entry(item.file, "graded", list(notes), lab=lab.number),
            lab,
            item.saved,
            student_id,
            spooled,
            stamp,
            is_blank=all(text_key(cell.source) in lab.given for cell in written),
            pasted_in=lab is not labs[0],
        )
        for lab in labs
    ]


def _only_sets_id(cell: Cell) -> bool:
    return is_id_cell(NotebookNode(cell_type=cell.kind, source=cell.source))
