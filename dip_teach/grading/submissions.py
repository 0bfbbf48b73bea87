"""Turn the gathered files into submissions, keeping in memory only a few facts about each."""

import json
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from .cells import Cell, NotANotebookError, declared_id, read_cells
from .gathering import Candidate
from .ledger import Entry
from .outline import Outline, recognize


@dataclass(eq=False)
class Submission:
    """One notebook, for one lab. Its cells wait in the file `spooled`."""

    entry: Entry
    saved: float
    declared_id: str
    spooled: Path
    # The notebook is mainly another lab.
    pasted_in: bool = False

    def cells(self) -> list[Cell]:
        return [Cell(*cell) for cell in json.loads(self.spooled.read_bytes())]


def read_submissions(
    found: Iterable[Candidate | Entry], course: dict[str, Outline], spool: Path
) -> tuple[list[Submission], list[Entry]]:
    """Return the submissions, and an entry for every file, graded or not."""
    submissions, entries = [], []
    for index, item in enumerate(found):
        read = item if isinstance(item, Entry) else _read(item, course, spool / f"{index}.json")
        if isinstance(read, Entry):
            entries.append(read)
        else:
            submissions += read
            entries += [submission.entry for submission in read]
    return submissions, entries


def _read(item: Candidate, course: dict[str, Outline], spooled: Path) -> list[Submission] | Entry:
    try:
        cells = read_cells(item.data)
    except NotANotebookError as error:
        if ".ipynb" not in item.file.rpartition("/")[2].lower() and b'"cells"' not in item.data:
            return Entry(item.file, "not a notebook", ["Not a notebook."])
        return Entry(item.file, "unreadable", [f"{error} Ask for it again."])
    student_id, labs = declared_id(cells), recognize(cells, course)
    if not labs:
        note = "A notebook, but none of the labs: it has no exercise's function and no lab's title."
        return Entry(item.file, "refused", [note], student_id)
    spooled.write_text(json.dumps(cells), encoding="ascii")
    notes = []
    if any("BEGIN SOLUTION" in cell.source for cell in cells):
        notes.append("Has the BEGIN SOLUTION lines of the published solutions.")
    return [
        Submission(
            Entry(item.file, "graded", list(notes), lab=lab),
            item.saved,
            student_id,
            spooled,
            pasted_in=lab != labs[0],
        )
        for lab in labs
    ]
