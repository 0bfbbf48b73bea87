"""Lab 02's challenge: five night bursts of a number plate, most with something in the way."""

from collections.abc import Iterator

import numpy as np

import dip_lab as dl
from dip_lab.checker import Array, Rng, Task, challenge

from . import scenes
from .shared import filters_other_than

_FRAMES = 16


def _task(student: Rng, rng: Rng, change: float, lamp: bool) -> Task:
    """`change` is how much brighter the ruined frames are; with 0 there are none."""
    truth = 0.08 + rng.uniform(0.36, 0.44) * scenes.text(rng, (48, 128), height=32)
    frames = np.tile(truth, (_FRAMES, 1, 1))
    if lamp:
        top, start = rng.integers(8, 24), rng.integers(0, 20)
        for frame, left in zip(frames, start + 6 * np.arange(_FRAMES), strict=True):
            frame[top : top + 16, left : left + 16] = 1
    ruined = rng.permutation(_FRAMES) < (student.integers(3, 6) if change else 0)
    frames[ruined] *= 1 + change
    frames += rng.normal(0, student.uniform(0.03, 0.06), frames.shape)
    best = np.median(frames[~ruined], axis=0) if lamp else frames[~ruined].mean(axis=0)
    goal = dl.metrics.psnr(truth, best) - 0.7
    return Task(frames.astype(np.float32), truth, goal, {"lamp": lamp, "ruined": ruined})


@challenge(
    "Five bursts from the car park",
    parameter="frames",
    ready_made=filters_other_than(""),
    hints=[
        "Work in two steps: throw the ruined frames away, then choose between mean and median.",
        "Print `frame_means(task.image)` for each practice burst. Good frames lie close to the "
        "median of those numbers, and `frames[mask]` keeps the frames where a mask is true.",
        "`np.abs(frames - np.median(frames, axis=0)).max()` is the largest surprise in a burst. "
        "Print it for the good frames of each practice burst: a lamp stands out from the noise.",
    ],
)
def challenge_plates(student: Rng, rng: Rng) -> Iterator[Task]:
    glare, blackout = student.uniform(0.6, 1), -student.uniform(0.6, 1)
    for change, lamp in ((0, False), (glare, False), (0, True), (blackout, False), (glare, True)):
        yield _task(student, rng, change, lamp)


def _error(result: Array, task: Task) -> Array:
    return result - task.truth


def _good(task: Task) -> Array:
    return task.image[~task.facts["ruined"]]


challenge_plates.mistake(
    "not_divided",
    "Your result is many times too bright, like a sum of frames.",
    "Divide by the number of frames that you keep, and stay on the 0-1 scale.",
    lambda result, task: result.mean() > 3 * task.truth.mean(),
)
challenge_plates.mistake(
    "ghost_left",
    "The passing lamp has left a bright trail.",
    "A mean keeps a share of everything that passes. Does this burst get the median?",
    lambda result, task: task.facts["lamp"] and np.ptp(_error(result, task).mean(axis=1)) > 0.04,
)
challenge_plates.mistake(
    "ruined_frames_kept",
    "The result is too bright or too dark: ruined frames have gone into it.",
    "They pull even a median their way. Drop the frames whose mean is far from the usual one, on "
    "either side, and divide by the number that is left.",
    lambda result, task: (
        task.facts["ruined"].any()
        and abs(np.median(_error(result, task)))
        > 0.25 * np.std(_good(task)[0, :4] - task.truth[:4])
    ),
)
challenge_plates.mistake(
    "needless_median",
    "You take the median of a burst in which nothing passes.",
    "The median leaves more noise than the mean. Use it only where there is a lamp, and look for "
    "the lamp after you have dropped the ruined frames.",
    lambda result, task: np.allclose(result, np.median(_good(task), axis=0), atol=1e-5),
)
challenge_plates.mistake(
    "too_few_frames",
    "More noise is left than these frames need leave.",
    "Every good frame counts. Print how many you keep: at least 11 of the 16 are good.",
    lambda result, task: abs(np.corrcoef(_error(result, task).flat, task.truth.flat)[0, 1]) < 0.2,
)
