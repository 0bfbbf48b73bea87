"""Answers as students write them, one file a lab. None uses the checker's own models.

`@right` marks a correct answer. `slips` makes wrong ones from it, by editing its text.
"""

import inspect
import linecache
import pkgutil
from dataclasses import dataclass, replace
from importlib import import_module
from itertools import count

_numbers = count()


@dataclass(frozen=True)
class Answer:
    exercise: str
    name: str
    source: str
    surroundings: dict
    mistake: str | None = None

    def function(self):
        """Run the text as a notebook cell, so that no state is left from an earlier test."""
        filename = f"<cell {next(_numbers)}>"
        linecache.cache[filename] = (0, None, self.source.splitlines(True), filename)
        namespace = {**self.surroundings, "__name__": "__main__"}
        exec(compile(self.source, filename, "exec"), namespace)
        return namespace[self.name]

    def edited(self, *edits, mistake=None):
        """Apply `old, new, old, new, ...` to the text."""
        source = self.source
        for old, new in zip(edits[::2], edits[1::2], strict=True):
            assert old in source, f"{self.name} has no {old!r}"
            source = source.replace(old, new)
        return replace(self, source=source, mistake=mistake)

    def __str__(self):
        return "-".join(filter(None, (self.exercise, self.name, self.mistake)))


RIGHT, WRONG = [], []


def right(exercise):
    def add(function):
        source = inspect.getsource(function).partition("\n")[2]
        RIGHT.append(Answer(exercise, function.__name__, source, function.__globals__))
        return RIGHT[-1]

    return add


def slips(answer, *rows):
    """Each row is the mistake's id, then the edits that make it."""
    WRONG.extend(answer.edited(*edits, mistake=mistake) for mistake, *edits in rows)


for _module in pkgutil.iter_modules(__path__):
    import_module(f"{__name__}.{_module.name}")
