"""A course of two short labs, for tests of whose work is whose and of what becomes of marks."""

import json
import threading
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from dip_teach.grading import running
from dip_teach.grading.examiner import Examiner
from dip_teach.grading.verdicts import Verdict
from dip_teach.marking.server import MarkingServer
from tests.teach.building import code, prose, save
from tests.teach.course.authoring import BODIES, OwnCourse, exercise_cells, question_cells
from tests.teach.grading.classroom import cell_of, grade, new_cell, write

RIGHT = "def negative(image):\n    return 1 - image"
WRONG = "def negative(image):\n    return 255 - image"


@dataclass
class SmallCourse:
    """Lab 11 has `negative` for 2 points and a question for 2. Lab 12 has `square` for 5."""

    own: OwnCourse
    root: Path
    blanks: dict

    @classmethod
    def made_in(cls, root, *demonstrations):
        own = OwnCourse.made_in(root / "course")
        own.write_lab(
            *map(code, demonstrations), *exercise_cells("negative", 2), *question_cells(2)
        )
        opening = prose("# Squares\n\nOn gamma."), code('STUDENT_ID = ""')
        save(own.folder / "12_squares.ipynb", *opening, *exercise_cells("square", 5))
        own.hand_out(root / "copy")
        return cls(own, root, {p.name[:2]: p.read_bytes() for p in root.glob("copy/*.ipynb")})

    def notebook(self, typed="", answer=RIGHT, *after, why=None, lab="11"):
        notebook = json.loads(self.blanks[lab])
        for cell in notebook["cells"]:
            cell["source"] = "".join(cell["source"])
        notebook["cells"][1]["source"] = f"STUDENT_ID = {json.dumps(typed, ensure_ascii=False)}"
        if lab == "12":
            cell_of(notebook, "square")["source"] = f"def square(image):\n    {BODIES['square']}"
        else:
            cell_of(notebook, "negative")["source"] = answer
        if why:
            cell_of(notebook, "why")["source"] = why
        notebook["cells"] += map(new_cell, after)
        return notebook

    def grade(self, files, *options, roster=None, folder=None):
        """Add files, each saved a minute after the last, and grade all that there are."""
        folder = folder or self.root
        earlier = len(list(folder.glob("in/**/*")))
        write(folder / "in", files, {name: 60 * (earlier + at) for at, name in enumerate(files)})
        if roster:
            write(folder, {"roster.csv": roster.encode()})
            options += ("--roster", folder / "roster.csv")
        return grade(folder / "in", folder / "out", "--course", self.own.folder, *options)

    def set_rules(self, text):
        with (self.own.folder / "course.toml").open("a", encoding="utf-8") as settings:
            settings.write(text)


def judge_by_sight(monkeypatch):
    """Start no worker: an answer passes unless it has the 255 of `WRONG`, or is still a stub."""

    def by_sight(_, script):
        source = "".join(cell.source for cell in script.cells)
        verdict = Verdict("passed")
        if "255" in source:
            verdict = Verdict("failed", "wrong_white", "You subtract from 255.")
        elif "NotImplementedError" in source:
            verdict = Verdict("not attempted")
        return dict.fromkeys(script.exercises, verdict)

    monkeypatch.setattr(Examiner, "grade", by_sight)
    monkeypatch.setattr(running.Sandbox, "_try", lambda _: "")


@contextmanager
def serving(desk):
    with MarkingServer(desk) as server:
        threading.Thread(target=server.serve_forever, args=(0.05,), daemon=True).start()
        try:
            yield server
        finally:
            server.shutdown()
            desk.publish()
