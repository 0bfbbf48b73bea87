"""The steps of ``dip-lab grade``: gather, identify, run, and write the results."""

import tempfile
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import asdict, astuple
from functools import cache
from pathlib import Path

from dip_lab._progress import progress, track
from dip_lab._system import CORES

from ..errors import CourseError
from .file_names import NameCleaner
from .gathering import gather
from .gradebook import Gradebook, Graded, brief
from .identity import identify, latest, name_senders, restore_zeros
from .ledger import Entry
from .limits import Limits
from .marks import MARKS, Answer, MarksSheet
from .outline import Outline, course_outline
from .pages import CLASS_PAGE, write_pages
from .roster import read_roster
from .sandbox import Sandbox
from .sheets import to_csv, to_xlsx
from .store import Store, digest
from .submissions import Submission, read_submissions
from .verdicts import STOPPED, Examiner, code_of
from .written import find_answer

_SHEETS = ("scores.csv", "grades.csv", "grades.xlsx", "files.csv", MARKS)
_MOST_LINES = 15


def grade(
    source: Path, out: Path, roster_path: Path | None, limits: Limits, jobs: int | None
) -> int:
    """Grade what is in `source`, and return the exit status."""
    _check_paths(source, out)
    roster = read_roster(roster_path) if roster_path else None
    store, course = Store(out), course_outline()
    store.check_unlocked(*_SHEETS)
    with tempfile.TemporaryDirectory(prefix="dip-lab-") as spool:
        found = track(gather(source, out), "Reading files")
        submissions, entries = read_submissions(found, course, Path(spool))
        if roster:
            restore_zeros(roster, submissions)
        identify(submissions, roster, NameCleaner(lab.stem for lab in course.values()))
        name_senders(entries, submissions, roster)
        if not submissions and (out / "scores.csv").exists():
            _list(_warnings(entries))
            raise CourseError(f"Found no lab notebook in '{source}'. '{out}' is left as it was.")
        counted = latest(submissions)
        keys = _keys(counted, limits, store.seed)
        due = {key: item for item, key in keys.items() if store.recall(key) is None}
        unchanged = sum(key not in due for key in keys.values())
        print(f"Notebooks: {len(keys) - unchanged} to grade, {unchanged} unchanged.", flush=True)
        if due:
            examiner = Examiner(_sandbox(source, out, roster_path), limits, store.seed)
            _run(due, course, examiner, store, jobs or CORES)
        graded = [_graded(item, course[item.entry.lab], key, store) for item, key in keys.items()]
    book = Gradebook(graded, entries, roster)
    labs = [lab.number for lab in book.labs]
    if gone := ", ".join(number for number in store.labs if number not in labs):
        print(
            f"Lab {gone} is not in '{source}', and so no longer in the results. For one gradebook, "
            "keep every lab's submissions in one folder and grade that; no mark has been lost."
        )
    store.labs = labs
    _summarize(book, _write(book, store), out)
    if not graded:
        raise CourseError(f"Found no lab notebook in '{source}'. Give the students' .ipynb files.")
    return 0


def _check_paths(source: Path, out: Path) -> None:
    if not source.exists():
        raise CourseError(f"There is no '{source}'. Give a notebook, a folder or a zip.")
    if out.resolve() == source.resolve() or out.is_file():
        raise CourseError(f"--out is '{out}'. Give the results a folder of their own.")


def _keys(submissions: list[Submission], limits: Limits, seed: int) -> dict[Submission, str]:
    """Fingerprint all that each result depends on."""
    run = digest([_package_digest(), astuple(limits), seed])
    return {
        item: digest([run, item.entry.lab, item.declared_id, code_of(item.cells())])
        for item in submissions
    }


@cache
def _package_digest() -> str:
    """An answer may call any part of the package, so an update regrades everything."""
    sources = sorted(Path(__file__).parents[2].rglob("*.py"))
    return digest([digest(path.read_bytes()) for path in sources])


