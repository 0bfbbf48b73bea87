"""Files that arrive from the page in pieces, and never replace a file that is already there."""

import itertools
import re
import shutil
from collections.abc import Callable
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

_UNPORTABLE = re.compile(r'[\0-\x1f<>:"/\\|?*]')


class Upload:
    """One or more files. They stay in a hidden folder until all of them are complete."""

    def __init__(self, folder: Path, names: list[str]) -> None:
        folder.mkdir(exist_ok=True)
        self._folder = folder
        self._draft = TemporaryDirectory(prefix=".part-", dir=folder, ignore_cleanup_errors=True)
        self._files = [_new_file(Path(self._draft.name), name) for name in names]

    def append(self, index: int, piece: bytes | memoryview) -> None:
        with self._files[index].open("ab") as file:
            file.write(piece)

    def finish(self) -> Path:
        """Return the file, or a new folder that holds the files if there are several."""
        with self._draft:
            if len(self._files) == 1:
                return self._files[0].replace(_new_file(self._folder, self._files[0].name))
            target = _claim(self._folder / "burst", Path.mkdir)
            for file in self._files:
                file.replace(target / file.name)
            return target

    def abandon(self) -> None:
        self._draft.cleanup()


def discard(upload: Path) -> None:
    """Remove what `Upload.finish` returned."""
    if upload.is_dir():
        shutil.rmtree(upload, ignore_errors=True)
    else:
        upload.unlink(missing_ok=True)


def _new_file(folder: Path, name: str) -> Path:
    portable = _UNPORTABLE.sub("_", name).rstrip(". ") or "photo"
    return _claim(folder / portable, partial(Path.touch, exist_ok=False))


def _claim(wanted: Path, create: Callable[[Path], None]) -> Path:
    """Create "a.jpg" or, if that is taken, "a (2).jpg" and so on."""
    path, numbers = wanted, itertools.count(2)
    while True:
        try:
            create(path)
            return path
        except FileExistsError:
            path = wanted.with_stem(f"{wanted.stem} ({next(numbers)})")
