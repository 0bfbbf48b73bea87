"""What each lab asks for, and which lab a notebook is."""

import re
from collections import Counter
from dataclasses import dataclass

from dip_lab.checker._catalog import EXERCISES

from .. import notebooks
from .cells import Cell
from .written import Question, questions_in


@dataclass(frozen=True)
class Outline:
    """One lab: the points of its coded exercises by id, and its written questions."""

    number: str
    title: str
    stem: str
    exercises: dict[str, int]
    questions: list[Question]
    # The text that students were given, to tell it from what they added.
    given: frozenset[str]

    @property
    def heading(self) -> str:
        return f"Lab {self.number}: {self.title}"

    @property
    def coded_points(self) -> int:
        return sum(self.exercises.values())

    @property
    def max_points(self) -> float:
        return self.coded_points + sum(question.points for question in self.questions)


def course_outline() -> dict[str, Outline]:
    """Describe every lab that has exercises, by its number."""
    labs = {lab.number: lab for lab in notebooks.labs()}
    outlines = {}
    for number in sorted({exercise.lab for exercise in EXERCISES.values()}):
        points = {key: item.points for key, item in EXERCISES.items() if item.lab == number}
        if lab := labs.get(number):
            cells = notebooks.read(lab.path).cells
            given = frozenset(cell.source.strip() for cell in cells)
            outline = Outline(number, lab.title, lab.path.stem, points, questions_in(cells), given)
        else:
            outline = Outline(number, "", number, points, [], frozenset())
        outlines[number] = outline
    return outlines


def recognize(cells: list[Cell], course: dict[str, Outline]) -> list[str]:
    """Return the lab that a notebook is, followed by any that were pasted into it whole."""
    code = "\n".join(cell.source for cell in cells if cell.kind == "code")
    prose = "\n".join(cell.source for cell in cells if cell.kind != "code")
    defined = set(re.findall(r"^[ \t]*def[ \t]+(\w+)", code, re.MULTILINE))
    defined |= set(re.findall(r"^(\w+)[ \t]*=", code, re.MULTILINE))
    checked = set(re.findall(r"\bcheck\(\s*[\"'](\w+)", code))
    headings = set(re.findall(r"^# Lab (\d\d)\b", prose, re.MULTILINE))
    evidence: Counter[str] = Counter()
    for number, lab in course.items():
        # Students reuse functions from earlier labs, so a definition alone weighs least.
        evidence[number] = (
            len(defined & lab.exercises.keys())
            + 2 * len(checked & lab.exercises.keys())
            + 3 * (number in headings)
            + sum(question.heading in prose for question in lab.questions)
        )
    best = max(evidence, key=lambda number: (evidence[number], number))
    if not evidence[best]:
        return []
    whole = [number for number, lab in course.items() if lab.exercises.keys() <= defined]
    return [best, *(number for number in whole if number != best)]
