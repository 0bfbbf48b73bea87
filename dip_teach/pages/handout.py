"""A notebook as a page, to read or to print."""

import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from urllib.parse import quote, unquote

from bs4 import BeautifulSoup
from markupsafe import Markup
from nbformat import NotebookNode

from .. import notebooks
from ..course.folder import Lab
from . import cells, macros, render

_HTML = macros("cells.html")


def notebook_page(
    notebook: NotebookNode,
    path: Path,
    *,
    links: Mapping[str, str],
    neighbors: Sequence[Lab | None] = (),
) -> str:
    """Return one notebook as a page.

    `links` maps other notebooks' names to their pages. In a site, `neighbors` are the labs before
    and after this one.
    """
    body = BeautifulSoup(
        "".join(_cell(cell, path.parent) for cell in notebook.cells), "html.parser"
    )
    for link in body.select("a[href]"):
        name, mark, fragment = str(link["href"]).partition("#")
        if unquote(name) in links:
            link["href"] = quote(links[unquote(name)]) + mark + fragment
    for heading in body.select("h1, h2, h3, h4"):
        heading["id"] = heading.get_text().strip().replace(" ", "-")  # As JupyterLab names it.
    return render(
        "handout.html",
        title=body.h1.get_text() if body.h1 else path.stem,
        student=_student_id(notebook),
        sections=[(heading["id"], heading.get_text()) for heading in body.select("h2")],
        body=Markup(str(body)),
        neighbors=neighbors,
    )


def _cell(cell: NotebookNode, folder: Path) -> str:
    source = notebooks.without_markers(cell.source)
    if not source.strip() or notebooks.is_id_cell(cell):
        return ""
    if cell.cell_type == "code":
        return cells.code(source) + cells.outputs(cell, folder)
    if cell.cell_type != "markdown":
        return _HTML.printed("raw", source)
    style = "prose answer" if notebooks.is_solution(cell) else "prose"
    if source.rstrip().endswith(notebooks.TEXT_STUB):  # Leave room to write on paper.
        style, source = "prose answer blank", source.rstrip().removesuffix(notebooks.TEXT_STUB)
    return _HTML.boxed(style, cells.prose(NotebookNode(cell, source=source), folder))


def _student_id(notebook: NotebookNode) -> str:
    for cell in notebook.cells:
        found = re.search(r"""^STUDENT_ID\s*=\s*["']?([^"'#\n]*)""", cell.source, re.MULTILINE)
        if found and cell.cell_type == "code":
            return found[1].strip()
    return ""
