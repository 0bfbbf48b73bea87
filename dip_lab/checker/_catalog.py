"""Every exercise of the course, by id and in order."""

import difflib
import pkgutil
from importlib import import_module

from . import labs
from ._definitions import Exercise

EXERCISES: dict[str, Exercise] = {
    exercise.id: exercise
    for name in sorted(module.name for module in pkgutil.iter_modules(labs.__path__))
    for exercise in import_module(f"{labs.__name__}.{name}").lab.exercises
}


def find(exercise: str) -> Exercise:
    """Look an exercise up; a mistyped id raises ValueError with the nearest ones."""
    if not isinstance(exercise, str):
        example = getattr(exercise, "__name__", "")
        example = example if example in EXERCISES else "mean_filter"
        raise ValueError(
            "Give the name of the exercise first, in quotes, as in "
            f'dl.check("{example}", {example}) or dl.hint("{example}").'
        )
    if exercise in EXERCISES:
        return EXERCISES[exercise]
    typed = exercise.strip().lower()
    near = difflib.get_close_matches(typed, EXERCISES, n=1, cutoff=0.7)
    near = near or [name for name in EXERCISES if len(typed) > 2 and typed in name]
    near = near or difflib.get_close_matches(typed, EXERCISES, n=1, cutoff=0.5)
    advice = f"Did you mean {' or '.join(map(repr, near))}?"
    raise ValueError(
        f"There is no exercise called {exercise!r:.60}. "
        + (advice if near else f"The exercises are: {', '.join(EXERCISES)}.")
    )