def _sandbox(*private: Path | None) -> Sandbox:
    sandbox = Sandbox(filter(None, private))
    if sandbox.lack:
        print(
            f"No isolation: {sandbox.lack}. The students' code runs with your rights, and can "
            "reach your files and the network.",
            flush=True,
        )
    return sandbox


def _run(
    due: dict[str, Submission],
    course: dict[str, Outline],
    examiner: Examiner,
    store: Store,
    jobs: int,
) -> None:
    def grade_one(key: str, item: Submission) -> None:
        exercises = list(course[item.entry.lab].exercises)
        verdicts = examiner.grade(item.cells(), exercises, item.declared_id)
        store.keep(key, {exercise: asdict(verdict) for exercise, verdict in verdicts.items()})

    pool = ThreadPoolExecutor(jobs)
    try:
        pending = {pool.submit(grade_one, key, item) for key, item in due.items()}
        with progress("Grading", len(due)) as advance:
            while pending:
                # A wait without end would be deaf to Ctrl+C on Windows.
                done, pending = wait(pending, timeout=0.5)
                for future in done:
                    future.result()
                advance(len(done))
    except KeyboardInterrupt:
        print("\nStopped. Run the same command again to go on from here.")
        raise
    finally:
        examiner.cancelled.set()
        pool.shutdown(cancel_futures=True)


def _graded(item: Submission, lab: Outline, key: str, store: Store) -> Graded:
    entry, cells = item.entry, item.cells()
    verdicts = {name: brief(kept) for name, kept in (store.recall(key) or {}).items()}
    entry.notes += [f"{name}: {v.cause}" for name, v in verdicts.items() if v.mistake in STOPPED]
    if all(verdict.status == "not attempted" for verdict in verdicts.values()):
        entry.notes.append("No exercise was attempted: it may be the wrong file, or unsaved.")
    answers = [
        Answer(entry.student, question, find_answer(question, cells, lab.given), entry.file)
        for question in lab.questions
    ]
    return Graded(entry, lab, key, verdicts, answers)


def _write(book: Gradebook, store: Store) -> list[str]:
    """Write every file, and return what is wrong in the marks sheet."""
    # Read only now: someone may have been marking while the notebooks ran.
    marks = MarksSheet(store.folder / MARKS)
    answers = [answer for work in book.graded for answer in work.answers]
    rows = marks.merge(sorted(answers, key=lambda answer: answer.question.id))
    try:
        store.write(MARKS, to_csv(rows), merged=True)
        store.write("scores.csv", to_csv(book.scores()))
        store.write("grades.csv", to_csv(book.grades()))
        store.write("grades.xlsx", to_xlsx(book.grades()))
        store.write("files.csv", to_csv(book.files()))
        write_pages(book, marks.problems, store)
    finally:
        store.save()
    return marks.problems


def _summarize(book: Gradebook, problems: list[str], out: Path) -> None:
    absent = f", and {len(book.absent)} with nothing graded" if book.absent else ""
    print(f"Students: {len(book.students) - len(book.absent)} graded{absent}.")
    _list([*(f"{MARKS}: {problem}" for problem in problems), *_warnings(book.entries)])
    if unmarked := sum(work.unmarked for work in book.graded):
        print(f"Written answers to mark: {unmarked}. Fill in {out / MARKS}, then run this again.")
    print(f"Open {out / CLASS_PAGE}")


def _warnings(entries: list[Entry]) -> list[str]:
    worst_first = sorted(entries, key=lambda entry: entry.urgency)
    return [f"{e.file}: {' '.join(e.notes)}" for e in worst_first if e.needs_a_look]


def _list(lines: list[str]) -> None:
    if lines:
        print(f"To look at: {len(lines)}")
    for line in lines[:_MOST_LINES]:
        # A file's name must not be able to send commands to the terminal.
        print("  " + "".join(c if c.isprintable() else " " for c in line))
    if len(lines) > _MOST_LINES:
        print(f"  ... and {len(lines) - _MOST_LINES} more")
