"""What a diagnosis consists of."""

from collections.abc import Sequence
from dataclasses import dataclass

from .._definitions import Mistake
from .._examples import Grid
from .._trials import Trial


@dataclass(frozen=True)
class Line:
    """A line of the student's own code. It is numbered within its cell."""

    function: str
    number: int
    text: str
    notes: tuple[str, ...] = ()  # What kind of thing is wrong in it.

    def __str__(self) -> str:
        place = f"in {self.function}, line {self.number}"
        quoted = f"{place}:\n    {self.text}" if self.text else place
        return "\n    ^ ".join([quoted, *self.notes])


@dataclass(frozen=True)
class Finding:
    """A cause and a nudge, in plain sentences with `code` in backticks."""

    id: str | None
    cause: str
    nudge: str
    trial: Trial | None = None  # The call to show; the smallest that fails, unless one is named.
    later: tuple[str, ...] = ()  # Further faults, in the order in which to mend them.
    faults: frozenset[str] = frozenset()  # If these ids together account for every value.
    measured: Sequence[Grid] = ()
    detail: str = ""  # Shown word for word, as an error is.
    lines: tuple[Line, ...] = ()


def first_of(mistakes: Sequence[Mistake], *, complete: bool = True) -> Finding:
    """Name the first mistake, and list the others for later."""
    first, *others = mistakes
    return Finding(
        first.id,
        first.cause,
        first.nudge,
        later=tuple(f"{mistake.cause} {mistake.nudge}" for mistake in others),
        faults=frozenset(mistake.id for mistake in mistakes if complete),
    )
