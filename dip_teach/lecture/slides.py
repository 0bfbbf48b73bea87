"""Cut a notebook into slides: one for each section and subsection."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from bs4 import BeautifulSoup
from markupsafe import Markup
from nbformat import NotebookNode

from .. import notebooks
from ..pages import cells, macros

_SKIP_TAG = "no-lecture"


@dataclass
class Slide:
    """A heading and what follows it, which may take several screens."""

    title: str = "Start"
    level: int = 1
    blocks: list[str] = field(default_factory=list)


def split(notebook: NotebookNode, folder: Path) -> list[Slide]:
    """Start a slide at every heading down to ``###``, unless the last holds only a heading."""
    slides = [Slide()]
    has_content = False
    for level, words, markup in _blocks(notebook, folder):
        if level and has_content:
            slides.append(Slide())
        if level and not slides[-1].blocks:
            slides[-1].title, slides[-1].level = words, level
        slides[-1].blocks.append(markup)
        has_content = not level
    return slides


def _blocks(notebook: NotebookNode, folder: Path) -> Iterator[tuple[int, str, str]]:
    """Yield what a room should see, as heading level (0 for no heading), words and HTML."""
    for index, cell in enumerate(notebook.cells):
        if _is_left_out(cell):
            continue
        if cell.cell_type == "code":
            # The stored outputs stand in until the cell has run.
            stored = cells.outputs(cell, folder)
            yield 0, "", macros("cells.html").result(f"cell-{index}", stored)
        elif cell.cell_type == "markdown":
            source = notebooks.without_markers(cell.source)
            markup = cells.prose(NotebookNode(cell, source=source), folder)
            for block in BeautifulSoup(markup, "html.parser").children:
                level = {"h1": 1, "h2": 2, "h3": 3}.get(getattr(block, "name", ""), 0)
                if str(block).strip():
                    yield level, block.get_text(), _markup(block)


def _markup(block: object) -> Markup:
    return Markup("<p>{}</p>").format(str(block)) if isinstance(block, str) else Markup(str(block))


def _is_left_out(cell: NotebookNode) -> bool:
    return (
        notebooks.is_solution(cell)
        or (notebooks.is_exercise_code(cell) and "dl.solved(" not in cell.source)
        or notebooks.is_id_cell(cell)
        or _only_picks_a_file(cell)
        or _SKIP_TAG in cell.metadata.get("tags", ())
    )


def _only_picks_a_file(cell: NotebookNode) -> bool:
    """A picker asks for cells to be run again, which cannot be done from a slide."""
    shows = re.search(r"\b(dl\.(show|explore|grid|table)|print)\(", cell.source)
    return cell.cell_type == "code" and "dl.pick_" in cell.source and not shows
