"""Lab 09's challenge: white noise, camera noise and hot pixels, with nothing said of which."""

from collections.abc import Iterator

import numpy as np

import dip_lab as dl
from dip_lab.checker import Array, Rng, Task, challenge

from . import scenes
from .shared import filters_other_than


def _scene(rng: Rng) -> Array:
    """A photo with a grey card in one corner, large enough to hold a whole block of 32."""
    scene = scenes.photo(rng)
    top, left = rng.choice([0, 88], 2)
    scene[top : top + 40, left : left + 40] = rng.uniform(0.4, 0.5)
    return scene


def _goal(image: Array, truth: Array) -> float:
    tuned = dl.filters.nl_means(image, 1.15 * np.std(image - truth))
    return dl.metrics.psnr(truth, tuned) - 1.5


@challenge(
    "Your own blind denoiser",
    ready_made=filters_other_than(r"(?!denoise$)\w+"),
    hints=[
        "`estimate_sigma` reads far too low on two of the pictures. Which measurement is not "
        "fooled by correlated noise?",
        "Mend the hot pixels before you measure. A median of the whole picture blurs it, so use "
        "`np.where` to take the median only where a pixel is exactly 1.",
        "Then take the sigma of the flattest patch, and give non-local means an `h` a little "
        "above it.",
    ],
)
def challenge_blind(student: Rng, rng: Rng) -> Iterator[Task]:
    for peak in student.uniform([20, 70], [30, 110]):
        truth = _scene(rng)
        image = dl.noise.camera(truth, peak, rng=rng)
        yield Task(image, truth, goal=_goal(image, truth), facts="camera")
    truth = _scene(rng)
    image = dl.noise.gaussian(truth, student.uniform(0.1, 0.14), clip=False, rng=rng)
    yield Task(image, truth, goal=_goal(image, truth), facts="white")
    truth = _scene(rng)
    image = dl.noise.gaussian(truth, student.uniform(0.025, 0.035), clip=False, rng=rng)
    is_hot = rng.random(image.shape) < student.uniform(0.004, 0.008)
    yield Task(np.where(is_hot, 1, image), truth, goal=_goal(image, truth), facts="hot")


def _share_removed(result: Array, task: Task) -> float:
    sound = task.image != 1
    return np.std((task.image - result)[sound]) / np.std((task.image - task.truth)[sound])


challenge_blind.mistake(
    "hot_pixels_left",
    "The hot pixels still show.",
    "A filter that keeps edges keeps them too. Replace them first, with their window's median.",
    lambda result, task: (
        task.facts == "hot" and np.mean((result - task.truth)[task.image == 1]) > 0.08
    ),
)
challenge_blind.mistake(
    "camera_noise_left",
    "Much of the camera's grain is left.",
    "It is correlated, so `estimate_sigma` reads too low. Measure the grey card instead.",
    lambda result, task: task.facts == "camera" and _share_removed(result, task) < 0.6,
)
challenge_blind.mistake(
    "scene_removed",
    "The residual is stronger than the noise, so detail was removed too.",
    "Filter more gently. Mend hot pixels before you measure, and leave the other pixels alone.",
    lambda result, task: _share_removed(result, task) > 1.05,
)
