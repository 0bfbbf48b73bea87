"""Which exercises a lab has and what they are worth. Only the notebook says so."""

import json
import os
import re
from collections.abc import Collection, Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

from .._bundle import LABS, STARTED_IN

_CHECK = re.compile(
    r"""^[^#\n]*?\b(?:check|require)\(\s*(?:exercise\s*=\s*)?["'](\w+)["']""", re.MULTILINE
)


def lab_number(name: str) -> str:
    """Return "03" for 3, "03" or "03_means.ipynb", "03b" for "3b_more", and else ""."""
    match = re.match(r"(\d+)([a-z](?![a-z]))?", name.strip().lower())
    return f"{int(match[1]):02d}{match[2] or ''}" if match else ""


def checked_in(source: str) -> list[str]:
    """Return the ids of the exercises that some code checks."""
    return list(dict.fromkeys(_CHECK.findall(source)))


def points_in(cells: Iterable[Mapping[str, Any]]) -> dict[str, float]:
    """Return the points of each coded exercise, from its check cell's nbgrader metadata."""
    points = {}
    for cell in cells:
        grading = cell["metadata"].get("nbgrader", {})
        if cell["cell_type"] == "code" and grading.get("grade"):
            for name in checked_in("".join(cell["source"]))[:1]:
                points[name] = float(grading.get("points", 0))
    return points


def points_here(lab: str, checked: Collection[str]) -> dict[str, float] | None:
    """Return the points in the running copy of a lab, or else in the shipped one."""
    for paths in _likely_notebooks():
        copies = [points for path in paths if (points := _points_if(lab, path)) is not None]
        if copies:  # An old and a new copy may lie side by side.
            return max(copies, key=lambda points: len(points.keys() & checked))
    return None


def labs_here() -> list[str]:
    """Return the numbers of the labs that `points_here` can find by their files' names."""
    names = (path.name for paths in _likely_notebooks() for path in paths)
    return sorted(set(filter(None, map(lab_number, names))))


def _likely_notebooks() -> Iterator[list[Path]]:
    if running := os.environ.get("JPY_SESSION_NAME"):  # Jupyter's server sets it.
        yield [STARTED_IN / Path(running).name]
    for folder in (Path(), STARTED_IN, LABS):
        yield sorted(folder.glob("*.ipynb"), key=lambda path: path.stem)


def _points_if(lab: str, path: Path) -> dict[str, float] | None:
    try:
        notebook = json.loads(path.read_bytes())
        number = notebook["metadata"].get("dip_lab", {}).get("lab") or lab_number(path.name)
        return points_in(notebook["cells"]) if number == lab else None
    except (OSError, ValueError, LookupError, TypeError, AttributeError):
        return None  # Some other notebook's damage is no reason to fail.
