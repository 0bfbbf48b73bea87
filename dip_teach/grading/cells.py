"""Read a submitted notebook's cells. Laxer than nbformat: only the text has to be there."""

import json
import re
from typing import Any, NamedTuple

from .decoding import decode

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


class NotANotebookError(ValueError):
    """The message says what the file is instead."""


def read_cells(data: bytes) -> list[Cell]:
    """Return the cells of a notebook file, format 3 or 4, in any common encoding."""
    text = decode(data).strip("\0\x1a \t\r\n")
    if not text:
        raise NotANotebookError("The file is empty.")
    if text.startswith("<"):
        raise NotANotebookError("This is a web page saved under a notebook's name.")
    try:
        notebook = json.loads(text, strict=False)
    except (ValueError, RecursionError) as error:
        place = f" at line {error.lineno}" if isinstance(error, json.JSONDecodeError) else ""
        raise NotANotebookError(f"The file is damaged or cut short{place}.") from None
    sheets = _field(notebook, "worksheets", list) or [notebook]
    cells = [cell for sheet in sheets for cell in _field(sheet, "cells", list)]
    if not cells:
        raise NotANotebookError("The file holds no notebook cells.")
    return [_cell(cell) for cell in cells]


def declared_id(cells: list[Cell]) -> str:
    """Return the last STUDENT_ID that was filled in, without running anything."""
    code = "\n".join(cell.source for cell in cells if cell.kind == "code")
    found = [(match["quoted"] or match["bare"] or "") for match in _STUDENT_ID.finditer(code)]
    return next((text.strip() for text in reversed(found) if text.strip("\"' \t\u3000")), "")


def _cell(cell: object) -> Cell:
    source = "".join(
        _field(cell, key, str) or "".join(map(str, _field(cell, key, list)))
        for key in ("source", "input")
    )
    grade_id = _field(_field(_field(cell, "metadata", dict), "nbgrader", dict), "grade_id", str)
    return Cell(
        _field(cell, "cell_type", str) or "code",
        re.sub("\r\n?", "\n", _encodable(source)),
        _encodable(grade_id),
        _field(cell, "execution_count", int),
    )


def _encodable(text: str) -> str:
    """JSON can spell half a character, which no file can then be written with."""
    return text.encode(errors="replace").decode()


def _field(parent: object, key: str, kind: type) -> Any:
    """Return ``parent[key]`` if it has the right type, else an empty value of that type."""
    value = parent.get(key) if isinstance(parent, dict) else None
    return value if isinstance(value, kind) else kind()
