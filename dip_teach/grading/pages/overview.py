"""The class page: what needs a look, what to teach again, and the written answers."""

from collections import Counter, defaultdict
from statistics import fmean, median
from urllib.parse import quote

from dip_lab.checker._catalog import EXERCISES

from ...notebooks import COURSE_TITLE
from ..gradebook import Gradebook, Graded, Student
from ..ledger import Entry
from ..marks import MARKS, Answer
from ..outline import Outline
from ..sheets import number_text
from ..written import Question
from .feedback import page_name
from .markup import Html, counted, course_text, document, out_of, table, tag, with_code

_STATUSES = ("passed", "failed", "not attempted")
_MOST_MISTAKES = 8
_MOST_UNFOLDED = 8


def class_page(book: Gradebook, problems: list[str]) -> bytes:
    sections = {
        "look": ("Needs a look", _needs_a_look(book, problems)),
        "mistakes": ("What to teach again", _mistakes(book)),
        "exercises": ("Scores by exercise", _scores(book)),
        "written": ("Written answers", _written(book)),
        "students": ("Students", _students(book)),
    }
    return document(
        "Class results",
        tag("header", tag("p.eyebrow", COURSE_TITLE), tag("h1", "Class results"), _tiles(book)),
        tag("nav", [tag("a", title, href=f"#{key}") for key, (title, _) in sections.items()]),
        [tag("section", tag("h2", title), body, id=key) for key, (title, body) in sections.items()],
    )


def _tiles(book: Gradebook) -> Html:
    senders = len(book.students) - len(book.absent)
    shares = [sum(map(work.points, work.verdicts)) / work.lab.coded_points for work in book.graded]
    tiles = [
        (f"{senders} of {len(book.students)}" if book.roster else senders, "students graded"),
        (f"{median(shares):.0%}" if shares else "–", "median score for code"),
        (sum(entry.needs_a_look for entry in book.entries), "files to look at"),
        (sum(work.unmarked for work in book.graded), "written answers to mark"),
    ]
    return tag("div.tiles", [tag("div", tag("b", value), label) for value, label in tiles])


def _needs_a_look(book: Gradebook, problems: list[str]) -> list[Html]:
    flagged = sorted((e for e in book.entries if e.needs_a_look), key=lambda e: e.urgency)
    groups = {
        "Not graded": [entry for entry in flagged if entry.fate != "graded"],
        "Graded, with a note": [entry for entry in flagged if entry.fate == "graded"],
    }
    parts = [_folded(title, len(group), _files(group)) for title, group in groups.items() if group]
    if problems:
        items = tag("ul", [tag("li", problem) for problem in problems])
        parts.append(_folded(f"In {MARKS}", len(problems), items))
    if book.absent:
        names = tag("p", ", ".join(student.label for student in book.absent))
        parts.append(_folded("On the roster, with nothing graded", len(book.absent), names))
    everything = tag("p.faint", _file_link("files.csv"), " says what became of every file.")
    return [*(parts or [tag("p", "Nothing: every notebook was graded.")]), everything]


def _files(entries: list[Entry]) -> Html:
    rows = [
        (
            tag("span.path", entry.file),
            _link(entry.student) if entry.fate == "graded" else entry.student,
            [
                "" if entry.fate == "graded" else tag("span.badge", entry.fate),
                " ".join(entry.notes),
            ],
        )
        for entry in entries
    ]
    return tag("div.files", table(("File", "Student", "What happened"), rows))


def _mistakes(book: Gradebook) -> list[Html]:
    found: dict[tuple[str, str], list[Graded]] = defaultdict(list)
    for work in book.graded:
        for exercise, verdict in work.verdicts.items():
            if verdict.status == "failed":
                found[exercise, verdict.mistake].append(work)
    ranked = sorted(found.items(), key=lambda item: (not item[0][1], -len(item[1]), item[0]))
    senders = Counter(work.lab.number for work in book.graded)
    items = [_mistake(*key, works, senders[works[0].lab.number]) for key, works in ranked]
    if rest := items[_MOST_MISTAKES:]:
        more = tag("details", tag("summary", f"{len(rest)} more"), rest)
        return [*items[:_MOST_MISTAKES], more]
    return items or [tag("p", "No attempted exercise failed.")]


def _mistake(exercise: str, mistake: str, works: list[Graded], senders: int) -> Html:
    # The wording of a general fault varies with the answer.
    causes = Counter(work.verdicts[exercise].cause for work in works)
    cause = causes.most_common(1)[0][0] if mistake else "Wrong in a way that was not recognised."
    where = f"Lab {works[0].lab.number} · {exercise}" + f" · {mistake}" * bool(mistake)
    who = tag("div.names", [_link(work.entry.student) for work in works])
    return tag(
        "div.mistake",
        tag("div.count", tag("b", len(works)), f" of {senders}"),
        tag("div", tag("div", with_code(cause)), tag("details", tag("summary.faint", where), who)),
    )


