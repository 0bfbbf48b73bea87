"""The HTML of a cell's prose, code and stored outputs."""

import re
from collections.abc import Mapping
from pathlib import Path

from markupsafe import Markup
from nbformat import NotebookNode
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import PythonLexer

from . import macros, text
from .offline import data_url, self_contained

_HTML = macros("cells.html")
_PICTURE_TYPES = ("image/png", "image/jpeg", "image/svg+xml", "image/gif", "image/webp")
_WIDGET_TYPE = "application/vnd.jupyter.widget-view+json"
_EMPTY_BOX = re.compile(r"(<div[^>]*>\s*</div>)?")  # Where a script would have drawn something.
_TERMINAL_CODE = re.compile(r"\x1b\[[0-9;]*[A-Za-z]")
_OVERWRITTEN_TEXT = re.compile(r"(?m)^.*\r")  # What a progress bar leaves behind.


def prose(cell: NotebookNode, folder: Path) -> Markup:
    """Render a Markdown cell, whose pictures are attached or lie relative to the folder."""
    return self_contained(text.render(cell.source), folder, cell.get("attachments") or {})


def code(source: str) -> Markup:
    """Render Python source in colour."""
    return Markup(highlight(source, PythonLexer(), HtmlFormatter(cssclass="code")))


def outputs(cell: NotebookNode, folder: Path) -> Markup:
    """Render what a code cell showed. An explorer appears as its static picture."""
    pieces = (_output(output, folder) for output in cell.get("outputs", ()))
    return Markup().join(_HTML.boxed("output", piece) for piece in pieces if piece)


def picture_type(data: Mapping[str, object]) -> str:
    """Return the media type of the picture in an output's data, if it has one."""
    return next((kind for kind in _PICTURE_TYPES if kind in data), "")


def _output(output: NotebookNode, folder: Path) -> str:
    if output.output_type == "stream":
        return printed(output.text, "error" if output.get("name") == "stderr" else "printed")
    if output.output_type == "error":
        summary = f"{output.get('ename')}: {output.get('evalue')}"
        return printed("\n".join(output.get("traceback") or [summary]), "error")
    data = output.get("data", {})
    if kind := picture_type(data):
        return _picture(output, kind)
    markup = data.get("text/html") or text.render(
        data.get("text/markdown") or data.get("text/latex", "")
    )
    rich = self_contained(markup, folder, {}).strip()
    if not _EMPTY_BOX.fullmatch(rich):
        return rich
    plain = data.get("text/plain", "")
    # A widget with no picture leaves only the text of its constructor.
    return "" if _WIDGET_TYPE in data and re.match(r"\w+\(", plain) else printed(plain)


def _picture(output: NotebookNode, kind: str) -> str:
    metadata = output.get("metadata", {})
    width = metadata.get(kind, {}).get("width") or metadata.get("width")
    return _HTML.picture(
        data_url(kind, output.data[kind]), output.data.get("text/plain", ""), width
    )


def printed(content: str, style: str = "printed") -> Markup:
    """Render text as a terminal would have left it."""
    content = _TERMINAL_CODE.sub("", content).replace("\r\n", "\n")
    content = _OVERWRITTEN_TEXT.sub("", content).rstrip()
    return _HTML.printed(style, content) if content else Markup()
