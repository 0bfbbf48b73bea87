"""The pages of a run: one for the class, and one for each student."""

import re
from collections import Counter, defaultdict
from dataclasses import dataclass
from statistics import median

from ..digests import digest
from ..pages import render
from .gradebook import Gradebook, Graded
from .sheets import number_text
from .store import Store

CLASS_PAGE = "class.html"

_FEEDBACK = "feedback/"
_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\.|$)", re.IGNORECASE)


@dataclass(frozen=True)
class _SharedMistake:
    """The students, among the `senders` of a lab, who went wrong in one way."""

    lab: str
    exercise: str
    mistake: str
    cause: str
    students: list[str]
    senders: int


def write_pages(book: Gradebook, problems: list[str], store: Store) -> None:
    """Write every page. `problems` are those of the marks sheet."""

    def write(name: str, template: str, **values: object) -> None:
        page = render(template, course=book.course, **_WORDING, **values)
        store.write(name, page.encode(errors="replace"))

    written = set()
    for student in book.students.values():
        if works := [work for _, work in sorted(student.work.items())]:
            written.add(name := _page_name(student.id))
            write(name, "feedback.html", student=student, works=works, store=store)
    store.remove_stale(_FEEDBACK, written)
    shares = [
        sum(map(work.points, work.verdicts)) / work.lab.coded_points
        for work in book.graded
        if work.lab.coded_points
    ]
    write(
        CLASS_PAGE,
        "class.html",
        book=book,
        problems=problems,
        lab_headings=[f"Lab {number}" for number in book.most_points],
        median_share=median(shares) if shares else None,
        shared_mistakes=_shared_mistakes(book.graded),
    )


def _page_name(student: str) -> str:
    """Return a path that every system accepts, and that no other student gets."""
    stem = re.sub(r"[^\w@.-]+", "_", student)[:50].strip("._")
    if stem != student or _DEVICE.match(stem):
        stem = f"{stem.replace('.', '_')}-{digest(student)[:6]}"
    return f"{_FEEDBACK}{stem}.html"


def _shared_mistakes(graded: list[Graded]) -> list[_SharedMistake]:
    """The commonest come first, and the unrecognised last."""
    groups = defaultdict(list)
    for work in graded:
        for exercise, verdict in work.verdicts.items():
            if verdict.status == "failed":
                groups[work.lab.number, exercise, verdict.mistake].append(work)
    senders = Counter(work.lab.number for work in graded)
    found = []
    for (lab, exercise, mistake), works in sorted(groups.items()):
        # The wording of a general fault varies with the answer.
        ((cause, _),) = Counter(work.verdicts[exercise].cause for work in works).most_common(1)
        students = [work.entry.student for work in works]
        found.append(_SharedMistake(lab, exercise, mistake, cause, students, senders[lab]))
    return sorted(found, key=lambda shared: (not shared.mistake, -len(shared.students)))


_WORDING = {
    "page_name": _page_name,
    "number": number_text,
    "out_of": lambda points, most: f"{number_text(points)} / {number_text(most)}",
    "counted": lambda count, noun: f"{count} {noun}{'s' * (count != 1)}",
}
