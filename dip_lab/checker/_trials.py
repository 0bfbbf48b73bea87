"""One call of an answer, beside what the solution gives for it."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from typing import Any

import numpy as np

from ._definitions import RIGHT_WAY, Exercise, Model, OpenExercise, Special
from ._windows import Scan, inner
from ._wire import Array, Outcome, as_received

# The first call is made again here, after a different one, to see whether the answer has a memory.
REPEAT = 2


@dataclass(frozen=True, eq=False)
class Case:
    """The arguments of one call, and the predictions made for them so far."""

    arguments: tuple[Any, ...]
    predictions: dict[tuple[Model, Scan], Array] = field(default_factory=dict)


@lru_cache(maxsize=128)
def cases(exercise: Exercise, seed: int | None) -> tuple[Case, ...]:
    """Make the inputs for a seed. `None`, the seed of `dl.check`, shares its stream with no int."""
    entropy = [0] if seed is None else [1, seed]
    rng = np.random.default_rng([*exercise.id.encode(), *entropy])
    made = [Case(item if isinstance(item, tuple) else (item,)) for item in exercise.inputs(rng)]
    if not made or any(len(case.arguments) != len(exercise.parameters) for case in made):
        raise ValueError(
            f"The inputs of {exercise.signature} must be a list with a tuple of "
            f"{len(exercise.parameters)} argument(s) for each test."
        )
    if not isinstance(exercise, OpenExercise):
        made.insert(REPEAT, made[0])
    return tuple(made)


@dataclass(frozen=True, eq=False)
class Trial:
    """A case, and what came of calling the answer on it."""

    exercise: Exercise
    case: Case
    outcome: Outcome
    student_id: str = ""

    @property
    def arguments(self) -> tuple[Any, ...]:
        return self.case.arguments

    @property
    def named(self) -> dict[str, Any]:
        return dict(zip(self.exercise.parameters, self.arguments, strict=True))

    @property
    def special(self) -> bool:
        return isinstance(self.arguments, Special)

    @property
    def radius(self) -> int:
        return self.exercise.radius(self.arguments)

    @property
    def expected(self) -> Array:
        """The right result; for an open exercise, only a value of the right type and shape."""
        if isinstance(self.exercise, OpenExercise):
            return np.asarray(self.exercise.form(*self.arguments))
        return self.predict(self.exercise.solution)

    @cached_property
    def reference(self) -> Array:
        """Like `expected`, but a right result even for an open exercise, if it can draw one."""
        if isinstance(self.exercise, OpenExercise) and self.exercise.sample:
            return np.asarray(self.exercise.sample(*as_received(self.arguments)))
        return self.expected

    @property
    def has_numbers(self) -> bool:
        value = self.outcome.value
        return isinstance(value, np.ndarray) and value.dtype.kind != "c"

    @property
    def has_form(self) -> bool:
        """Is the result of the right type and shape?"""
        if self.expected.dtype.kind == "U":
            return isinstance(self.outcome.value, str)
        return self.has_numbers and self.got.shape == self.expected.shape

    @property
    def got(self) -> Array:
        """The result as floats. Ask only if `has_numbers`."""
        return np.asarray(self.outcome.value, dtype=float)

    @property
    def inside(self) -> Array:
        """Mark the pixels that no treatment of the border can affect."""
        return inner(self.expected.shape, self.radius)

    @property
    def wrong(self) -> Array:
        """Mark the values that differ from the expected ones. Ask only if `has_form`."""
        return ~self.close(self.got, self.expected)

    @cached_property
    def passed(self) -> bool:
        return any(map(self.fits, (self.exercise.solution, *self.exercise.also_right)))

    def predict(self, model: Model, scan: Scan = RIGHT_WAY) -> Array:
        known = self.case.predictions
        if (model, scan) not in known:
            try:
                known[model, scan] = self.exercise.predict(model, self.arguments, scan)
            except (IndexError, ValueError, TypeError, ArithmeticError):
                # A wrong formula can break down altogether in a window that is cut short.
                if (model, scan) == (self.exercise.solution, RIGHT_WAY):
                    raise
                known[model, scan] = np.empty(0)
        return known[model, scan]

    def fits(self, model: Model, scan: Scan = RIGHT_WAY) -> bool:
        """Did the answer behave as this model does?"""
        if isinstance(self.exercise, OpenExercise):
            return self.has_form and bool(self.ask(model))
        return self.has_numbers and self.same(self.got, self.predict(model, scan))

    def mimics(self, model: Model, scan: Scan) -> bool:
        """Like `fits`, but tiny predictions must be met in proportion: all of them are near 0."""
        if isinstance(self.exercise, OpenExercise) or not self.has_numbers:
            return self.fits(model, scan)
        predicted = self.predict(model, scan)
        largest = np.abs(predicted[np.isfinite(predicted)]).max(initial=0)
        zoom = np.clip(0.1 / largest, 1, 1e6) if largest else 1e6
        return self.same(self.got * zoom, predicted * zoom)

    def ask(self, test: Model) -> Any:
        """Put the result to one of an open exercise's tests."""
        personal = isinstance(self.exercise, OpenExercise) and self.exercise.personal
        result = self.got if self.has_numbers else self.outcome.value
        return test(result, *([self.student_id] if personal else self.arguments))

    def close(self, first: Array, second: Array) -> Array:
        return np.isclose(first, second, rtol=2e-5, atol=self.exercise.tolerance, equal_nan=True)

    def same(self, first: Array, second: Array) -> bool:
        return first.shape == second.shape and bool(self.close(first, second).all())


def failing(trials: Sequence[Trial]) -> list[Trial]:
    return [trial for trial in trials if not trial.passed]


def informative_trials(trials: Sequence[Trial]) -> Sequence[Trial]:
    """Leave the special cases out if the ordinary ones already go wrong."""
    ordinary = [trial for trial in trials if not trial.special]
    return ordinary if failing(ordinary) else trials
