"""The class list: a plain one, or a gradebook as Canvas or Moodle exports it."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path

from ..errors import CourseError
from .sheets import fold, number_text, read_rows, without_zeros

# Headings without spaces or punctuation. The first that a row fills in names the student.
_ID_HEADINGS = (
    *("studentid", "studentnumber", "studentno", "学号", "學號", "学生学号", "sisuserid"),
    *("idnumber", "matriculationnumber", "matrikelnummer", "sid", "sisloginid", "username"),
    *("用户名", "netid", "userid", "login", "id", "emailaddress", "email", "identifier"),
)
_NAME_HEADINGS = (
    *("student", "name", "fullname", "studentname", "姓名", "学生姓名", "学生"),
    *("firstname", "givenname", "lastname", "surname", "familyname", "姓", "姓氏", "名", "名字"),
)
# Canvas puts these rows between its header and its students.
_CANVAS_ROW = re.compile(r"points possible|muted|manual posting.*|")


@dataclass(eq=False)
class Member:
    """One student's row. `student` is what the results call them."""

    student: str
    name: str
    row: list[str]


class Roster:
    """The rows of a class list, and ways to find a student in it."""

    def __init__(self, header: list[str], rows: list[list[str]]) -> None:
        self.header = header
        self.headings = [_heading(cell) for cell in header]
        self._ids = [self.headings.index(name) for name in _ID_HEADINGS if name in self.headings]
        self._names = [at for at, name in enumerate(self.headings) if name in _NAME_HEADINGS]
        # In a grades.csv that is given as the roster, `student` repeats another column.
        if len(self._names) > 1 and "student" in header:
            self._names.remove(at := header.index("student"))
            self._ids.append(at)
        self.preamble = [row for row in rows if self._is_preamble(row)]
        self.members = self._members([row for row in rows if not self._is_preamble(row)])
        self._by_id = [
            (form, self._index(lambda member, at=at, form=form: [form(member.row[at])]))
            for form in (fold, without_zeros, _before_at)
            for at in self._ids or self._names
        ]
        self._by_name = self._index(lambda member: _spellings(member.name))

    def by_id(self, text: str) -> Member | None:
        """Find the one student with this ID, login or address, even if Excel ate its zeros."""
        return _only(index.get(form(text), []) for form, index in self._by_id)

    def by_name(self, text: str) -> Member | None:
        """Find the one student with this name, in either order."""
        return _only(self._by_name.get(spelling, []) for spelling in _spellings(text))

    def by_account(self, number: str) -> Member | None:
        """Find the student whose number Canvas or Moodle put in a file's name."""
        wanted = {"id": number, "identifier": f"participant {number}"}
        return _only(
            [member for member in self.members if fold(member.row[at]) == wanted[heading]]
            for at, heading in enumerate(self.headings)
            if heading in wanted
        )

    def row_for(self, student: str) -> list[str]:
        """Return a row for someone who is not listed. Canvas asks about a name that it lacks."""
        return [student if at in self._names[:1] else "" for at in range(len(self.header))]

    def with_grade(self, row: list[str], total: float) -> list[str]:
        """Fill an empty Grade in Moodle's grading worksheet, the one column that it reads back."""
        if not {"identifier", "grade"} <= set(self.headings):
            return row
        at = self.headings.index("grade")
        return [*row[:at], row[at] or number_text(total), *row[at + 1 :]]

    def _is_preamble(self, row: list[str]) -> bool:
        return all(_CANVAS_ROW.fullmatch(fold(row[at])) for at in {*self._ids, *self._names})

    def _members(self, rows: list[list[str]]) -> list[Member]:
        members = []
        seen: Counter[str] = Counter()
        for row in rows:
            name = " ".join(row[at] for at in self._names if row[at])
            student = next((row[at] for at in self._ids if row[at]), name)
            seen[fold(student)] += 1
            # Namesakes, in a list without IDs, must not share one row of marks.
            if seen[fold(student)] > 1 and student == name:
                student = f"{student} ({seen[fold(student)]})"
            members.append(Member(student, name, row))
        return members

    def _index(self, keys: Callable[..., Iterable[str]]) -> dict[str, list[Member]]:
        index = defaultdict(list)
        for member in self.members:
            for key in filter(None, keys(member)):
                index[key].append(member)
        return index


def read_roster(path: Path) -> Roster:
    """Read a class list, passing over any title above its header."""
    if not path.is_file():
        raise CourseError(f"There is no roster file '{path}'. Check the path after --roster.")
    rows = read_rows(path)
    roster = Roster(*_header_and_body(rows)) if rows else None
    if roster is None or not roster.members:
        raise CourseError(f"The roster '{path}' lists no students. Export it again, as CSV.")
    for member in roster.members:
        if re.fullmatch(r"\d[.,]\d+E\+\d+", member.student, re.IGNORECASE):
            raise CourseError(
                f"Excel has rounded an ID in '{path}' to {member.student}. Export the roster "
                "again, and use it without saving it in Excel, or format that column as text."
            )
    return roster


def _header_and_body(rows: list[list[str]]) -> tuple[list[str], list[list[str]]]:
    known = {*_ID_HEADINGS, *_NAME_HEADINGS}
    counts = [sum(_heading(cell) in known for cell in row) for row in rows[:20]]
    if any(counts):
        start = counts.index(max(counts))
        return rows[start], [row for row in rows[start + 1 :] if row != rows[start]]
    # No heading is known: the IDs are the column that is all different and richest in digits.
    filled = Counter(sum(map(bool, row)) for row in rows).most_common(1)[0][0]
    start = next(at for at, row in enumerate(rows) if sum(map(bool, row)) >= min(filled, 2))
    rows = rows[start:]
    columns = list(zip(*rows, strict=True))
    at = columns.index(max(columns, key=lambda cells: (len(set(cells)), _digits("".join(cells)))))
    if not _digits(rows[0][at]) and _digits(rows[-1][at]):
        header, rows = list(rows[0]), rows[1:]
    else:
        header = [f"column {number + 1}" for number in range(len(columns))]
    header[at] = "student ID"
    return header, rows


def _digits(text: str) -> int:
    return sum(map(str.isdigit, text))


def _heading(text: str) -> str:
    return re.sub(r"[\W_]", "", fold(text))


def _before_at(text: str) -> str:
    return fold(text).partition("@")[0]


def _spellings(name: str) -> list[str]:
    """Return a name run together, as in Canvas's file names, starting from each of its words."""
    unaccented = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", fold(name)))
    words = re.findall(r"[^\W_]+", unaccented)
    return list(dict.fromkeys("".join(words[at:] + words[:at]) for at in range(len(words))))


def _only(searches: Iterable[list[Member]]) -> Member | None:
    """Return what the first search to find anyone found, unless it found several students."""
    found = next(filter(None, searches), [])
    return found[0] if len({fold(member.student) for member in found}) == 1 else None
