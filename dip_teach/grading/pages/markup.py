"""HTML in which every string is escaped unless it is marked as HTML already."""

from collections.abc import Iterable, Sequence
from functools import cache
from html import escape
from pathlib import Path
from re import split

from ...pages import stylesheet, text
from ..sheets import number_text

# The pages quote students, so the browser is told to run nothing and to fetch nothing.
_POLICY = "default-src 'none'; style-src 'unsafe-inline'"


class Html(str):
    """Text that is safe to put in a page as it stands."""


def tag(name: str, *content: object, **attributes: str) -> Html:
    """Return an element. ``"td.number"`` gives a class, and lists in `content` are flattened."""
    name, *classes = name.split(".")
    if classes:
        attributes["class"] = " ".join(classes)
    listed = "".join(f' {key}="{escape(value)}"' for key, value in attributes.items())
    return Html(f"<{name}{listed}>{_joined(content)}</{name}>")


def table(headings: Sequence[str], rows: Iterable[Sequence[object]], numbers: int = 0) -> Html:
    """Return a table whose last `numbers` columns are set to the right."""
    kinds = [""] * (len(headings) - numbers) + [".number"] * numbers

    def line(name: str, cells: Sequence[object]) -> Html:
        return tag("tr", [tag(name + kind, cell) for kind, cell in zip(kinds, cells, strict=True)])

    body = tag("tbody", [line("td", row) for row in rows])
    return tag("div.scrolls", tag("table", tag("thead", line("th", headings)), body))


def with_code(sentence: str) -> list[str]:
    """Set the parts of a sentence that are between backticks as code."""
    parts = split("`([^`]+)`", sentence)
    return [tag("code", part) if at % 2 else part for at, part in enumerate(parts)]


@cache
def course_text(markdown: str) -> Html:
    """Render the course's own Markdown. Never a student's: HTML passes through."""
    return Html(text.render(markdown))


def out_of(points: float, most: float) -> str:
    return f"{number_text(points)} / {number_text(most)}"


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'s' * (count != 1)}"


def document(title: str, *body: object) -> bytes:
    """Return a whole page, which needs no other file."""
    return (
        '<!doctype html>\n<html lang="en"><head><meta charset="utf-8">'
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f"{tag('title', title)}<style>{_styles()}</style></head>"
        f"{tag('body.lesson', tag('main', *body))}</html>\n"
    ).encode(errors="replace")


@cache
def _styles() -> str:
    return stylesheet("text") + Path(__file__).with_name("report.css").read_text(encoding="utf-8")


def _joined(content: Iterable[object]) -> str:
    return "".join(
        _joined(part)
        if isinstance(part, list)
        else part
        if isinstance(part, Html)
        else escape(str(part))
        for part in content
    )
