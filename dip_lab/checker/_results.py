"""What `check` and `progress` return, as plain text and as HTML."""

import html
import re
import textwrap
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import zip_longest
from typing import Literal, TypeAlias

from ._definitions import Exercise
from ._examples import Example, Grid

Status: TypeAlias = Literal["passed", "failed", "not attempted"]

_WIDTH = 88
# Text keeps the page's colour and every fill is see-through, so that any theme stays legible.
# Styles are inline and simple, because JupyterLab strips the rest from an untrusted notebook.
_LOOKS = {
    "passed": ("&#10003;", "passed", "0, 158, 115"),
    "failed": ("&#10007;", "not right yet", "213, 94, 0"),
    "not attempted": ("&#9675;", "not attempted", "128, 128, 128"),
}
_CELL = "padding: 2px 7px; text-align: right; font-family: monospace; font-size: 13px; "
_PLAIN = _CELL + "border: 1px solid rgba(128, 128, 128, 0.5)"
_MARKED = _CELL + (
    "border: 2px solid rgb(220, 50, 47); background-color: rgba(220, 50, 47, 0.2); "
    "font-weight: bold"
)


@dataclass(frozen=True, repr=False)
class Result:
    """The verdict on one answer. It is true only if the answer passed.

    Attributes
    ----------
    status : {"passed", "failed", "not attempted"}
    mistake : str or None
        A short id, if the cause was recognised.
    message : str
        The cause, a nudge and, after an error, the student's own line.
    """

    exercise: str
    status: Status
    cause: str
    nudge: str = ""
    mistake: str | None = None
    detail: str = ""
    example: Example | None = None

    @property
    def message(self) -> str:
        return f"{self.cause} {self.nudge}".strip() + (f"\n{self.detail}" if self.detail else "")

    def __bool__(self) -> bool:
        return self.status == "passed"

    def __repr__(self) -> str:
        verdict = f"{self.exercise}: {_LOOKS[self.status][1]}"
        parts = ["\n".join([verdict, *map(_wrapped, filter(None, (self.cause, self.nudge)))])]
        if self.detail:
            parts.append(textwrap.indent(self.detail, "    "))
        if shown := self.example:
            parts += [f"{_lead_in(shown)} {shown.call}", *_side_by_side(shown.grids)]
            parts.append(_wrapped(shown.note))
            if shown.printed:
                parts.append("Your function printed:\n" + textwrap.indent(shown.printed, "    "))
        return "\n\n".join(filter(None, parts))

    def _repr_html_(self) -> str:
        sign, verdict, color = _LOOKS[self.status]
        parts = [_line(f"<b>{sign} {html.escape(self.exercise)}: {verdict}</b>")]
        if self.status == "failed":
            parts += [_line(f"<b>{_prose(self.cause)}</b>"), _line(_prose(self.nudge))]
        else:
            parts.append(_line(_prose(self.message)))
        parts.append(_verbatim(self.detail))
        if shown := self.example:
            parts.append(_line(f"{_lead_in(shown)} {_prose(f'`{shown.call}`')}"))
            parts += [_line("".join(map(_table, shown.grids))), _line(_prose(shown.note))]
            if shown.printed:
                parts += [_line("Your function printed:"), _verbatim(shown.printed)]
        return _box(color, parts)


@dataclass(frozen=True, repr=False)
class Progress:
    """How far a student is with one lab. It is true when every exercise has passed."""

    exercises: Sequence[Exercise]
    statuses: Mapping[str, Status]

    def __bool__(self) -> bool:
        return all(self._status(exercise) == "passed" for exercise in self.exercises)

    def __repr__(self) -> str:
        lines = [
            f"  {_LOOKS[self._status(one)][1]:<14} {self._label(one)}" for one in self.exercises
        ]
        return "\n".join([self._headline(), *lines])

    def _repr_html_(self) -> str:
        parts = [_line(f"<b>{self._headline()}</b>")]
        for exercise in self.exercises:
            sign, verdict, color = _LOOKS[self._status(exercise)]
            mark = f'<b style="color: rgb({color})">{sign}</b>'
            parts.append(_line(f"{mark} {_prose(self._label(exercise))}: {verdict}"))
        return _box(_LOOKS["passed" if self else "not attempted"][2], parts)

    def _status(self, exercise: Exercise) -> Status:
        return self.statuses.get(exercise.id, "not attempted")

    def _headline(self) -> str:
        done = [one for one in self.exercises if self._status(one) == "passed"]
        points = [sum(one.points for one in group) for group in (done, self.exercises)]
        return (
            f"Lab {self.exercises[0].lab}: {len(done)} of {len(self.exercises)} coded exercises "
            f"passed, {points[0]} of {points[1]} points."
        )

    @staticmethod
    def _label(exercise: Exercise) -> str:
        points = f"{exercise.points} point{'s' * (exercise.points != 1)}"
        return f"{exercise.title} (`{exercise.id}`, {points})"


def _lead_in(shown: Example) -> str:
    return "The smallest test that fails:" if shown.grids else "The test that fails:"


def _wrapped(text: str) -> str:
    return textwrap.fill(text, _WIDTH, break_on_hyphens=False)


def _side_by_side(grids: Sequence[Grid]) -> list[str]:
    """Write the tables in rows that fit the page, with a star after each marked value."""
    rows: list[list[str]] = []
    for grid in grids:
        width = max(len(cell) for row in grid.cells for cell in row)
        lines = [grid.title] + [
            " ".join(cell.rjust(width) + " *"[(r, c) in grid.marked] for c, cell in enumerate(row))
            for r, row in enumerate(grid.cells)
        ]
        used = max(map(len, rows[-1])) + 4 if rows else _WIDTH
        if used + max(map(len, lines)) > _WIDTH:
            rows.append([f"    {line}" for line in lines])
        else:
            rows[-1] = [a.ljust(used) + b for a, b in zip_longest(rows[-1], lines, fillvalue="")]
    return ["\n".join(line.rstrip() for line in row) for row in rows]


def _box(color: str, parts: Sequence[str]) -> str:
    style = (
        f"border-left: 5px solid rgb({color}); background-color: rgba({color}, 0.07); "
        "padding: 6px 14px; max-width: 860px; line-height: 1.45"
    )
    return f'<div style="{style}">{"".join(parts)}</div>'


def _line(content: str) -> str:
    return f'<div style="margin: 5px 0">{content}</div>' if content else ""


def _prose(text: str) -> str:
    style = "background-color: rgba(128, 128, 128, 0.16); padding: 0 3px"
    return re.sub(r"`([^`]+)`", rf'<code style="{style}">\1</code>', html.escape(text))


def _verbatim(text: str) -> str:
    style = (
        "margin: 6px 0; padding: 6px 10px; white-space: pre-wrap; "
        "background-color: rgba(128, 128, 128, 0.14)"
    )
    return f'<pre style="{style}">{html.escape(text)}</pre>' if text else ""


def _table(grid: Grid) -> str:
    rows = "".join(
        '<tr style="background-color: transparent">'
        + "".join(
            f'<td style="{_MARKED if (r, c) in grid.marked else _PLAIN}">{cell}</td>'
            for c, cell in enumerate(row)
        )
        + "</tr>"
        for r, row in enumerate(grid.cells)
    )
    return (
        '<div style="display: inline-block; vertical-align: top; margin: 2px 22px 4px 0">'
        f"<div>{html.escape(grid.title)}</div>"
        f'<table style="border-collapse: collapse; margin: 2px 0">{rows}</table></div>'
    )
