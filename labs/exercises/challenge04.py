"""Lab 04's challenge: five scans with impulses, Gaussian noise or both."""

from collections.abc import Iterator

import numpy as np

import dip_lab as dl
from dip_lab.checker import Array, Rng, Task, challenge

from . import scenes
from .shared import filters_other_than

# Labs 03 and 04, as a pattern for `filters_other_than`.
WINDOW_FILTERS = (
    r"(geometric_|\w*harmonic_|alpha_trimmed_)?mean|gaussian\w*|correlate|convolve|footprint"
    r"|(adaptive_)?median|minimum|maximum|midpoint|adaptive_local"
)


def impulses(image: Array) -> Array:
    return (image == 0) | (image == 1)


def repaired(image: Array) -> Array:
    """The switching median: only the impulses are replaced."""
    return np.where(impulses(image), dl.filters.median(image, 3), image)


def impulses_remain(result: Array, task: Task) -> bool:
    """Whether more than a tenth of the visible impulses have hardly moved."""
    visible = impulses(task.image) & (abs(task.image - task.truth) > 0.3)
    return np.count_nonzero(abs(result - task.image)[visible] < 0.1) > 0.1 * visible.sum()


@challenge(
    "A box of old scans",
    ready_made=filters_other_than(WINDOW_FILTERS),
    hints=[
        "Start with the mask of pixels that are exactly 0 or 1. Print its mean for each practice "
        "image: which have no impulses, which a few, and which very many?",
        "Very many impulses need the adaptive median. For a few, replace only the pixels of the "
        "mask, as in section 5.",
        "Once the impulses are gone, measure the noise that is left. `dl.filters.adaptive_local` "
        "wants its variance, and does next to nothing if that is near 0.",
    ],
)
def challenge_scans(student: Rng, rng: Rng) -> Iterator[Task]:
    def task(kind: str, image: Array, truth: Array, good: Array, allowance: float = 1) -> Task:
        return Task(image, truth, goal=dl.metrics.psnr(truth, good) - allowance, facts=kind)

    truth = scenes.text(rng)
    image = dl.noise.salt_pepper(truth, student.uniform(0.02, 0.06), rng=rng)
    # A few pixels decide this score, so it varies more from one good method to another.
    yield task("sparse", image, truth, repaired(image), allowance=3)

    truth = scenes.photo(rng)
    image = dl.noise.salt_pepper(truth, student.uniform(0.45, 0.6), rng=rng)
    yield task("dense", image, truth, dl.filters.adaptive_median(image, 9))

    sigmas = student.uniform([0.015, 0.07, 0.03], [0.025, 0.1, 0.05])
    amounts = (0, 0, student.uniform(0.08, 0.14))
    truths = (scenes.text(rng), scenes.photo(rng), scenes.photo(rng))
    for truth, sigma, amount in zip(truths, sigmas, amounts, strict=True):
        image = dl.noise.gaussian(truth, sigma, clip=False, rng=rng)
        image = dl.noise.salt_pepper(image, amount, clip=False, rng=rng)
        good = dl.filters.adaptive_local(repaired(image), 5, sigma**2)
        yield task("mixed" if amount else "gaussian", image, truth, good)


def _good_pixels_moved(result: Array, task: Task) -> bool:
    squares = (result - task.truth) ** 2
    return squares[~impulses(task.image)].sum() > 0.4 * squares.sum()


challenge_scans.mistake(
    "clumps_left",
    "On the scan with dense impulses, clumps of them are left.",
    "They outvote the good pixels in a small window. Which filter lets its window grow?",
    lambda result, task: task.facts == "dense" and np.mean(impulses(result)) > 0.002,
)
challenge_scans.mistake(
    "impulses_kept",
    "The impulses are still there.",
    "The adaptive local filter takes an impulse for an edge, and keeps it. Remove them first.",
    impulses_remain,
)
challenge_scans.mistake(
    "good_pixels_changed",
    "On a scan that has only impulses, you also change the pixels that were right.",
    "Replace only those that are exactly 0 or 1, and do not smooth where there is no grain.",
    lambda result, task: task.facts in ("sparse", "dense") and _good_pixels_moved(result, task),
)
challenge_scans.mistake(
    "grain_left",
    "One scan has both kinds of noise. Its impulses are gone, but its grain is not.",
    "Two filters can follow each other. Measure the noise again after the first.",
    lambda result, task: task.facts == "mixed" and np.mean(abs(result - task.image) < 1e-6) > 0.5,
)
