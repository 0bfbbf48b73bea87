"""Lab 08's challenge: cloth suits non-local means, and marble suits wavelets."""

from collections.abc import Iterator

import numpy as np

import dip_lab as dl
from dip_lab.checker import Array, Rng, Task, challenge

from .shared import filters_other_than

_SIDE = 96


def _sample(rng: Rng, period: int, smoothness: float) -> Array:
    """A random texture that repeats after `period` pixels, under a plain strip."""
    tile = dl.filters.gaussian(rng.normal(size=(period, period)), smoothness, border="wrap")
    scene = np.pad(0.14 * (tile - tile.mean()) / tile.std(), (0, _SIDE - period), "wrap")
    # The strip lets the noise be measured. The texture fades in, so that it adds no edge.
    return 0.5 + scene * np.clip((np.arange(_SIDE)[:, None] - 20) / 6, 0, 1)


@challenge(
    "Cloth or marble?",
    ready_made=filters_other_than(r"nl_means|wavelet_\w+|weights"),
    hints=[
        "Try both methods on each practice scan. Non-local means can only use a repeat that lies "
        "within its `search_radius`, and the two wavelet rules are not equally good here.",
        "Print d^2 divided by the noise's variance, for each shift from 8 to 11 and each practice "
        "scan. At the right shift, only noise is left of the difference.",
        "If any shift gives less than about 4 times the variance, it is cloth. Tie `h` and `sigma` "
        "to the measured noise, as in section 1.",
    ],
)
def challenge_samples(student: Rng, rng: Rng) -> Iterator[Task]:
    for sigma in student.uniform([0.022, 0.05], [0.03, 0.06]):
        truth = _sample(rng, int(student.integers(8, 12)), 0.9)
        image = dl.noise.gaussian(truth, sigma, clip=False, rng=rng)
        tuned = dl.filters.nl_means(image, 0.75 * sigma, sigma=sigma, search_radius=12)
        yield Task(image, truth, goal=dl.metrics.psnr(truth, tuned) - 1.5, facts="cloth")
    for sigma in student.uniform([0.012, 0.025], [0.016, 0.032]):
        truth = _sample(rng, _SIDE, 2)
        image = dl.noise.gaussian(truth, sigma, clip=False, rng=rng)
        tuned = dl.filters.wavelet_shrink(image, sigma, mode="hard")
        yield Task(image, truth, goal=dl.metrics.psnr(truth, tuned) - 1.5, facts="marble")


def _faded(result: Array, task: Task) -> bool:
    """Whether the texture has lost contrast."""
    texture = task.truth - 0.5
    return np.sum((result - 0.5) * texture) < 0.9 * np.sum(texture**2)


challenge_samples.mistake(
    "pattern_faded",
    "The pattern has faded along with the noise.",
    "Is `h` or the threshold tied to this scan's own noise? On cloth, use its repeats.",
    _faded,
)
challenge_samples.mistake(
    "repeats_unused",
    "On the cloth, too little use is made of the repeats.",
    "Does your test send it to non-local means? Does the search window reach the next repeat, up "
    "to 11 pixels away? Do `h` and `sigma` follow the noise?",
    lambda result, task: task.facts == "cloth",
)
challenge_samples.mistake(
    "smoothness_unused",
    "On the marble, noise or blotches are left.",
    "It has few look-alikes, but it is sparse in wavelets. Try both rules, and keep the cycle "
    "spinning and a smooth wavelet.",
    lambda result, task: task.facts == "marble",
)
