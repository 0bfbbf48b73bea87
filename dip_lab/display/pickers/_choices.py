"""What was chosen in each picker, kept on disk so that it outlives the kernel."""

import hashlib
import json
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

from ..._system import write_whole

UPLOADS = "uploads"

_FORMAT = 1
_pickers_in_run: Counter[tuple[Path, str, int]] = Counter()


@dataclass(frozen=True)
class Choice:
    """A file, folder or pattern, and the (row, col) of a region's top left corner."""

    path: Path
    corner: tuple[int, int] | None = None


class Memory:
    """One picker's choice. Each has a file of its own, since several kernels share the folder."""

    def __init__(self, folder: Path, key: str) -> None:
        self.folder = folder
        name = hashlib.sha256(key.encode("utf-8", "replace")).hexdigest()[:16]
        self._file = folder / UPLOADS / ".choices" / f"{name}.json"

    @classmethod
    def of_next_picker(cls, folder: Path, noun: str, cell: str, run: int) -> "Memory":
        """A picker is known by its cell, and by its place among the pickers in that cell."""
        _pickers_in_run[folder, noun, run] += 1
        return cls(folder, f"{noun} {_pickers_in_run[folder, noun, run]} {cell}")

    def recall(self) -> Choice | None:
        try:
            stored = json.loads(self._file.read_text(encoding="utf-8"))
            if stored["format"] != _FORMAT:
                return None
            path, corner = self.folder / stored["path"], stored["corner"]
            return Choice(path, None if corner is None else (int(corner[0]), int(corner[1])))
        except (OSError, ValueError, LookupError, TypeError):
            return None

    def keep(self, choice: Choice | None) -> None:
        if choice is None:
            self._file.unlink(missing_ok=True)
            return
        # Relative where it can be, so that the labs' folder may be moved.
        inside = choice.path.is_relative_to(self.folder)
        path = choice.path.relative_to(self.folder) if inside else choice.path
        stored = {"format": _FORMAT, "path": path.as_posix(), "corner": choice.corner}
        self._file.parent.mkdir(parents=True, exist_ok=True)
        write_whole(self._file, json.dumps(stored).encode("utf-8"))