def _scores(book: Gradebook) -> list[Html]:
    legend = [tag("span", tag(f"i.{status.replace(' ', '-')}"), status) for status in _STATUSES]
    parts = [tag("p.legend", legend)]
    for lab in book.labs:
        works = _works(book, lab)
        rows = [_exercise_row(exercise, works) for exercise in lab.exercises]
        parts += [
            tag("h3", lab.heading, tag("span.faint", f" · {counted(len(works), 'notebook')}")),
            tag("div.exercises", table(("Exercise", "Students", "Passed", "Mean points"), rows, 2)),
        ]
    return parts


def _exercise_row(exercise: str, works: list[Graded]) -> list[object]:
    counts = Counter(work.verdicts[exercise].status for work in works)
    bar = [
        tag(
            f"span.{status.replace(' ', '-')}",
            counts[status],
            style=f"flex-grow: {counts[status]}",
            title=f"{counts[status]} {status}",
        )
        for status in _STATUSES
        if counts[status]
    ]
    mean = fmean(work.points(exercise) for work in works)
    return [
        [EXERCISES[exercise].title, " ", tag("code", exercise)],
        tag("div.bar", bar),
        f"{counts['passed'] / len(works):.0%}",
        f"{mean:.1f} / {works[0].lab.exercises[exercise]}",
    ]


def _written(book: Gradebook) -> list[Html]:
    advice = ("Type points and comments into ", _file_link(MARKS), ", and grade again.")
    parts = [tag("p.faint", *advice)]
    for lab in book.labs:
        for at, question in enumerate(lab.questions):
            parts.append(_question(question, [work.answers[at] for work in _works(book, lab)]))
    return parts


def _question(question: Question, answers: list[Answer]) -> Html:
    given = [answer for answer in answers if answer.text]
    unmarked = sum(answer.points is None for answer in given)
    state = f" · {counted(len(given), 'answer')}, {unmarked} to mark"
    blank = [_link(answer.student) for answer in answers if not answer.text]
    return tag(
        "details.fold",
        tag("summary", question.title, tag("span.faint", state)),
        course_text(question.prompt),
        tag("div.model", tag("b", "Model answer"), course_text(question.model_answer)),
        tag("div.answers", table(("Student", "Answer", "Points"), map(_answer_row, given), 1))
        if given
        else "",
        tag("div.names", tag("span.faint", "Not answered:"), blank) if blank else "",
    )


def _answer_row(answer: Answer) -> list[object]:
    comment = tag("p.comment", answer.comment) if answer.comment else ""
    points = "–" if answer.points is None else out_of(answer.points, answer.question.points)
    return [_link(answer.student), [tag("div.as-typed", answer.text), comment], points]


def _students(book: Gradebook) -> list[Html]:
    labs = [f"Lab {lab.number}" for lab in book.labs]
    most = [lab.max_points for lab in book.labs]
    possible = [tag("span.faint", number_text(points)) for points in [*most, sum(most)]]
    rows = [_student_row(student, book.labs) for student in book.students.values()]
    sheets = (_file_link("grades.xlsx"), " is for Excel, ", _file_link("grades.csv"))
    return [
        tag("p.faint", "Each link opens a feedback page. ", *sheets, " for Canvas or Moodle."),
        table(
            ("Student", *labs, "Total"),
            [[tag("span.faint", "Points possible"), *possible], *rows],
            len(labs) + 1,
        ),
    ]


def _student_row(student: Student, labs: list[Outline]) -> list[object]:
    works = [student.work.get(lab.number) for lab in labs]
    return [
        _link(student.id, student.label) if student.work else student.label,
        *(number_text(work.total) if work else "–" for work in works),
        tag("b", number_text(student.total)),
    ]


def _works(book: Gradebook, lab: Outline) -> list[Graded]:
    return [work for work in book.graded if work.lab.number == lab.number]


def _folded(title: str, count: int, body: Html) -> Html:
    state = {"open": ""} if count <= _MOST_UNFOLDED else {}
    return tag(
        "details.fold", tag("summary", title, tag("span.faint", f" · {count}")), body, **state
    )


def _link(student: str, label: str = "") -> Html:
    return tag("a", label or student, href=quote(page_name(student)))


def _file_link(name: str) -> Html:
    return tag("a", name, href=name)
