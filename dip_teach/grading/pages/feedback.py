"""A student's page. It is sent to them, so it names nobody else and holds no model answer."""

import re

from dip_lab.checker._catalog import EXERCISES

from ...notebooks import COURSE_TITLE
from ..gradebook import Graded, Student
from ..marks import Answer
from ..store import Store, digest
from ..verdicts import Verdict
from .markup import Html, counted, course_text, document, out_of, tag

FOLDER = "feedback/"

_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\.|$)", re.IGNORECASE)
_SIGNS = {"passed": "✓", "failed": "✗", "not attempted": "○"}


def page_name(student: str) -> str:
    """Return a path that every system accepts, and that no other student gets."""
    stem = re.sub(r"[^\w@.-]+", "_", student)[:50].strip("._")
    if stem != student or _DEVICE.match(stem):
        stem = f"{stem.replace('.', '_')}-{digest(student)[:6]}"
    return f"{FOLDER}{stem}.html"


def feedback_page(student: Student, store: Store) -> bytes:
    works = [work for _, work in sorted(student.work.items())]
    most = sum(work.lab.max_points for work in works)
    unmarked = sum(work.unmarked for work in works)
    waiting = f", with {counted(unmarked, 'written answer')} still to be marked" * bool(unmarked)
    links = [tag("a", f"Lab {work.lab.number}", href=f"#lab{work.lab.number}") for work in works]
    return document(
        f"Feedback for {student.label}",
        tag(
            "header",
            tag("p.eyebrow", COURSE_TITLE),
            tag("h1", f"Feedback for {student.label}"),
            tag("p.lead", tag("b", out_of(student.total, most)), f" points{waiting}."),
        ),
        tag("nav", links) if len(works) > 1 else "",
        [_lab(work, store) for work in works],
    )


def _lab(work: Graded, store: Store) -> Html:
    lab, kept = work.lab, store.recall(work.key) or {}
    return tag(
        "section",
        tag("h2.scored", tag("span", lab.heading), _points(out_of(work.total, lab.max_points))),
        tag("p.faint", "Graded from ", tag("code", work.entry.file.rpartition("/")[2])),
        [_exercise(work, name, Verdict(**verdict)) for name, verdict in kept.items()],
        [_written(answer) for answer in work.answers],
        id=f"lab{lab.number}",
    )


def _exercise(work: Graded, name: str, verdict: Verdict) -> Html:
    sign = tag(f"span.sign.{verdict.status.replace(' ', '-')}", _SIGNS[verdict.status])
    title = tag("span", sign, EXERCISES[name].title, " ", tag("code", name))
    points = _points(out_of(work.points(name), work.lab.exercises[name]))
    explanation = {
        "passed": "",
        "failed": Html(verdict.html),
        "not attempted": tag("p.faint", f"Not attempted. {verdict.cause}"),
    }[verdict.status]
    note = tag("pre.note", verdict.note) if verdict.note else ""
    return tag("article", tag("h3.scored", title, points), explanation, note)


def _written(answer: Answer) -> Html:
    question = answer.question
    if answer.points is not None or not answer.text:
        points = _points(out_of(answer.points or 0, question.points))
    else:
        points = tag("span.points.faint", "not marked yet")
    title = tag("span", tag("span.sign", "✎"), question.title)
    return tag(
        "article",
        tag("h3.scored", title, points),
        tag("div.faint", course_text(question.prompt)),
        tag("div.answer", answer.text) if answer.text else tag("p.faint", "Not answered."),
        tag("p.comment", tag("b", "Comment: "), answer.comment) if answer.comment else "",
    )


def _points(text: str) -> Html:
    return tag("span.points", text)
