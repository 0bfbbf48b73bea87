"""What `check` and `progress` return, as plain text and as HTML."""

import textwrap
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import zip_longest
from typing import Literal, NamedTuple, TypeAlias

from .._html import macros
from ._examples import Example, Grid

Status: TypeAlias = Literal["passed", "failed", "not attempted"]

_WIDTH = 88
_LATER = "Mend that first. After it, there is more to do:"
_WORKING = "The right working for that value, step by step:"
_VERDICTS = {"passed": "passed", "failed": "not right yet", "not attempted": "not attempted"}


@dataclass(frozen=True, repr=False)
class Result:
    """The verdict on one answer. It is true only if the answer passed.

    Attributes
    ----------
    status : {"passed", "failed", "not attempted"}
    mistake : str or None
        A short id, if the cause was recognised.
    message : str
        The cause, a nudge, the student's own line, and any further faults.
    line : str or None
        The line of the student's own code that is at fault, or that raised the error.
    line_number : int or None
        Its number within its cell or file.
    """

    exercise: str
    status: Status
    cause: str
    nudge: str = ""
    mistake: str | None = None
    detail: str = ""
    example: Example | None = None
    later: Sequence[str] = ()
    line: str | None = None
    line_number: int | None = None

    @property
    def message(self) -> str:
        later = [_LATER, *self.later] if self.later else []
        return "\n".join(filter(None, [f"{self.cause} {self.nudge}".strip(), self.detail, *later]))

    def __bool__(self) -> bool:
        return self.status == "passed"

    def __repr__(self) -> str:
        verdict = f"{self.exercise}: {_VERDICTS[self.status]}"
        parts = ["\n".join([verdict, *map(_wrapped, filter(None, (self.cause, self.nudge)))])]
        if self.detail:
            parts.append(textwrap.indent(self.detail, "    "))
        if self.later:
            parts.append("\n".join([_LATER, *(_wrapped(f"- {text}") for text in self.later)]))
        if shown := self.example:
            parts += _side_by_side(shown.measured)
            parts += [f"{_lead_in(shown)} {shown.call}", *_side_by_side(shown.grids)]
            parts.append(_wrapped(shown.note))
            parts += [_WORKING, *_side_by_side(shown.working)] if shown.working else []
            if shown.printed:
                parts.append("Your function printed:\n" + textwrap.indent(shown.printed, "    "))
        return "\n\n".join(filter(None, parts))

    def _repr_html_(self) -> str:
        lead_in = self.example and _lead_in(self.example)
        return str(
            macros("results.html").result(self, _VERDICTS[self.status], lead_in, _LATER, _WORKING)
        )


class Standing(NamedTuple):
    """One exercise of a lab, and how its latest check went."""

    id: str
    title: str
    points: float
    status: Status

    @property
    def label(self) -> str:
        return f"{self.title} (`{self.id}`, {self.points:g} point{'s' * (self.points != 1)})"


@dataclass(frozen=True, repr=False)
class Progress:
    """How far a student is with one lab. It is true when every exercise has passed."""

    lab: str
    standings: Sequence[Standing]

    def __bool__(self) -> bool:
        return all(one.status == "passed" for one in self.standings)

    def __repr__(self) -> str:
        lines = [f"  {_VERDICTS[one.status]:<14} {one.label}" for one in self.standings]
        return "\n".join([self._headline(), *lines])

    def _repr_html_(self) -> str:
        rows = [(one.status, _VERDICTS[one.status], one.label) for one in self.standings]
        return str(macros("results.html").progress(self._headline(), rows, bool(self)))

    def _headline(self) -> str:
        done = [one for one in self.standings if one.status == "passed"]
        points = [sum(one.points for one in group) for group in (done, self.standings)]
        return (
            f"Lab {self.lab}: {len(done)} of {len(self.standings)} coded exercises passed, "
            f"{points[0]:g} of {points[1]:g} points."
        )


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
