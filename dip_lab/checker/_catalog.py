"""Finds a course's declarations and loads them. The shipped ones stand behind every course's."""

import difflib
import io
import itertools
import stat
import sys
import tempfile
import traceback
import zipfile
import zlib
from collections.abc import Mapping
from functools import cache
from importlib import import_module
from importlib.machinery import FileFinder, SourceFileLoader
from pathlib import Path
from types import CodeType, ModuleType
from typing import TypeAlias

from .._bundle import LABS, STARTED_IN
from ._definitions import Exercise

Catalog: TypeAlias = Mapping[str, Exercise]

SETTINGS_FILE = "course.toml"
DECLARATIONS = "exercises"
# A zip of the declarations, which goes with the notebooks of an instructor's own course.
CHECKS_FILE = "checks.dip-lab"

_package_numbers = itertools.count()


class DeclarationError(ValueError):
    """A course's declarations cannot be loaded. The message names the file and the line."""


def catalog_of(course: Path) -> Catalog:
    """Return the exercises of a course folder, by id."""
    return {**declared_in(LABS), **declared_in(course)}


def declared_in(course: Path) -> Catalog:
    """Return what a course folder itself declares, loaded again whenever a file has changed."""
    folder = course.resolve() / DECLARATIONS
    return _load(folder, tuple((path, path.read_bytes()) for path in _sources(folder)))


def catalog_here() -> Catalog:
    """Return the exercises of the course that the running notebook belongs to."""
    for folder in _nearby_folders():
        if (folder / CHECKS_FILE).is_file():
            return catalog_of(Path(_unpacked((folder / CHECKS_FILE).read_bytes()).name))
        if (folder / SETTINGS_FILE).is_file() and (folder / DECLARATIONS).is_dir():
            return catalog_of(folder)
    return declared_in(LABS)


def find(exercise: str, catalog: Catalog) -> Exercise:
    """Look an exercise up; a mistyped id raises ValueError with the nearest ones."""
    if not isinstance(exercise, str):
        example = getattr(exercise, "__name__", "")
        example = example if example in catalog else next(iter(catalog))
        raise ValueError(
            "Give the name of the exercise first, in quotes, as in "
            f'dl.check("{example}", {example}) or dl.hint("{example}").'
        )
    if exercise in catalog:
        return catalog[exercise]
    typed = exercise.strip().lower()
    near = difflib.get_close_matches(typed, catalog, n=1, cutoff=0.7)
    near = near or [name for name in catalog if len(typed) > 2 and typed in name]
    near = near or difflib.get_close_matches(typed, catalog, n=1, cutoff=0.5)
    advice = f"Did you mean {' or '.join(map(repr, near))}?"
    raise ValueError(
        f"There is no exercise called {exercise!r:.60}. "
        + (advice if near else f"The exercises are: {', '.join(sorted(catalog))}.")
        + f" If it is one of your instructor's own, put the file {CHECKS_FILE} that came with "
        "the labs in the same folder as this notebook."
    )


def _nearby_folders() -> list[Path]:
    """The working folder, the notebook's, and those above it but for shared ones such as /tmp."""
    above = [folder for folder in STARTED_IN.parents if _is_personal(folder)]
    return [Path(), STARTED_IN, *above]


def _is_personal(folder: Path) -> bool:
    try:
        return not folder.stat().st_mode & stat.S_ISVTX
    except OSError:
        return False


def _sources(folder: Path) -> list[Path]:
    return sorted(folder.glob("[!.]*.py"))


@cache
def _unpacked(checks: bytes) -> "tempfile.TemporaryDirectory[str]":
    """The cache keeps the folder alive, since a declaration may read a file beside it."""
    folder = tempfile.TemporaryDirectory(prefix="dip-lab-", ignore_cleanup_errors=True)
    try:
        with zipfile.ZipFile(io.BytesIO(checks)) as archive:
            archive.extractall(folder.name)
    except (zipfile.BadZipFile, zlib.error, EOFError):
        folder.cleanup()
        raise DeclarationError(
            f"The file {CHECKS_FILE} is damaged. Download it again from your instructor."
        ) from None
    return folder


@cache
def _load(folder: Path, sources: tuple[tuple[Path, bytes], ...]) -> Catalog:
    # A package inside the checker's, so that the files can import each other, and so that an
    # answer which calls them is refused like any call of the checker.
    package = ModuleType(f"{__package__}._course{next(_package_numbers)}")
    package.__path__ = [str(folder)]
    sys.modules[package.__name__] = package
    sys.path_importer_cache[str(folder)] = FileFinder(str(folder), (_FreshLoader, [".py"]))
    found: dict[str, tuple[Exercise, Path]] = {}
    for path, _ in sources:
        for item in _declarations(package, path):
            first, home = found.setdefault(item.id, (item, path))
            if first is not item:
                raise DeclarationError(
                    f"{DECLARATIONS}/{path.name}: the exercise {item.id} is also declared in "
                    f"{home.name}. Rename or remove one of them."
                )
    return {name: item for name, (item, _) in found.items()}


class _FreshLoader(SourceFileLoader):
    """Uses no __pycache__, which would litter the course and miss an edit made within a second."""

    def get_code(self, fullname: str) -> CodeType:
        return self.source_to_code(self.get_data(self.path), self.path)


def _declarations(package: ModuleType, path: Path) -> list[Exercise]:
    if "." in path.stem:
        raise DeclarationError(f"{DECLARATIONS}/{path.name}: rename it to have only one dot.")
    try:
        module = import_module(f"{package.__name__}.{path.stem}")
    except Exception as error:
        raise DeclarationError(describe_error(error, path)) from error
    return [item for item in vars(module).values() if isinstance(item, Exercise)]


def describe_error(error: BaseException, declaring: Path) -> str:
    """Say what was raised, and at which line of the files in the folder of `declaring`."""
    steps = [(step.filename, step.lineno) for step in traceback.extract_tb(error.__traceback__)]
    problem = f"{type(error).__name__}: {error}"
    if isinstance(error, SyntaxError):
        steps.append((error.filename or "", error.lineno))
        problem = f"{type(error).__name__}: {error.msg}"
        if "decode" in problem:
            problem = "this is not UTF-8 text. Save the file as UTF-8."
    own = [(Path(file), line) for file, line in steps if Path(file).parent == declaring.parent]
    path, line = own[-1] if own else (declaring, None)
    return f"{DECLARATIONS}/{path.name}{f', line {line}' if line else ''}: {problem}"
