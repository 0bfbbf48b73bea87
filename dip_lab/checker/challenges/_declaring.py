"""What a challenge is made of."""

import hashlib
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, Literal

import numpy as np

from .._definitions import Exercise, Model, declaring
from .._wire import Array


@dataclass(frozen=True, repr=False)
class Task:
    """One damaged `image`, the `truth` behind it, and the score that a result must reach."""

    image: Any
    truth: Any
    goal: float
    facts: Any = None  # For the tests of mistakes. A student's practice tasks have none.

    def __repr__(self) -> str:
        return f"Task(image, truth, goal={self.goal:.3g})"


def psnr_of(result: Array, task: Task) -> float:
    return float(-10 * np.log10(np.mean((result - task.truth) ** 2) + 1e-12))


@dataclass(eq=False, kw_only=True)
class Challenge(Exercise):
    """Its `solution` makes the tasks, and a mistake's models are tests of `(result, task)`."""

    inputs: Callable[[np.random.Generator], Any] = lambda _: ()
    parameter: str = "image"
    score: Callable[[Array, Task], float] = psnr_of
    measure: str = "PSNR"
    unit: str = "dB"
    digits: int = 1
    lower_is_better: bool = False
    # Grading draws other noise, so it forgives this much: a pass in the notebook should stand.
    slack: float = 0.3
    any_library: bool = True
    personal = True

    @property
    def parameters(self) -> tuple[str, ...]:
        return (self.parameter,)

    def shortfall(self, score: float, task: Task) -> float:
        """How far a score is from the goal; negative if it is beyond it."""
        return score - task.goal if self.lower_is_better else task.goal - score


def challenge(title: str, **details: Any) -> Callable[[Model], Exercise]:
    """Declare a challenge, by decorating `function(student, rng)`, which yields its `Task`s."""
    return declaring(Challenge, title, details)


@lru_cache(maxsize=8)
def tasks_of(
    declared: Challenge, student_id: str, seed: int | Literal["practice"] | None
) -> Sequence[Task]:
    """The damage depends on the ID alone. Scenes, noise and order change with `seed`."""

    def generator(*words: object) -> np.random.Generator:
        text = ":".join(map(str, (declared.id, student_id, *words))).encode(errors="replace")
        return np.random.default_rng(list(hashlib.sha256(text).digest()))

    tasks = list(declared.solution(generator(), generator(seed)))
    if not tasks or not all(isinstance(task, Task) for task in tasks):
        raise ValueError(f"{declared.id} must yield a Task(image, truth, goal) for each image.")
    if seed == "practice":
        return [Task(task.image, task.truth, task.goal) for task in tasks]
    # An answer must not be able to tell an image's damage from its turn.
    return [tasks[at] for at in generator(seed, "order").permutation(len(tasks))]
