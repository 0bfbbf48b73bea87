"""What became of every file, so that none is dropped in silence."""

from dataclasses import dataclass, field
from typing import Literal, get_args

# The most urgent first.
Fate = Literal["unreadable", "refused", "replaced", "not a notebook", "graded", "skipped"]


@dataclass
class Entry:
    """One file or folder among the submissions, and whatever a person should know about it."""

    file: str
    fate: Fate
    notes: list[str] = field(default_factory=list)
    student: str = ""
    lab: str = ""
    # Unlike notes, these ask nothing of anyone.
    remarks: list[str] = field(default_factory=list)

    @property
    def needs_a_look(self) -> bool:
        return self.fate != "skipped" and bool(self.notes)

    @property
    def urgency(self) -> int:
        return get_args(Fate).index(self.fate)
