"""Lab 07's challenge: drawings want a long diffusion, and photos a short one."""

from collections.abc import Iterator

import numpy as np

import dip_lab as dl
from dip_lab.checker import Array, Rng, Task, challenge

from . import scenes
from .shared import filters_other_than


def _drawing(rng: Rng) -> Array:
    """Overlapping plates, each of one grey."""
    scene = np.full((128, 128), 0.3)
    for gray in rng.permutation([0.1, 0.5, 0.5, 0.7, 0.7, 0.9, 0.9]):
        (top, left), (rows, cols) = rng.integers(5, 85, 2), rng.integers(15, 40, 2)
        scene[top : top + rows, left : left + cols] = gray
    return scene


def _best_score(image: Array, truth: Array, k: float) -> float:
    best = -np.inf
    for _ in range(30):
        image = dl.filters.perona_malik(image, 2, k)
        score = dl.metrics.psnr(truth, image)
        if score < best:
            break
        best = score
    return best


@challenge(
    "Stop in time",
    ready_made=filters_other_than("perona_malik|heat|fuzzy_mean"),
    hints=[
        "Measure the noise first, and make k a multiple of it. A k below the noise's sigma is more "
        "forgiving about when you stop.",
        "The drawings need several times as many steps as the photos. Section 3 shows a signal to "
        "stop that needs no clean image.",
        "Take one step at a time, 60 at most. Leave the loop when `(image - u).std()` has all but "
        "reached the noise's sigma: the last few per cent matter on the drawings.",
    ],
)
def challenge_diffusion(student: Rng, rng: Rng) -> Iterator[Task]:
    sigmas = student.uniform([0.028, 0.045, 0.08, 0.15], [0.036, 0.06, 0.11, 0.2])
    for scene, sigma in zip((_drawing, _drawing, scenes.photo, scenes.photo), sigmas, strict=True):
        truth = scene(rng)
        image = dl.noise.gaussian(truth, sigma, clip=False, rng=rng)
        yield Task(image, truth, goal=_best_score(image, truth, sigma) - 2)


def _share_removed(result: Array, task: Task) -> float:
    return np.std(task.image - result) / np.std(task.image - task.truth)


challenge_diffusion.mistake(
    "stopped_early",
    "Less was removed than the noise, so grain or specks are left.",
    "Run for longer. If that is very slow, k is so small that the noise passes for edges.",
    lambda result, task: _share_removed(result, task) < 0.985,
)
challenge_diffusion.mistake(
    "edges_leaked",
    "Brightness has leaked across the edges: the picture was removed along with the noise.",
    "Stop sooner, or lower k. Compare `(image - u).std()` with the noise's sigma after each step.",
    lambda result, task: _share_removed(result, task) >= 0.985,
)
