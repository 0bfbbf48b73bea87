"""Write a folder of labs to work in. A file that is already there is never touched."""

from pathlib import Path

from dip_lab._bundle import LABS

from . import notebooks
from .errors import CourseError

# The name of its contents page says which kind of copy a folder holds.
STUDENT_CONTENTS = "Contents.md"
SOLVED_CONTENTS = "Contents-solved.md"

_STUDENT_NOTES = """\
## How to work

1. Open a lab, and type your student ID into its first code cell.
2. Run the cells in order with **Shift + Enter**, and move every slider.
3. In an exercise, replace `raise NotImplementedError()` with your code, then run the check.
4. Save with **Ctrl + S** (**Cmd + S** on a Mac), and hand in the `.ipynb` file.

For a fresh copy of a lab, rename yours and start the course again. Nothing is overwritten.
"""

_SOLVED_NOTES = """\
These notebooks hold every solution and model answer. Choose **Run > Run All Cells** in one to
bring its sliders to life.
"""


def write(folder: Path, *, solutions: bool = False) -> Path:
    """Add whichever notebooks are missing from a folder, and return its contents page."""
    folder = _solved_folder(folder.resolve()) if solutions else _student_folder(folder.resolve())
    if folder.exists() and not folder.is_dir():
        raise CourseError(f"'{folder}' is a file. Name a folder for the labs.")
    folder.mkdir(parents=True, exist_ok=True)
    labs = notebooks.labs()
    contents = folder / (SOLVED_CONTENTS if solutions else STUDENT_CONTENTS)
    _create(contents, _contents_page(labs, solutions))
    added = 0
    for lab in labs:
        target = folder / lab.path.name
        if not target.exists():
            notebook = notebooks.read(lab.path)
            version = notebook if solutions else notebooks.student_version(notebook)
            added += _create(target, notebooks.to_text(version))
    whose = "The solved labs" if solutions else "Your labs"
    print(
        f"{whose} are in {folder} ({added} added, {len(labs) - added} already there).", flush=True
    )
    return contents


def _student_folder(folder: Path) -> Path:
    if folder == LABS or (folder / SOLVED_CONTENTS).exists():
        raise CourseError(
            f"'{folder}' holds the solved labs. Name another folder, or add --solutions."
        )
    return folder


def _solved_folder(folder: Path) -> Path:
    """Step aside from a folder that holds someone's own notebooks."""
    while not (folder / SOLVED_CONTENTS).exists() and (
        (folder / STUDENT_CONTENTS).exists() or any(folder.glob("*.ipynb"))
    ):
        folder = folder.with_name(f"{folder.name}-solutions")
    return folder


def _contents_page(labs: list[notebooks.Lab], solutions: bool) -> str:
    title = f"# {notebooks.COURSE_TITLE}" + (": solutions" if solutions else "")
    entries = [
        f"**[Lab {lab.number}: {lab.title}]({lab.path.name})**  \n{lab.summary}" for lab in labs
    ]
    parts = [_SOLVED_NOTES, *entries] if solutions else [*entries, _STUDENT_NOTES]
    return "\n\n".join(part.strip() for part in [title, *parts]) + "\n"


def _create(path: Path, text: str) -> bool:
    """Write a new file, and say whether it was new."""
    try:
        file = path.open("xb")
    except FileExistsError:
        return False
    try:
        with file:
            file.write(text.encode())
    except BaseException:  # Half a notebook would pass for the student's work at the next start.
        path.unlink()
        raise
    return True
