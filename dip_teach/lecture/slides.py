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


def deck(notebook: NotebookNode, folder: Path) -> str:
    """Return the slides, and the bar under them, as HTML."""
    slides = split(notebook, folder)
    sections = "".join(f"<section hidden>{''.join(slide.blocks)}</section>" for slide in slides)
    titles = "".join(
        f"<option>{'&emsp;' * (slide.level == 3)}{escape(slide.title)}</option>" for slide in slides
    )
    return f"""<div id="lecture" class="lesson"><main tabindex="-1">{sections}</main>
<footer><progress value="0"></progress><select aria-label="Go to a section">{titles}</select>
<span class="status" role="status">Starting Python…</span>
<span class="dots" aria-hidden="true"></span>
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
    return f"<p>{escape(block)}</p>" if isinstance(block, str) else str(block)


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
