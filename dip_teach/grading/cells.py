"""What grading uses of a submitted notebook's cells."""

import re
from typing import NamedTuple

from nbformat import NotebookNode

from ..course.hosting import without_setup
from ..reading import field

_STUDENT_ID = re.compile(
    r"""^[ \t]*STUDENT_ID[ \t]*(?::[ \t]*str[ \t]*)?[=＝][ \t]*(?:str\()?
    (?: [fru]?["'“”‘’]+ (?P<quoted>[^\n]*?) ["'“”‘’]+ \)? | (?P<bare>[\w.@-]*\d[\w.@-]*) \)? )
    [ \t;]*(?:\#.*)?$""",
    re.MULTILINE | re.VERBOSE,
)


class Cell(NamedTuple):
    """What grading uses of a cell. Outputs are never read, so editing them earns nothing."""

    kind: str
    source: str
    grade_id: str = ""
    execution_count: int = 0


def cells_of(notebook: NotebookNode) -> list[Cell]:
    return [
        Cell(
            cell.cell_type,
            without_setup(cell.source),
            field(cell.metadata.get("nbgrader"), "grade_id", str),
            cell.get("execution_count") or 0,
        )
        for cell in notebook.cells
    ]


def declared_id(cells: list[Cell]) -> str:
    """Return the last STUDENT_ID that was filled in, without running anything."""
    code = "\n".join(cell.source for cell in cells if cell.kind == "code")
    found = [(match["quoted"] or match["bare"] or "") for match in _STUDENT_ID.finditer(code)]
    return next((text.strip() for text in reversed(found) if text.strip("\"' \t\u3000")), "")
