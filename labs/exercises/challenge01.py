"""Lab 01's challenge: from six dark test charts, predict each camera's noise in the light."""

from collections.abc import Iterator

import numpy as np

import dip_lab as dl
from dip_lab.checker import Array, Rng, Task, challenge

from .shared import filters_other_than

_BRIGHT = 0.8
_GOAL = 10


def _shoot(chart: Array, power: float, sigma: float, rng: Rng) -> Array:
    """Add noise whose sigma grows as grey ** power, and is `sigma` at the bright grey."""
    if power == 0:
        return dl.noise.gaussian(chart, sigma, rng=rng)
    if power == 1:
        return dl.noise.speckle(chart, sigma / _BRIGHT, rng=rng)
    return dl.noise.poisson(chart, _BRIGHT / sigma**2, rng=rng)


@challenge(
    "Six cameras, one dark chart",
    score=lambda result, task: float(100 * abs(result / task.truth - 1)),
    measure="Error",
    unit="%",
    lower_is_better=True,
    slack=2,
    ready_made=filters_other_than(""),
    hints=[
        "Two steps are enough: `image[:, :32]` and `image[:, 96:]`. Print the grey and the "
        "variance of both for each practice chart, with the impulses left out of both figures.",
        "The last step is about 4 times as bright as the first. So its variance is about 1, 4 or "
        "16 times as large. Choose the law with `if`, with thresholds between those.",
        "Start from the last step. For Poisson noise, multiply its variance by `0.8 / grey`; for "
        "speckle, by the square of that. Return the root.",
    ],
)
def challenge_cameras(student: Rng, rng: Rng) -> Iterator[Task]:
    for power, low, high in ((0, 0.012, 0.026), (0.5, 0.03, 0.06), (1, 0.04, 0.12)):
        for amount in (0, student.uniform(0.02, 0.08)):
            sigma = student.uniform(low, high)
            greys = rng.uniform(0.085, 0.105) * np.arange(1, 5)
            image = _shoot(np.tile(np.repeat(greys, 32), (128, 1)), power, sigma, rng)
            image = dl.noise.salt_pepper(image, amount, rng=rng)
            facts = {
                "power": power,
                "amount": amount,
                "last": sigma * (greys[-1] / _BRIGHT) ** power,
            }
            facts["step"] = _BRIGHT / greys[-1]
            yield Task(image, sigma, _GOAL, facts)


def _carried(result: Array, task: Task, sigma: float, *powers: float) -> bool:
    """Is this `sigma`, carried from the last step to the bright grey by one of these laws?"""
    guesses = sigma * task.facts["step"] ** np.array(powers)
    return bool(np.isclose(result, guesses, rtol=0.08).any())


challenge_cameras.mistake(
    "variance_for_sigma",
    "Your number is far too small, as if it were a variance.",
    "The challenge asks for a sigma. Take the root at the very end.",
    lambda result, task: 0 < result < 1.5 * task.truth**2,
)
challenge_cameras.mistake(
    "scene_measured",
    "You measure the spread of the whole chart, which is mostly its steps.",
    "Noise can be measured only where the scene is flat. Cut out one step at a time.",
    lambda result, task: np.isclose(result, task.image.std(), rtol=1e-3),
)
challenge_cameras.mistake(
    "impulses_counted",
    "You count the impulses as part of the noise.",
    "A few black or white pixels swamp a variance. Leave them out, as in the warm-up.",
    lambda result, task: (
        task.facts["amount"] and _carried(result, task, task.image[:, 96:].std(), 0, 0.5, 1)
    ),
)
challenge_cameras.mistake(
    "not_extrapolated",
    "This is the noise of the chart's last step, but this camera's noise grows with brightness.",
    "Compare the variances of the first and the last step, and carry the law on to a grey of 0.8.",
    lambda result, task: _carried(result, task, task.facts["last"], 0),
)
challenge_cameras.mistake(
    "wrong_law",
    "You measure the chart well, but carry its noise to 0.8 by the wrong law.",
    "At twice the grey, the variance is the same for additive noise, 2 times as large for Poisson "
    "noise and 4 times for speckle. Print which branch each practice chart takes.",
    lambda result, task: _carried(result, task, task.facts["last"], 0.25, 0.5, 1, 2),
)
