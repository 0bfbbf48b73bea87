"""A small course of an instructor's own, and the edits that they make to it."""

import contextlib
import io
from dataclasses import dataclass
from pathlib import Path

import nbformat

from dip_teach import cli
from dip_teach.reading import read_notebook
from tests.teach.building import code, prose, save

DECLARATIONS = """\
from dip_lab.checker import SHAPES, exercise, gray_image


def images(rng):
    return [(gray_image(rng, shape),) for shape in SHAPES]


@exercise("The negative", inputs=images, hints=["Black must become white."])
def negative(image):
    return 1 - image


negative.mistake("wrong_white", "You subtract from 255.", "What is white?", lambda g: 255 - g)


@exercise("The square", inputs=images)
def square(image):
    return image**2
"""
BODIES = {"negative": "return 1 - image", "square": "return image * image"}


def exercise_cells(name, points):
    solution = f"    ### BEGIN SOLUTION\n    {BODIES[name]}\n    ### END SOLUTION"
    hidden = f'### BEGIN HIDDEN TESTS\ndl.require("{name}", {name})\n### END HIDDEN TESTS'
    return [
        prose(f"Write `{name}(image)`."),
        code(f"def {name}(image):\n{solution}", nbgrader={"solution": True, "grade_id": name}),
        code(
            f'{hidden}\ndl.check("{name}", {name})',
            nbgrader={"grade": True, "grade_id": f"check_{name}", "points": points},
        ),
    ]


def question_cells(points):
    grading = {"solution": True, "grade": True, "grade_id": "why", "points": points}
    return [prose("### 思考题\n\nWhy?"), prose("Because.", nbgrader=grading)]


@dataclass(frozen=True)
class OwnCourse:
    folder: Path

    @classmethod
    def made_in(cls, folder):
        course = cls(folder)
        (folder / "exercises").mkdir(parents=True)
        course.declare(DECLARATIONS)
        course.name_edition("autumn")
        course.write_lab(*exercise_cells("negative", 2), *question_cells(1))
        return course

    @property
    def lab(self):
        return self.folder / "11_灰度 变换.ipynb"

    def declare(self, source):
        (self.folder / "exercises" / "mine.py").write_text(source, "utf-8")

    def name_edition(self, edition):
        settings = f'title = "图像 <course>"\nedition = "{edition}"\n'
        (self.folder / "course.toml").write_text(settings, "utf-8")

    def write_lab(self, *cells):
        opening = [prose("# Tones\n\nOn grey levels."), code('STUDENT_ID = ""')]
        save(self.lab, *opening, code("import dip_lab as dl"), *cells, code("dl.progress(11)"))

    def run(self, *words):
        return run(*words, "--course", self.folder)

    def hand_out(self, folder):
        status, printed = self.run("copy", folder)
        assert status == 0, printed
        return folder / self.lab.name


def run(*words):
    """Return the command's status, and what it printed."""
    printed = io.StringIO()
    with contextlib.redirect_stdout(printed), contextlib.redirect_stderr(printed):
        status = cli.main(list(map(str, words)))
    return status, printed.getvalue()


@contextlib.contextmanager
def editing(path):
    notebook = read_notebook(path)
    yield notebook
    nbformat.write(notebook, path)


def answer(path, student, **bodies):
    """Fill a copy in, rightly unless `bodies` says otherwise."""
    with editing(path) as notebook:
        for cell in notebook.cells:
            name = cell.metadata.get("nbgrader", {}).get("grade_id")
            cell.source = cell.source.replace('ID = ""', f'ID = "{student}"')
            cell.source = cell.source.replace("YOUR ANSWER HERE", "I think so.")
            if name in BODIES:
                cell.source = f"def {name}(image):\n    {(BODIES | bodies)[name]}"
    return path
