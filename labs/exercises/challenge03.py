"""Lab 03's challenge: five slides, each with its own noise."""

from collections.abc import Iterator

import dip_lab as dl
from dip_lab.checker import Array, Rng, Task, challenge

from . import scenes
from .shared import filters_other_than


def _task(kind: str, image: Array, truth: Array, results: list[Array]) -> Task:
    best = max(dl.metrics.psnr(truth, result) for result in results)
    return Task(image, truth, goal=best - 1, facts=kind)


@challenge(
    "Five slides, no labels",
    ready_made=filters_other_than(
        r"(geometric_|\w*harmonic_)?mean|gaussian\w*|correlate|convolve|footprint"
    ),
    hints=[
        "Ask three questions in turn, with `if`: are many pixels exactly 0? Exactly 1? If neither, "
        "how strong is the noise?",
        "For each practice image, find the best Q or sigma in the explorer. Write them down beside "
        "what `dl.noise.estimate_sigma` says.",
        "The best sigma grows with the noise along a nearly straight line. Compute it from the "
        "estimate: `a + b * noise`.",
    ],
)
def challenge_cells(student: Rng, rng: Rng) -> Iterator[Task]:
    for kind, salt, orders in (("salt", 1, (-1.5, -2, -2.5)), ("pepper", 0, (0.25, 0.5))):
        truth = scenes.cells(rng)
        image = dl.noise.salt_pepper(truth, student.uniform(0.04, 0.12), salt=salt, rng=rng)
        results = [dl.filters.contraharmonic_mean(image, 3, q) for q in orders]
        yield _task(kind, image, truth, results)
    for sigma in student.uniform([0.015, 0.05, 0.2], [0.025, 0.09, 0.3]):
        truth = scenes.cells(rng)
        image = dl.noise.gaussian(truth, sigma, clip=False, rng=rng)
        widths = (0.5, 0.6, 0.8, 1, 1.3, 1.7, 2.2, 2.8)
        yield _task("gaussian", image, truth, [dl.filters.gaussian(image, w) for w in widths])


def _hit(result: Array, task: Task) -> float:
    """How far the result still is from the truth, on average, where an impulse fell."""
    return abs(result - task.truth)[task.image != task.truth].mean()


challenge_cells.mistake(
    "salt_left",
    "On the salted slide, the salt still shows.",
    "Which sign of Q gives bright pixels little weight? Is yours far enough from 0?",
    lambda result, task: task.facts == "salt" and _hit(result, task) > 0.03,
)
challenge_cells.mistake(
    "pepper_left",
    "On the peppered slide, the pepper still shows.",
    "Which sign of Q gives a black pixel no weight?",
    lambda result, task: task.facts == "pepper" and _hit(result, task) > 0.02,
)
challenge_cells.mistake(
    "impulses_overtreated",
    "The impulses are gone, but the cells have swollen, shrunk or blurred.",
    "Use the smallest window, and the Q nearest to 0 that does the job.",
    lambda result, task: task.facts != "gaussian" and abs(result - task.truth).max() < 0.5,
)
