"""The marks of the whole class, and the CSV files made from them."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Any

from ..course.folder import Course
from ..course.outline import Outline
from .ledger import Entry
from .marks import Answer
from .roster import Roster
from .sheets import fold, number_text
from .verdicts import Verdict


@dataclass
class Graded:
    """One student's work on one lab. The diagnoses stay in the store, under `key`."""

    entry: Entry
    lab: Outline
    key: str
    verdicts: dict[str, Verdict]
    answers: list[Answer]

    def points(self, exercise: str) -> float:
        return self.lab.exercises[exercise] if self.verdicts[exercise].status == "passed" else 0.0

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

    def __init__(
        self, course: Course, graded: list[Graded], entries: list[Entry], roster: Roster | None
    ) -> None:
        self.course, self.graded, self.entries, self.roster = course, graded, entries, roster
        # Each edition of each lab, with the work that was graded on it.
        groups = defaultdict(list)
        for work in graded:
            groups[work.lab.number, work.lab.edition].append(work)
        self.cohorts = [(works[0].lab, works) for _, works in sorted(groups.items())]
        # By lab. Where editions are mixed, that of the most notebooks stands for the lab.
        self.most_points = {lab.number: 0.0 for lab, _ in self.cohorts}
        for lab, _ in sorted(self.cohorts, key=lambda cohort: len(cohort[1])):
            self.most_points[lab.number] = float(lab.max_points)
        members = roster.members if roster else []
        self.students = {fold(item.student): Student(item.student, item.name) for item in members}
        for work in graded:
            student = self.students.setdefault(
                fold(work.entry.student), Student(work.entry.student)
            )
            student.work[work.lab.number] = work
        self.absent = [student for student in self.students.values() if not student.work]

    @property
    def mixed_editions(self) -> list[str]:
        """A sentence for each lab whose notebooks are of more than one edition."""
        parts = defaultdict(list)
        for lab, works in self.cohorts:
            most = number_text(lab.max_points)
            parts[lab.number].append(f"{len(works)} of edition {lab.edition}, out of {most} points")
        return [
            f"Lab {number} has notebooks of mixed editions: {'; '.join(found)}. Each is graded on "
            "its own edition, so compare the totals as shares."
            for number, found in parts.items()
            if len(found) > 1
        ]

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
        ours = ["student", *(f"lab{number}" for number in self.most_points), "total"]
        roster = self.roster or Roster([], [])
        kept = [at for at, name in enumerate(roster.header) if name not in ours]
        yield [*(roster.header[at] for at in kept), *ours]
        most = list(self.most_points.values())
        for row in roster.preamble:
            points = (
                [*most, sum(most)] if "points possible" in map(fold, row) else [""] * len(ours[1:])
            )
            yield [*(row[at] for at in kept), "", *points]
        listed = [(member.row, self.students[fold(member.student)]) for member in roster.members]
        others = list(self.students.values())[len({id(student) for _, student in listed}) :]
        for row, student in [*listed, *((roster.row_for(item.id), item) for item in others)]:
            labs = [student.work.get(number) for number in self.most_points]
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
