"""The sheet in which a person marks the written answers. Nothing typed there is ever dropped."""

import re
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path

from ..course.outline import Question
from ..digests import digest
from ..errors import CourseError
from .sheets import fold, number_text, read_rows, without_zeros

MARKS = "marks.csv"

_COLUMNS = ("student", "question", "points", "max_points", "comment", "answer", "file", "key")
_MOST_CHARACTERS = 5000

Row = dict[str, str]


@dataclass(eq=False)
class Answer:
    """A student's written answer, and its mark once there is one."""

    student: str
    question: Question
    text: str
    file: str
    points: float | None = None
    comment: str = ""

    @property
    def key(self) -> str:
        """Format, whose answer, which text. Excel alters IDs and names, but leaves this alone."""
        return f"k1-{digest([fold(self.student), self.question.id])[:12]}-{digest(self.text)[:8]}"


class MarksSheet:
    """The rows of marks.csv, however Excel sorted, re-encoded or extended them."""

    def __init__(self, path: Path) -> None:
        self.problems: list[str] = []
        self._header: list[str] = list(_COLUMNS)
        self._above: list[list[str]] = []
        self._rows: list[Row] = []
        if path.exists() and (rows := read_rows(path)):
            self._read(path, rows)
            self._look_for_workbook(path)

    def merge(self, answers: list[Answer]) -> list[list[str]]:
        """Give the answers their marks, and return the sheet with a row for each answer."""
        unclaimed = dict(enumerate(self._rows))
        claimed = self._claim(answers, unclaimed)
        rows = [self._apply(answer, claimed.get(answer, {})) for answer in answers]
        rows = [
            row for row, answer in zip(rows, answers, strict=True) if answer.text or _typed(row)
        ]
        asked = {answer.question.id for answer in answers}
        for row in filter(_typed, unclaimed.values()):
            rows.append(row)
            if row["points"] and fold(row["question"]) in asked:
                self._report(row, "fits no submission, or repeats another row. Kept, not counted.")
        header = [name.partition("\0")[0] for name in self._header]
        return [
            *self._above,
            header,
            *([row.get(name, "") for name in self._header] for row in rows),
        ]

    def _read(self, path: Path, rows: list[list[str]]) -> None:
        names = [[re.sub("[ -]", "_", fold(cell)) for cell in row] for row in rows]
        start = next((at for at, row in enumerate(names) if {*_COLUMNS[:3]} <= {*row}), None)
        if start is None:
            raise CourseError(
                f"'{path}' has no header with the columns student, question and points. "
                "Restore them, or rename the file to start a new sheet."
            )
        self._above, self._header = rows[:start], []
        for at, (name, cell) in enumerate(zip(names[start], rows[start], strict=True)):
            # The marker's own columns may share a heading, or have none.
            ours = name in _COLUMNS and name not in self._header
            self._header.append(name if ours else f"{cell}\0{at}")
        blank = dict.fromkeys(_COLUMNS, "")
        self._rows = [
            blank | dict(zip(self._header, row, strict=True)) for row in rows[start + 1 :]
        ]
        self._header += [name for name in _COLUMNS if name not in self._header]

    def _look_for_workbook(self, path: Path) -> None:
        """Excel offers, at every save, to save a workbook instead."""
        for workbook in map(path.with_suffix, (".xlsx", ".xls", ".ods", ".numbers")):
            if workbook.exists():
                self.problems.append(
                    f"Marks in {workbook.name} are not read. Save it over {MARKS} as 'CSV UTF-8' "
                    "if it has newer marks, and remove it."
                )

    def _claim(self, answers: list[Answer], unclaimed: dict[int, Row]) -> dict[Answer, Row]:
        """Match rows to answers by the surest sign first. A row with a mark beats one without."""
        claimed: dict[Answer, Row] = {}
        for sign in (_by_key, _by_file_and_text, _by_student, _by_student_without_zeros):
            seekers = defaultdict(list)
            for answer in answers:
                seekers[sign(_fresh(answer))].append(answer)
            for at, row in sorted(unclaimed.items(), key=lambda item: not item[1]["points"]):
                found = seekers.get(sign(row), [])
                if len(found) == 1 and found[0] not in claimed:
                    claimed[found[0]] = unclaimed.pop(at)
        return claimed

    def _apply(self, answer: Answer, old: Row) -> Row:
        row = {"points": "", "comment": ""} | old | _fresh(answer)
        answer.comment = row["comment"]
        if not row["points"]:
            return row
        most = answer.question.points
        answer.points = _number(row["points"], most)
        if answer.points is None:
            self._report(row, f"is not a number from 0 to {number_text(most)}. Not counted.")
        elif old["key"] and old["key"][-8:].lower() != answer.key[-8:]:
            row["key"] = answer.key[:-8] + old["key"][-8:]
            self._report(
                row,
                "was given before the answer changed. It still counts: read the answer again, "
                "then clear the row's key.",
            )
        return row

    def _report(self, row: Row, problem: str) -> None:
        self.problems.append(
            f"The mark '{row['points']}' for {row['student']}, {row['question']}, {problem}"
        )


def _fresh(answer: Answer) -> Row:
    """Return the columns that this command fills in."""
    return {
        "student": answer.student,
        "question": answer.question.id,
        "max_points": number_text(answer.question.points),
        "answer": " ".join(answer.text.split())[:_MOST_CHARACTERS],
        "file": answer.file,
        "key": answer.key,
    }


def _typed(row: Row) -> bool:
    return any(text for name, text in row.items() if name in ("points", "comment") or "\0" in name)


def _number(text: str, most: float) -> float | None:
    """Read 1.5, 1,5 or 1.5/2."""
    out_of = re.escape(number_text(most))
    match = re.fullmatch(rf"\+?(\d+[.,]?\d*|[.,]\d+)(?: ?/ ?{out_of})?", fold(text))
    value = float(match[1].replace(",", ".")) if match else None
    return value if value is not None and value <= most else None


def _by_key(row: Row) -> object:
    return row["key"][:-8].lower()


def _by_file_and_text(row: Row) -> object:
    """Finds a student who has since been given another name, by a roster for instance."""
    return row["file"], fold(row["question"]), row["key"][-8:].lower()


def _by_student(row: Row) -> object:
    return fold(row["student"]), fold(row["question"])


def _by_student_without_zeros(row: Row) -> object:
    return without_zeros(row["student"]), fold(row["question"])
