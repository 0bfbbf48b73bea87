"""Release what a notebook cell made when that cell is run again or deleted.

ipywidgets keeps every widget until it is closed, and a widget's callbacks keep their images.
"""

from collections import Counter, defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache
from typing import Any

from IPython import get_ipython
from ipywidgets import Widget


@dataclass
class _Cells:
    running: str
    run: int = 0
    made: Counter[str] = field(default_factory=Counter)
    releases: defaultdict[str, list[Callable[[], None]]] = field(
        default_factory=lambda: defaultdict(list)
    )

    def begin(self, info: Any) -> None:
        self.running = info.cell_id or info.raw_cell
        self.run += 1
        self.made.clear()
        deleted = execute_request().get("metadata", {}).get("deletedCells", [])
        for cell in (self.running, *deleted):
            for release in self.releases.pop(cell, []):
                release()


@cache
def _cells_of(shell: Any) -> _Cells:
    request = execute_request()
    code = request.get("content", {}).get("code", "")
    cells = _Cells(running=request.get("metadata", {}).get("cellId") or code)
    shell.events.register("pre_run_cell", cells.begin)
    return cells


def execute_request() -> dict[str, Any]:
    """Return the message that the kernel is answering; empty outside a kernel."""
    kernel: Any = getattr(get_ipython(), "kernel", None)
    return (kernel.get_parent() if hasattr(kernel, "get_parent") else None) or {}


def current_run() -> tuple[str, int] | None:
    """Return the running cell's id (failing that, its code) and a number unique to this run."""
    if (shell := get_ipython()) is None:
        return None
    cells = _cells_of(shell)
    return cells.running, cells.run


def next_in_run(kind: str) -> int:
    """Number the things of one kind that the running cell makes, from 1."""
    if (shell := get_ipython()) is None:
        return 1
    made = _cells_of(shell).made
    made[kind] += 1
    return made[kind]


def on_rerun(release: Callable[[], None]) -> None:
    """Call `release` before the running cell runs again, or once it has been deleted."""
    if (shell := get_ipython()) is not None:
        cells = _cells_of(shell)
        cells.releases[cells.running].append(release)


def close_widget(widget: Widget, *, children: bool = True) -> None:
    """Close a widget together with its layout and style, which are widgets too."""
    for child in getattr(widget, "children", ()) if children else ():
        close_widget(child)
    parts = [getattr(widget, name, None) for name in ("layout", "style")]
    for part in (widget, *parts):
        if isinstance(part, Widget):
            part.close()
