"""Cut a notebook into slides: one for each section and subsection."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from html import escape
from pathlib import Path

from bs4 import BeautifulSoup
from nbformat import NotebookNode

from .. import notebooks
from ..pages import cells

_SKIP_TAG = "no-lecture"


@dataclass
class Slide:
    """A heading and what follows it. `section` is the heading above that of a subsection."""

    section: str = ""
    blocks: list[str] = field(default_factory=list)


def split(notebook: NotebookNode, folder: Path) -> list[Slide]:
    """Start a slide at every heading down to ``###``, unless the last holds only a heading."""
    slides = [Slide()]
    section, has_content = "", False
    for level, words, markup in _blocks(notebook, folder):
        if level and has_content:
            slides.append(Slide(section if level == 3 else ""))
        if level in (1, 2):
            section = words if level == 2 else ""
        slides[-1].blocks.append(markup)
        has_content = not level
    return slides


def deck(notebook: NotebookNode, folder: Path) -> str:
    """Return the slides, and the bar under them, as HTML."""
    sections = "".join(
        f'<section hidden data-section="{escape(slide.section)}">{"".join(slide.blocks)}</section>'
        for slide in split(notebook, folder)
    )
    return f"""<div id="lecture" class="lesson"><main tabindex="-1">{sections}</main>
<footer><progress value="0"></progress><span class="where"></span>
<span class="status" role="status">Starting Python…</span>
<button class="more" hidden>More ↓</button>
<button class="back" aria-label="Previous slide">←</button><span class="count"></span>
<button class="next" aria-label="Next slide">→</button></footer></div>"""


def _blocks(notebook: NotebookNode, folder: Path) -> Iterator[tuple[int, str, str]]:
    """Yield what a room should see, as heading level (0 for no heading), words and HTML."""
    for index, cell in enumerate(notebook.cells):
        if _is_left_out(cell):
            continue
        if cell.cell_type == "code":
            # The stored outputs stand in until the cell has run.
            stored = cells.outputs(cell, folder)
            yield 0, "", f'<div class="result" data-cell="cell-{index}">{stored}</div>'
        elif cell.cell_type == "markdown":
            source = notebooks.without_markers(cell.source)
            markup = cells.prose(NotebookNode(cell, source=source), folder)
            for block in BeautifulSoup(markup, "html.parser").children:
                level = {"h1": 1, "h2": 2, "h3": 3}.get(getattr(block, "name", ""), 0)
                if str(block).strip():
                    yield level, block.get_text(), _markup(block)


def _markup(block: object) -> str:
    return escape(block) if isinstance(block, str) else str(block)


def _is_left_out(cell: NotebookNode) -> bool:
    return (
        notebooks.is_solution(cell)
        or notebooks.is_exercise_code(cell)
        or notebooks.is_id_cell(cell)
        or _only_picks_a_file(cell)
        or _SKIP_TAG in cell.metadata.get("tags", ())
    )


def _only_picks_a_file(cell: NotebookNode) -> bool:
    """A picker asks for cells to be run again, which cannot be done from a slide."""
    shows = re.search(r"\b(dl\.(show|explore|grid|table)|print)\(", cell.source)
    return cell.cell_type == "code" and "dl.pick_" in cell.source and not shows
