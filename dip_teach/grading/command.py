"""The steps of ``dip-lab grade``: gather, identify, run, and write the results."""

import tempfile
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import asdict, astuple
from functools import cache
from pathlib import Path

import dip_lab
import dip_teach
from dip_lab._bundle import LABS
from dip_lab._progress import progress, track
from dip_lab._system import CORES
from dip_lab.checker._catalog import DECLARATIONS

from ..course.editions import all_editions, present_edition, record_edition
from ..course.folder import Course
from ..course.supplies import files_in
from ..digests import digest
from ..errors import CourseError
from .file_names import NameCleaner
from .gathering import gather
from .gradebook import Gradebook, Graded, brief
from .identity import identify, latest, name_senders, restore_zeros
from .ledger import Entry
from .limits import Limits
from .marks import MARKS, Answer, MarksSheet
from .pages import CLASS_PAGE, write_pages
from .roster import read_roster
from .sandbox import Sandbox
from .sheets import to_csv, to_xlsx
from .store import Store
from .submissions import Submission, read_submissions
from .verdicts import STOPPED, Examiner, code_of
from .written import find_answer

_SHEETS = ("scores.csv", "grades.csv", "grades.xlsx", "files.csv", MARKS)
_MOST_LINES = 15


def grade(
    course: Course,
    source: Path,
    out: Path,
    roster_path: Path | None,
    limits: Limits,
    jobs: int | None,
) -> int:
    """Grade what is in `source`, and return the exit status."""
    _check_paths(source, out)
    roster = read_roster(roster_path) if roster_path else None
    present = present_edition(course)
    editions, store = all_editions(course, present), Store(out)
    store.check_unlocked(*_SHEETS)
    with tempfile.TemporaryDirectory(prefix="dip-lab-") as spool:
        found = track(gather(source, out), "Reading files")
        submissions, entries = read_submissions(found, editions, Path(spool))
        if roster:
            restore_zeros(roster, submissions)
        stems = {lab.stem for edition in editions.values() for lab in edition.values()}
        identify(submissions, roster, NameCleaner(stems))
        name_senders(entries, submissions, roster)
        if not submissions and (out / "scores.csv").exists():
            _list(_warnings(entries))
            raise CourseError(f"Found no lab notebook in '{source}'. '{out}' is left as it was.")
        counted = latest(submissions)
        _check_course(course, counted)
        keys = _keys(course, counted, limits, store.seed)
        due = {key: item for item, key in keys.items() if store.recall(key) is None}
        unchanged = sum(key not in due for key in keys.values())
        print(f"Notebooks: {len(keys) - unchanged} to grade, {unchanged} unchanged.", flush=True)
        if due:
            examiner = Examiner(
                course.catalog,
                _sandbox(source, out, roster_path, course.folder),
                limits,
                store.seed,
            )
            _run(due, examiner, store, jobs or CORES)
        graded = [_graded(item, key, store) for item, key in keys.items()]
    if not course.is_shipped:
        record_edition(course, present)
    book = Gradebook(course, graded, entries, roster)
    labs = list(book.most_points)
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


def _check_course(course: Course, submissions: list[Submission]) -> None:
    for item in submissions:
        if missing := [name for name in item.lab.exercises if name not in course.catalog]:
            raise CourseError(
                f"Lab {item.lab.number} of edition {item.lab.edition} has the exercise "
                f"{missing[0]}, which no file in {DECLARATIONS}/ declares. Put its declaration "
                "back, or correct its id."
            )
        # A notebook can claim anything, so this is a note and never stops the class's run.
        if course.is_shipped and item.stamp and item.stamp.course:
            item.entry.notes.append(
                f"A copy from the course '{item.stamp.course:.60}', but graded on the shipped "
                "one. Give that course's folder as --course."
            )


def _keys(
    course: Course, submissions: list[Submission], limits: Limits, seed: int
) -> dict[Submission, str]:
    """Fingerprint all that each result depends on. Points are not part of a result."""
    declared = list(map(digest, files_in(course, DECLARATIONS).values()))
    run = digest([_package_digest(), declared, astuple(limits), seed])
    return {
        item: digest([run, list(item.lab.exercises), item.declared_id, code_of(item.cells())])
        for item in submissions
    }


@cache
def _package_digest() -> str:
    """An answer may call any part of the package, so an update regrades everything."""
    folders = (*dip_lab.__path__, *dip_teach.__path__, str(LABS))
    sources = sorted(path for folder in folders for path in Path(folder).rglob("*.py"))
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
    examiner: Examiner,
    store: Store,
    jobs: int,
) -> None:
    def grade_one(key: str, item: Submission) -> None:
        verdicts = examiner.grade(item.cells(), list(item.lab.exercises), item.declared_id)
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


def _graded(item: Submission, key: str, store: Store) -> Graded:
    entry, lab, cells = item.entry, item.lab, item.cells()
    verdicts = {name: brief(kept) for name, kept in (store.recall(key) or {}).items()}
    entry.notes += [f"{name}: {v.cause}" for name, v in verdicts.items() if v.mistake in STOPPED]
    code = "\n".join(cell.source for cell in cells)
    if item.stamp and item.stamp.fingerprint not in ("", lab.fingerprint):
        entry.notes += [
            f"It has no cells for {name}: it was copied before the lab changed. To grade it "
            "without, delete the exercise from this edition, or keep it for a new one."
            for name in lab.exercises
            if name not in code
        ]
    if verdicts and all(verdict.status == "not attempted" for verdict in verdicts.values()):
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
    print(*book.mixed_editions, sep="\n", end="\n" * bool(book.mixed_editions))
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
