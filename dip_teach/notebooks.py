"""Find and read the labs, and derive the student's version of one."""

import copy
import json
import re
import warnings
from dataclasses import dataclass
from pathlib import Path

import nbformat
from nbformat import NotebookNode

from dip_lab._bundle import LABS

from .errors import CourseError

COURSE_TITLE = "Image noise and smoothing"
CODE_STUB = "# YOUR CODE HERE\nraise NotImplementedError()"
TEXT_STUB = "YOUR ANSWER HERE"

_EXERCISE_CALL = re.compile(r"\bdl\.(check|require|solved|hint|progress)\(")
_ANSWER_TAG = "reveals-answer"


@dataclass(frozen=True)
class Lab:
    """One notebook of the course, with what a contents page says about it."""

    path: Path
    number: str
    title: str
    summary: str


def lab_paths() -> list[Path]:
    """Return the solved notebooks in teaching order."""
    return sorted(LABS.glob("[0-9][0-9]_*.ipynb"))


def labs() -> list[Lab]:
    """Describe every lab from its first cell: a heading, then a paragraph of summary."""
    found = []
    for path in lab_paths():
        opening: str = read(path).cells[0].source
        heading, summary, *_ = [*opening.strip().split("\n\n"), ""]
        title = re.sub(r"^#\s*(Lab \d+:\s*)?", "", heading)
        found.append(Lab(path, path.name[:2], title, " ".join(summary.split())))
    return found


def find_notebook(name: str) -> Path:
    """Return the notebook at a path, or the lab with a number (3, 03) or part of a name."""
    for path in (Path(name).expanduser(), Path(f"{name}.ipynb").expanduser()):
        if path.is_file():
            return path
    wanted = name.lower().removesuffix(".ipynb").replace(" ", "_").replace("-", "_")
    if number := re.fullmatch(r"(?:lab_?)?(\d{1,2})", wanted):
        matches = [path for path in lab_paths() if int(path.name[:2]) == int(number[1])]
    else:
        matches = [path for path in lab_paths() if wanted in path.stem]
    if len(matches) == 1:
        return matches[0]
    problem = "fits more than one lab" if matches else "is neither a notebook file nor a lab"
    choices = "".join(f"\n  {path.stem}" for path in matches or lab_paths())
    raise CourseError(f"'{name}' {problem}. Give a path, or a number or name from:{choices}")


def read(path: Path) -> NotebookNode:
    """Read a notebook, whichever editor saved it."""
    content = path.read_bytes()
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # Colab and older editors leave out cell ids.
            notebook = nbformat.reads(content.decode(json.detect_encoding(content)), as_version=4)
        if not all(cell.cell_type and isinstance(cell.source, str) for cell in notebook.cells):
            raise TypeError("a cell has no type or no text")
    except (ValueError, AttributeError, TypeError, KeyError, nbformat.ValidationError) as error:
        raise CourseError(
            f"'{path}' is not a readable notebook. Open it in JupyterLab and save it again."
        ) from error
    return notebook


def to_text(notebook: NotebookNode) -> str:
    """Return a notebook as JupyterLab would save it."""
    return nbformat.writes(notebook) + "\n"


def is_solution(cell: NotebookNode) -> bool:
    """Say whether this is a cell that the student fills in, with code or with words."""
    return bool(cell.metadata.get("nbgrader", {}).get("solution"))


def is_id_cell(cell: NotebookNode) -> bool:
    """Say whether a cell does nothing but set ``STUDENT_ID``."""
    lines = [line for line in cell.source.splitlines() if line.strip()[:1] not in ("", "#")]
    return cell.cell_type == "code" and len(lines) == 1 and lines[0].startswith("STUDENT_ID")


def is_exercise_code(cell: NotebookNode) -> bool:
    """Say whether a code cell holds, checks or uses the answer to an exercise."""
    return cell.cell_type == "code" and (
        is_solution(cell) or bool(_EXERCISE_CALL.search(cell.source))
    )


def student_version(notebook: NotebookNode, *, figures: bool = False) -> NotebookNode:
    """Return a copy without solutions, hidden tests or outputs, as nbgrader would release it.

    With ``figures``, the outputs that give no answer away are kept.
    """
    notebook = copy.deepcopy(notebook)
    for cell in notebook.cells:
        reveals = is_exercise_code(cell) or _ANSWER_TAG in cell.metadata.get("tags", ())
        if cell.cell_type == "code" and (reveals or not figures):
            cell.outputs, cell.execution_count = [], None
        stub = CODE_STUB if cell.cell_type == "code" else TEXT_STUB
        if is_solution(cell):
            cell.metadata["deletable"] = False
            if "BEGIN SOLUTION" not in cell.source:
                cell.source = stub
        cell.source = _replace_regions(cell.source, "SOLUTION", stub)
        cell.source = _replace_regions(cell.source, "HIDDEN TESTS", "")
    return notebook


def without_markers(source: str) -> str:
    """Return a solved cell as a reader wants it: with the solution, without nbgrader's lines."""
    lines = _replace_regions(source, "HIDDEN TESTS", "").split("\n")
    return "\n".join(line for line in lines if not re.search("(BEGIN|END) SOLUTION", line))


def _replace_regions(source: str, marker: str, stub: str) -> str:
    """Put the stub in place of the lines from each BEGIN marker to its END marker."""
    kept: list[str] = []
    inside = False
    for line in source.split("\n"):
        if f"BEGIN {marker}" in line:
            indent = line.removesuffix(line.lstrip())
            kept += [indent + stub_line for stub_line in stub.splitlines()]
            inside = True
        elif not inside:
            kept.append(line)
        if f"END {marker}" in line:
            inside = False
    if inside:
        raise CourseError(f"Add the missing END {marker} line to this cell:\n{source}")
    return "\n".join(kept)
