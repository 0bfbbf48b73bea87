"""Whole pages: a notebook as a handout or a report, and the contents of the course."""

import re
from collections.abc import Mapping
from html import escape
from pathlib import Path
from urllib.parse import quote, unquote

from bs4 import BeautifulSoup
from nbformat import NotebookNode

from .. import notebooks
from . import cells, stylesheet, text

# A second line of defence: the browser itself refuses to load or run anything.
_POLICY = "default-src 'none'; img-src data:; media-src data:; style-src 'unsafe-inline'"


def notebook_page(
    notebook: NotebookNode, path: Path, *, navigation: str = "", links: Mapping[str, str]
) -> str:
    """Return one notebook as a page. `links` maps other notebooks' names to their pages."""
    body = BeautifulSoup(
        "".join(_cell(cell, path.parent) for cell in notebook.cells), "html.parser"
    )
    for link in body.select("a[href]"):
        name, mark, fragment = str(link["href"]).partition("#")
        if unquote(name) in links:
            link["href"] = quote(links[unquote(name)]) + mark + fragment
    for heading in body.select("h1, h2, h3, h4"):
        heading["id"] = heading.get_text().strip().replace(" ", "-")  # As JupyterLab names it.
    sections = "".join(
        f'<a href="#{quote(str(heading["id"]))}">{escape(heading.get_text())}</a>'
        for heading in body.select("h2")
    )
    title = body.h1.get_text() if body.h1 else path.stem
    student = _student_id(notebook)
    byline = f'<p class="byline">Lab report by {escape(student)}</p>' if student else ""
    return _page(
        f"{title} - {student}" if student else title,
        f'{navigation}<nav class="sections" aria-label="Sections">{sections}</nav>'
        f"<main>{byline}{body}</main>{navigation}",
    )


def navigation(labs: list[notebooks.Lab], index: int) -> str:
    """Return the links from one lab of the site to the contents and to its neighbours."""
    links = ['<a href="index.html">Contents</a>', "<span></span>", "<span></span>"]
    for place, other, label in ((1, index - 1, "← {}"), (2, index + 1, "{} →")):
        if 0 <= other < len(labs):
            lab = labs[other]
            name = label.format(f"Lab {lab.number}: {escape(lab.title)}")
            links[place] = f'<a href="{quote(lab.path.stem)}.html">{name}</a>'
    return f'<nav class="course">{"".join(links)}</nav>'


def contents_page(labs: list[notebooks.Lab], *, solutions: bool) -> str:
    """Return the front page of the site."""
    title = notebooks.COURSE_TITLE + (": solutions" if solutions else "")
    entries = "".join(
        f'<li><a href="{quote(lab.path.stem)}.html"><span class="number">{lab.number}</span>'
        f'<strong>{escape(lab.title)}</strong><span class="summary">{_line(lab.summary)}</span></a>'
        for lab in labs
    )
    return _page(
        title,
        f'<main><p class="byline">A course in {len(labs)} labs</p><h1>{title}</h1>'
        "<p>These pages are for reading and printing. To move the sliders and have your answers "
        f'checked, open the labs in JupyterLab.</p><ol class="labs">{entries}</ol></main>',
    )


def _line(markdown: str) -> str:
    return text.render(markdown).strip().removeprefix("<p>").removesuffix("</p>")


def _cell(cell: NotebookNode, folder: Path) -> str:
    source = notebooks.without_markers(cell.source)
    if not source.strip() or notebooks.is_id_cell(cell):
        return ""
    if cell.cell_type == "code":
        return cells.code(source) + cells.outputs(cell, folder)
    if cell.cell_type != "markdown":
        return f"<pre>{escape(source)}</pre>"
    style = "prose answer" if notebooks.is_solution(cell) else "prose"
    if source.rstrip().endswith(notebooks.TEXT_STUB):  # Leave room to write on paper.
        style, source = "prose answer blank", source.rstrip().removesuffix(notebooks.TEXT_STUB)
    return f'<div class="{style}">{cells.prose(NotebookNode(cell, source=source), folder)}</div>'


def _student_id(notebook: NotebookNode) -> str:
    for cell in notebook.cells:
        found = re.search(r"""^STUDENT_ID\s*=\s*["']?([^"'#\n]*)""", cell.source, re.MULTILINE)
        if found and cell.cell_type == "code":
            return found[1].strip()
    return ""


def _page(title: str, body: str) -> str:
    return f"""<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="{_POLICY}">
<link rel="icon" href="data:,">
<title>{escape(title)}</title>
<style>
{stylesheet("text")}{stylesheet("handout")}</style>
</head>
<body class="lesson">
{body}
</body>
</html>
"""
