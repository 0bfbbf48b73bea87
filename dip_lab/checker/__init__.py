"""The exercises and their checker.

An answer is checked in three steps, which `dl.check` and the grader share: `judging.make_calls`
turns a seed into inputs, `running.run` calls the answer on them, and `judging.judge` reads the
reply. Only text passes between the steps, so the middle one can run in another process.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ._checking import check, hint, progress, require, solved
    from ._mysteries import mystery

__all__ = ["check", "hint", "mystery", "progress", "require", "solved"]


def __getattr__(name: str) -> object:
    # Loaded on first use, so that a student's process can import `running` without the solutions.
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(
        import_module("._mysteries" if name == "mystery" else "._checking", __name__), name
    )
