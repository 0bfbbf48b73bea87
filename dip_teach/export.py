"""``dip-lab export``: handouts, lab reports and the course as a static site."""

import hashlib
import re
from collections.abc import Sequence
from pathlib import Path

from nbformat import NotebookNode

from dip_lab._system import write_whole

from . import notebooks
from .course.folder import Course
from .errors import CourseError
from .pages import handout, render
from .reading import read_notebook

# The last line of a page shows that export wrote it, and that nobody has edited it since.
_SEAL = "<!-- Written by dip-lab export, format 1, sha256 {} -->\n"


def write(
    course: Course, names: Sequence[str], folder: Path, *, solutions: bool = False
) -> list[Path]:
    """Write a page for each named notebook, or with no names the whole course."""
    pages = _named_pages(course, names, solutions) if names else _site(course, solutions)
    if folder.exists() and not folder.is_dir():
        raise CourseError(f"'{folder}' is a file. Give --out a folder.")
    targets = [folder / name for name in pages]
    if others := [str(path) for path in targets if path.exists() and not _is_untouched(path)]:
        raise CourseError(
            "Nothing was written, because export did not write these files, or they have been "
            f"edited since: {', '.join(others)}. Move them, or give --out another folder."
        )
    folder.mkdir(parents=True, exist_ok=True)
    for path, page in zip(targets, pages.values(), strict=True):
        content = re.sub("\r+\n", "\n", page).encode(errors="replace")
        write_whole(path, content + _seal(content))
        print(f"Wrote {path}")
        _report_gaps(page)
    return targets


def _site(course: Course, solutions: bool) -> dict[str, str]:
    labs = course.labs
    links = {lab.path.name: f"{lab.path.stem}.html" for lab in labs}
    pages = {"index.html": render("contents.html", course=course, solutions=solutions)}
    for index, lab in enumerate(labs):
        pages[links[lab.path.name]] = handout.notebook_page(
            _read(course, lab.path, solutions),
            lab.path,
            neighbors=[None, *labs, None][index : index + 3 : 2],
            links=links,
        )
    return pages


def _named_pages(course: Course, names: Sequence[str], solutions: bool) -> dict[str, str]:
    paths = list(dict.fromkeys(path.resolve() for name in names for path in _expand(course, name)))
    page_names = _distinct_page_names(paths)
    links = {path.name: name for path, name in zip(paths, page_names, strict=True)}
    return {
        name: handout.notebook_page(_read(course, path, solutions), path, links=links)
        for path, name in zip(paths, page_names, strict=True)
    }


def _expand(course: Course, name: str) -> list[Path]:
    """Take a folder for its notebooks, and expand a * that Windows's shell has left as it was."""
    path = Path(name).expanduser()
    found = []
    if path.is_dir():
        found = sorted(path.glob("[!.]*.ipynb"))
    elif "*" in path.name:
        found = sorted(path.parent.glob(path.name))
    return found or [course.find_notebook(name)]


def _distinct_page_names(paths: list[Path]) -> list[str]:
    """Name pages after their notebooks, and after their folders too where names repeat."""
    stems = [path.stem.casefold() for path in paths]
    names: dict[str, str] = {}
    for path in paths:
        repeated = stems.count(path.stem.casefold()) > 1
        stem = f"{path.parent.name}-{path.stem}" if repeated else path.stem
        while stem.casefold() in names:
            stem += "_"
        names[stem.casefold()] = f"{stem}.html"
    return list(names.values())


def _read(course: Course, path: Path, solutions: bool) -> NotebookNode:
    """Read one of the course's own labs as a handout, and any other notebook as it is."""
    notebook = read_notebook(path)
    if course.owns(path):
        return notebook if solutions else notebooks.student_version(notebook, figures=True)
    code = [cell for cell in notebook.cells if cell.cell_type == "code"]
    if code and not any(cell.get("outputs") for cell in code):
        print(f"{path.name} holds no results. For figures, run all its cells and save it first.")
    if not solutions and any("BEGIN SOLUTION" in cell.source for cell in code):
        print(f"{path.name} is a solved copy, so its page shows the solutions.")
    return notebook


def _report_gaps(page: str) -> None:
    if count := len(re.findall('class="missing-picture"', page)):
        print(f"  {count} picture(s) are on the web or were not found; the page marks them in red.")
    if count := len(re.findall('class="unreadable-formula"', page)):
        print(f"  {count} formula(s) could not be read; the page shows them as typed, in red.")


def _seal(content: bytes) -> bytes:
    return _SEAL.format(hashlib.sha256(content).hexdigest()).encode()


def _is_untouched(path: Path) -> bool:
    if not path.is_file():
        return False
    content = path.read_bytes().replace(b"\r\n", b"\n")  # Git on Windows changes line endings.
    length = len(_seal(b""))
    return content[-length:] == _seal(content[:-length])
