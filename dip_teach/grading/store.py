"""The results folder: what is remembered between runs, and writing that loses nobody's work."""

import itertools
import json
import secrets
from pathlib import Path
from typing import Any

from dip_lab._system import write_whole

from ..digests import digest
from ..errors import CourseError

STATE_FOLDER = ".dip-lab"
FORMAT = 1


class Store:
    """One ``--out`` folder."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._results = folder / STATE_FOLDER / "results"
        self._results.mkdir(parents=True, exist_ok=True)
        self._state_path = folder / STATE_FOLDER / "state.json"
        state = _load(self._state_path)
        if state.get("format", FORMAT) != FORMAT:
            raise CourseError(
                f"'{folder}' was written by a newer dip-lab. Update, or give another --out."
            )
        self.seed: int = state.get("seed", secrets.randbits(63))
        self.labs: list[str] = state.get("labs", [])
        self._written: dict[str, str] = state.get("written", {})
        self.save()

    def save(self) -> None:
        """Remember the seed, the labs, and which files are as this command left them."""
        state = {"format": FORMAT, "seed": self.seed, "labs": self.labs, "written": self._written}
        _replace(self._state_path, json.dumps(state, indent=1).encode())

    def recall(self, key: str) -> dict[str, Any] | None:
        """Return the result that was kept under a key, if any."""
        kept = _load(self._results / f"{key}.json")
        return kept.get("verdicts") if kept.get("format") == FORMAT else None

    def keep(self, key: str, verdicts: dict[str, Any]) -> None:
        """Keep one notebook's result at once, so that an interrupted run resumes from here."""
        kept = {"format": FORMAT, "verdicts": verdicts}
        _replace(self._results / f"{key}.json", json.dumps(kept).encode())

    def check_unlocked(self, *names: str) -> None:
        """Stop now, not after the grading, if Excel holds one of these files."""
        for path in (self.folder / name for name in names):
            try:
                path.open("r+b").close()
            except FileNotFoundError:
                continue
            except PermissionError:
                raise _locked(path) from None

    def write(self, name: str, data: bytes, *, merged: bool = False) -> None:
        """Write a file. One that a person changed is set aside, unless `merged` into `data`."""
        path = self.folder / name
        path.parent.mkdir(exist_ok=True)
        old = path.read_bytes() if path.exists() else None
        if old not in (None, data) and not merged and digest(old) != self._written.get(name):
            spares = (path.with_stem(f"{path.stem}.edited-{n}") for n in itertools.count(1))
            spare = next(spare for spare in spares if not spare.exists())
            spare.write_bytes(old or b"")
            print(f"{name} had been edited. That version is kept as {spare.name}.")
        if old != data:
            _replace(path, data)
        self._written[name] = digest(data)

    def remove_stale(self, prefix: str, current: set[str]) -> None:
        """Remove the pages that an earlier run wrote for students who are no longer there."""
        # Where names ignore case, a page may be the same file as the one that it replaces.
        wanted = {digest((self.folder / name).read_bytes()) for name in current}
        for name in [name for name in self._written if name.startswith(prefix)]:
            path = self.folder / name
            if name not in current:
                written = self._written.pop(name)
                if (
                    written not in wanted
                    and path.is_file()
                    and digest(path.read_bytes()) == written
                ):
                    path.unlink()


def _load(path: Path) -> dict[str, Any]:
    try:
        content = json.loads(path.read_bytes())
    except (FileNotFoundError, ValueError):
        return {}
    return content if isinstance(content, dict) else {}


def _replace(path: Path, data: bytes) -> None:
    try:
        write_whole(path, data)
    except PermissionError:
        raise _locked(path) from None


def _locked(path: Path) -> CourseError:
    return CourseError(
        f"Cannot write '{path}': it is open in Excel or another program, or read-only. "
        "Close it and run the same command again; nothing will be graded twice."
    )
