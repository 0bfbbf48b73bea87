"""The marks of the whole class, and the CSV files made from them."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Any

from .ledger import Entry
from .marks import Answer
from .outline import Outline
from .roster import Roster
from .sheets import fold
from .verdicts import Verdict


@dataclass
class Graded:
    """One student's work on one lab. The diagnoses stay in the store, under `key`."""

    entry: Entry
    lab: Outline
    key: str
    verdicts: dict[str, Verdict]
    answers: list[Answer]

    def points(self, exercise: str) -> int:
        return self.lab.exercises[exercise] if self.verdicts[exercise].status == "passed" else 0

    @property
    def total(self) -> float:
        written = sum(answer.points or 0.0 for answer in self.answers)
        return float(sum(map(self.points, self.verdicts)) + written)

    @property
    def unmarked(self) -> int:
        return sum(bool(answer.text) and answer.points is None for answer in self.answers)


@dataclass
class Student:
    """A row of grades.csv; `work` is by lab."""

    id: str
    name: str = ""
    work: dict[str, Graded] = field(default_factory=dict)

    @property
    def label(self) -> str:
        return f"{self.name} ({self.id})" if self.name not in ("", self.id) else self.id

    @property
    def total(self) -> float:
        return float(sum(graded.total for graded in self.work.values()))


class Gradebook:
    """Everyone on the roster, in its order, and then everyone else who sent something."""

    def __init__(self, graded: list[Graded], entries: list[Entry], roster: Roster | None) -> None:
        self.graded, self.entries, self.roster = graded, entries, roster
        self.labs = [lab for _, lab in sorted({g.lab.number: g.lab for g in graded}.items())]
        members = roster.members if roster else []
        self.students = {fold(item.student): Student(item.student, item.name) for item in members}
        for work in graded:
            student = self.students.setdefault(
                fold(work.entry.student), Student(work.entry.student)
            )
            student.work[work.lab.number] = work
        self.absent = [student for student in self.students.values() if not student.work]

    def scores(self) -> Iterator[list[Any]]:
        """Yield the rows of scores.csv. A written answer has one once it is marked."""
        yield ["student", "lab", "exercise", "points", "max_points", "status", "mistake"]
        for work in self.graded:
            whose = [work.entry.student, work.lab.number]
            for exercise, verdict in work.verdicts.items():
                points = [work.points(exercise), work.lab.exercises[exercise]]
                yield [*whose, exercise, *points, verdict.status, verdict.mistake]
            for answer in work.answers:
                if answer.points is not None:
                    asked = answer.question
                    yield [*whose, asked.id, answer.points, float(asked.points), "marked", ""]

    def grades(self) -> Iterator[list[Any]]:
        """Yield the rows of grades.csv. The roster's columns come first, as Canvas demands."""
        ours = ["student", *(f"lab{lab.number}" for lab in self.labs), "total"]
        roster = self.roster or Roster([], [])
        kept = [at for at, name in enumerate(roster.header) if name not in ours]
        yield [*(roster.header[at] for at in kept), *ours]
        most = [float(lab.max_points) for lab in self.labs]
        for row in roster.preamble:
            points = (
                [*most, sum(most)] if "points possible" in map(fold, row) else [""] * len(ours[1:])
            )
            yield [*(row[at] for at in kept), "", *points]
        listed = [(member.row, self.students[fold(member.student)]) for member in roster.members]
        others = list(self.students.values())[len({id(student) for _, student in listed}) :]
        for row, student in [*listed, *((roster.row_for(item.id), item) for item in others)]:
            labs = [student.work.get(lab.number) for lab in self.labs]
            row = roster.with_grade(row, student.total) if student.work else row
            totals = [work.total if work else "" for work in labs]
            yield [*(row[at] for at in kept), student.id, *totals, student.total]

    def files(self) -> Iterator[list[str]]:
        """Yield the rows of files.csv."""
        yield ["file", "status", "student", "lab", "note"]
        for entry in self.entries:
            yield [entry.file, entry.fate, entry.student, entry.lab, " ".join(entry.notes)]


def brief(verdict: dict[str, str]) -> Verdict:
    """Return a stored verdict without its diagnosis, so that a large class stays small."""
    return replace(Verdict(**verdict), html="", note="")
