"""Grade one notebook: its answers run in a worker, and are judged out here."""

import threading
from contextlib import closing
from dataclasses import dataclass, field
from typing import Any

from dip_lab.checker._catalog import Catalog
from dip_lab.checker._judging import judge, make_calls
from dip_lab.checker._results import Result

from .cells import Cell
from .limits import CALLS_FACTOR, PROCESSES, Limits
from .sandbox import Sandbox
from .slicing import MOST_READINGS
from .supervision import StoppedError, Worker

# What only grading can find, beside the checker's own mistakes: the cause, and a nudge.
_FAULTS = {
    "timeout": (
        "The code did not finish in time.",
        "Look for a loop that never ends, in your function or in a line that it depends on.",
    ),
    "memory": (
        "The code used more memory than is allowed.",
        "Look for a list that grows without end, or an array far larger than the image.",
    ),
    "crashed": ("The code made Python crash or quit.", "Restart the kernel and run all cells."),
    "processes": (f"The code started more than {PROCESSES} processes.", "An answer needs none."),
    "syntax_error": ("The code has a syntax error.", "Run the cell to see where."),
    "raises": ("The code raised an error.", "Restart the kernel and run all cells to see it."),
}
# These concern the person grading too: the limit may be to blame.
STOPPED = ("timeout", "memory", "crashed", "processes")


@dataclass(frozen=True)
class Verdict:
    """The outcome of one exercise. `html` is the checker's diagnosis; `note` is plain text."""

    status: str
    mistake: str
    cause: str
    html: str
    note: str = ""


@dataclass
class Examiner:
    """What is the same for everyone in a run."""

    catalog: Catalog
    sandbox: Sandbox
    limits: Limits
    seed: int
    cancelled: threading.Event = field(default_factory=threading.Event)
    # The checker changes warning filters, which all threads share.
    _checker: threading.Lock = field(default_factory=threading.Lock)
    _calls: dict[str, str] = field(default_factory=dict)

    def grade(self, cells: list[Cell], exercises: list[str], student_id: str) -> dict[str, Verdict]:
        """Return a verdict for each exercise. Several threads may call this at once."""
        with closing(_Sitting(self, code_of(cells), student_id)) as sitting:
            return {exercise: sitting.verdict(exercise) for exercise in exercises}

    def calls(self, exercise: str) -> str:
        with self._checker:
            if exercise not in self._calls:
                self._calls[exercise] = make_calls(self.catalog[exercise], self.seed)
            return self._calls[exercise]

    def judge(self, exercise: str, reply: str, student_id: str) -> Result:
        with self._checker:
            return judge(self.catalog[exercise], self.seed, reply, student_id=student_id)


def code_of(cells: list[Cell]) -> list[tuple[int, str, int]]:
    """Return all that a worker is told of a notebook: each code cell's place, text and count."""
    return [
        (number, cell.source, cell.execution_count)
        for number, cell in enumerate(cells, start=1)
        if cell.kind == "code"
    ]


class _Sitting:
    """One notebook's worker, which is replaced whenever an answer has done it harm."""

    def __init__(self, examiner: Examiner, code: list[tuple[int, str, int]], student_id: str):
        self.examiner, self.code, self.student_id = examiner, code, student_id
        self.worker: Worker | None = None

    def verdict(self, exercise: str) -> Verdict:
        """Pass the answer if any reading of the notebook does; else report on the likeliest."""
        verdicts = []
        for reading in range(MOST_READINGS):
            used = self.worker is not None
            verdict, last = self._survive(exercise, reading)
            # An earlier answer may have left behind the memory or the processes that were to blame.
            if used and verdict.mistake in STOPPED and verdict.mistake != "timeout":
                verdict, last = self._survive(exercise, reading)
            if verdict.status == "passed":
                return verdict
            verdicts.append(verdict)
            if last:
                break
        return next((item for item in verdicts if item.status == "failed"), verdicts[0])

    def close(self) -> None:
        if self.worker:
            self.worker.close()
            self.worker = None

    def _survive(self, exercise: str, reading: int) -> tuple[Verdict, bool]:
        try:
            verdict, last = self._try(exercise, reading)
        except StoppedError as stop:
            verdict, last = _fault(exercise, stop.mistake), False
        if verdict.mistake in STOPPED:
            self.close()
        return verdict, last

    def _try(self, exercise: str, reading: int) -> tuple[Verdict, bool]:
        """Return the verdict on one reading, and whether there are no more."""
        loaded = self._ask("load", exercise=exercise, reading=reading)
        if loaded.get("missing"):
            return _missing(exercise, loaded.get("near")), True
        kind, note = _first_error(loaded.get("errors"))
        if not loaded.get("loaded"):
            return _fault(exercise, kind, note), False
        seconds, calls = self.examiner.limits.seconds, self.examiner.calls(exercise)
        reply = self._ask("call", CALLS_FACTOR, calls=calls, seconds=seconds).get("reply")
        result = self.examiner.judge(exercise, str(reply), self.student_id)
        return _verdict(result, "" if result else note), False

    def _ask(self, do: str, factor: int = 1, **arguments: object) -> dict[str, Any]:
        limits = self.examiner.limits
        if self.worker is None:
            self.worker = Worker(self.examiner.sandbox, limits.megabytes, self.examiner.cancelled)
            self.worker.wait_until_ready()
            self._ask("open", cells=self.code, megabytes=limits.megabytes)
        return self.worker.ask({"do": do, **arguments}, factor * limits.seconds, limits.seconds)


def _verdict(result: Result, note: str = "") -> Verdict:
    return Verdict(result.status, result.mistake or "", result.cause, result._repr_html_(), note)


def _fault(exercise: str, mistake: str, note: str = "") -> Verdict:
    return _verdict(Result(exercise, "failed", *_FAULTS[mistake], mistake=mistake), note)


def _missing(exercise: str, near: object) -> Verdict:
    cause = f"The notebook has no function named {exercise}."
    similar = ""
    if isinstance(near, list) and near:
        similar = f"It has {near[0]!s:.80}, but answers are found by their exact names."
    return _verdict(Result(exercise, "not attempted", cause), similar)


def _first_error(errors: object) -> tuple[str, str]:
    """Return the mistake and a description, trusting nothing about the reply's form."""
    match errors:
        case [{"kind": kind, "place": str(place), "source": str(source), "problem": str(problem)}]:
            mistake = {"syntax": "syntax_error", "memory": "memory"}.get(str(kind), "raises")
            where = f"Your answer depends on {place:.40}:\n    {source:.200}\n" if place else ""
            return mistake, f"{where}{problem:.300}"
    return "raises", ""
