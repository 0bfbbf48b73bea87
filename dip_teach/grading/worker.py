"""The process that runs one student's code. It is given inputs, and never a score or a seed.

Requests and replies are lines of JSON. ``open`` takes a notebook's code, ``load`` runs one
reading of it for an exercise, and ``call`` runs the loaded answer on the inputs.
"""

import difflib
import json
import linecache
import os
import queue
import sys
import threading
import traceback
from contextlib import suppress
from pathlib import Path
from typing import IO, Any

import dip_lab
from dip_lab.checker._running import run

from . import limits
from .parsing import written_file
from .slicing import readings
from .statements import ANSWER, Statement, statements_in

_DRAWING = ("show", "grid", "table", "explore", "check", "require", "hint", "progress")


class _Notebook:
    def __init__(self) -> None:
        self.statements: list[Statement] = []
        self.answer: object = None

    def open(self, cells: list[tuple[int, str, int]], megabytes: int) -> dict[str, Any]:
        _limit_resources(megabytes)
        for number, source, execution_count in cells:
            if module := written_file(source):
                Path(module[0]).write_text(module[1], encoding="utf-8")
            filename = f"cell {number}"
            lines = [f"{line}\n" for line in source.split("\n")]
            linecache.cache[filename] = (len(source), None, lines, filename)
            self.statements += statements_in(source, filename, execution_count)
        return {}

    def load(self, exercise: str, reading: int) -> dict[str, Any]:
        programs = readings(self.statements, exercise)
        if reading >= len(programs):
            names = {name for item in self.statements if item.is_fixed for name in item.binds}
            return {"missing": True, "near": difflib.get_close_matches(exercise, names, 1, 0.8)}
        namespace = _fresh_namespace()
        errors = [error for item in programs[reading] if (error := _execute(item, namespace))]
        self.answer = namespace.get(ANSWER)
        return {"loaded": ANSWER in namespace, "errors": errors[:1]}

    def call(self, calls: str, seconds: float) -> dict[str, Any]:
        return {"reply": run(self.answer, calls, seconds=seconds)}


def main() -> None:
    """Answer requests until the grader hangs up."""
    incoming, outgoing = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    # From here on input() finds nothing and output goes nowhere, at any level.
    nowhere = os.open(os.devnull, os.O_RDWR)
    for descriptor in (0, 1, 2):
        os.dup2(nowhere, descriptor)
    sys.path.append(str(Path.cwd()))
    # Importing the reference solutions now fails, also where no sandbox hides their files.
    sys.modules["dip_lab.checker._catalog"] = None  # type: ignore[assignment]
    requests: queue.SimpleQueue[bytes] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(incoming, requests), daemon=True).start()
    notebook, reply = _Notebook(), {"ready": True}
    while True:
        outgoing.write(json.dumps(reply).encode() + b"\n")
        outgoing.flush()
        request = json.loads(requests.get())
        reply = getattr(notebook, request.pop("do"))(**request)


def _listen(incoming: IO[bytes], requests: "queue.SimpleQueue[bytes]") -> None:
    for line in incoming:
        requests.put(line)
    os._exit(0)  # The grader is gone, and an endless loop must not outlive it.


def _limit_resources(megabytes: int) -> None:
    """Back up the grader's watch, which is the only limit where the system has none of these."""
    if sys.platform == "win32":
        return
    import resource

    # Libraries reserve far more address space than they ever use.
    for kind, most in (
        (resource.RLIMIT_AS, (megabytes + 2048) * limits.MB),
        (resource.RLIMIT_FSIZE, limits.WRITTEN_FILE_BYTES),
        (resource.RLIMIT_CORE, 0),
    ):
        with suppress(ValueError, OSError):
            resource.setrlimit(kind, (most, most))


def _fresh_namespace() -> dict[str, Any]:
    """Return what a kernel starts with, except that nothing draws and nothing is checked."""
    vars(dip_lab).update(
        dict.fromkeys(_DRAWING, _nothing),
        solved=lambda *_, **__: True,
        pick_photo=lambda sample, **_: (
            dip_lab.sample(sample) if isinstance(sample, str) else sample
        ),
        pick_burst=lambda default_frames, **_: default_frames,
    )
    shell = {"display": _nothing, "get_ipython": _nothing, "exit": sys.exit, "quit": sys.exit}
    return {"__name__": "__main__", **shell}


def _nothing(*_: object, **__: object) -> None:
    return None


def _execute(statement: Statement, namespace: dict[str, Any]) -> dict[str, Any] | None:
    """Run a statement, and describe its error if it has one: the answer may work regardless."""
    code, line = statement.code, statement.line
    if isinstance(code, SyntaxError):
        kind, problem = "syntax", f"{type(code).__name__}: {code.msg}"
    else:
        try:
            exec(code, namespace)
            return None
        except BaseException as error:
            kind = "memory" if isinstance(error, MemoryError) else "raises"
            problem = traceback.format_exception_only(error)[-1].strip()
    source = linecache.getline(statement.filename, line).strip()
    place = f"{statement.filename}, line {line}" if source else ""
    return {"kind": kind, "place": place, "source": source[:200], "problem": problem[:300]}
