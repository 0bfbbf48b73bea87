"""``dip-lab export``: handouts, and the course as a static site."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import PIL.Image
from nbformat import NotebookNode

import dip_lab as dl
from dip_lab._progress import track
from dip_lab._system import CORES
from dip_lab.display.work import remove_work

from . import notebooks
from .course.folder import Course
from .pages import handout, render
from .pages.offline import jpeg_url
from .pages.sealing import check_folder, write_sealed
from .pages.settings_shown import Still, stills
from .reading import read_notebook


def write(
    course: Course, names: Sequence[str], folder: Path, *, solutions: bool = False
) -> list[Path]:
    """Write a page for each named notebook, or with no names the whole course."""
    check_folder(folder)  # Before the labs are run.
    pages = _named_pages(course, names, solutions) if names else _site(course, solutions)
    return write_sealed(pages, folder)


def _site(course: Course, solutions: bool) -> dict[str, str]:
    labs = course.labs
    links = {lab.path.name: f"{lab.path.stem}.html" for lab in labs}
    front = render("contents.html", course=course, solutions=solutions, picture=_front_picture())
    pages = {"index.html": front}
    pictures = _stills(course, [lab.path for lab in labs])
    for index, lab in enumerate(labs):
        pages[links[lab.path.name]] = handout.notebook_page(
            _read(course, lab.path, solutions),
            lab.path,
            neighbors=[None, *labs, None][index : index + 3 : 2],
            links=links,
            stills=pictures[lab.path],
        )
    return pages


def _named_pages(course: Course, names: Sequence[str], solutions: bool) -> dict[str, str]:
    paths = list(dict.fromkeys(path.resolve() for name in names for path in _expand(course, name)))
    page_names = _distinct_page_names(paths)
    links = {path.name: name for path, name in zip(paths, page_names, strict=True)}
    pictures = _stills(course, paths)
    return {
        name: handout.notebook_page(
            _read(course, path, solutions), path, links=links, stills=pictures[path]
        )
        for path, name in zip(paths, page_names, strict=True)
    }


def _stills(course: Course, paths: list[Path]) -> dict[Path, dict[int, list[Still]]]:
    """Only the course's own labs are ever run."""

    def of(path: Path) -> dict[int, list[Still]]:
        if not course.owns(path):
            return {}
        notebook = read_notebook(path)
        remove_work(notebook)  # As the page does, so that the cells keep their places.
        return stills(course, notebook, path.name)

    with ThreadPoolExecutor(CORES) as pool:
        return dict(zip(paths, track(pool.map(of, paths), "Drawing", len(paths)), strict=True))


def _front_picture() -> str:
    noisy = dl.noise.gaussian(dl.sample("chelsea")[40:230], 0.08, rng=0)
    picture = dl.filters.nl_means(noisy, 0.05, sigma=0.08)
    middle = picture.shape[1] // 2
    picture[:, :middle], picture[:, middle] = noisy[:, :middle], 1
    return jpeg_url(PIL.Image.fromarray(np.rint(picture.clip(0, 1) * 255).astype(np.uint8)))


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
        remove_work(notebook)
        return notebook if solutions else notebooks.student_version(notebook, figures=True)
    code = [cell for cell in notebook.cells if cell.cell_type == "code"]
    if code and not any(cell.get("outputs") for cell in code):
        print(f"{path.name} holds no results. For figures, run all its cells and save it first.")
    if not solutions and any("BEGIN SOLUTION" in cell.source for cell in code):
        print(f"{path.name} is a solved copy, so its page shows the solutions.")
    return notebook
