"""Lab 09: your own photo. No message here may give the mystery away."""

from collections.abc import Callable
from typing import Any

import numpy as np

from dip_lab import mystery
from dip_lab.checker import (
    MYSTERY_MODELS,
    Array,
    Cases,
    Model,
    Rng,
    Shape,
    Special,
    exercise,
    gray_image,
    mystery_truth,
    open_exercise,
)

_SAME_ID = "Also check that the cell with your `STUDENT_ID` was run before you made the image."


def _blocks(image: Array, size: int, step: int = 0, spare: int = 0) -> list[Array]:
    """The blocks in reading order; `spare` moves the last top and left that are allowed."""
    tops, lefts = (range(0, n - size + 1 + spare, step or size) for n in image.shape)
    return [image[top : top + size, left : left + size] for top in tops for left in lefts]


def _scene(rng: Rng, shape: Shape, size: int, place: tuple[int, int]) -> Array:
    """An image whose block at `place` is clearly the flattest, though not the darkest.

    Whatever is left over beside the whole blocks is flatter still, as a trap.
    """
    top, left = place[0] * size, place[1] * size
    rows, cols = (length // size * size for length in shape)
    while True:
        image = rng.integers(1, 10, shape) / 10
        image[top : top + size, left : left + size] = rng.integers(5, 8, (size, size)) / 10
        image[rows:] = image[:, cols:] = 0.4
        best, second = sorted(block.var() for block in _blocks(image, size))[:2]
        if 0 < 1.5 * best < second and best == image[top : top + size, left : left + size].var():
            return image


def _patch_inputs(rng: Rng) -> Cases:
    yield Special((_scene(rng, (2, 4), 2, (0, 1)), 2))  # A range that stops early finds no block.
    for shape, size, place in (
        ((4, 4), 2, (1, 0)),
        ((5, 5), 2, (0, 1)),
        ((6, 6), 3, (1, 1)),
        ((4, 7), 2, (0, 2)),
        ((9, 6), 3, (2, 0)),
        ((8, 5), 2, (3, 0)),
        ((14, 14), 4, (0, 0)),
        ((12, 12), 4, (1, 1)),
    ):
        yield _scene(rng, shape, size, place), size
    # The left block has the smaller range, and the right one the smaller variance.
    ranges = np.hstack([np.resize([0.3, 0.6], (3, 3)), np.diag([0.2, 0, -0.2]) + 0.5])
    yield Special(((ranges + rng.integers(0, 3) / 10).round(1), 3))
    # The flattest area lies across two blocks.
    across = _scene(rng, (6, 6), 2, (2, 2))
    across[:2, :4] = [[0.1, 0.5, 0.5, 0.9], [0.9, 0.5, 0.5, 0.1]]
    yield across, 2


def _least(measure: Callable[[Array], Any], **which: int) -> Model:
    return lambda image, size: min(_blocks(image, size, **which), key=measure)


def _place(image: Array, size: int) -> Array:
    index = np.argmin([block.var() for block in _blocks(image, size)])
    return np.array(divmod(index, image.shape[1] // size)) * size


@exercise(
    "The flattest patch",
    inputs=_patch_inputs,
    hints=[
        "Use two loops, over the top and the left of each block, both in steps of `size`.",
        "The last whole block may start at `rows - size`, and a range stops before its end value.",
        "Keep the best block so far and its variance. Start that variance at `np.inf`.",
    ],
)
def flattest_patch(image: Array, size: int) -> Array:
    block_variances = np.array([block.var() for block in _blocks(image, size)])
    return _blocks(image, size)[block_variances.argmin()]


flattest_patch.mistake(
    "partial_blocks",
    "You also look at the cut-off blocks along the bottom and the right side.",
    "A slice that runs past the end is simply shorter, with no error. Stop the loops where the "
    "last whole block starts.",
    lambda image, size: _least(np.var, spare=size - 1)(image, size),
)
flattest_patch.mistake(
    "last_blocks_missed",
    "You miss the last row and the last column of blocks when they fit exactly.",
    "A range stops just before its end value, and a block may start at `rows - size`.",
    _least(np.var, spare=-1),
)
flattest_patch.mistake(
    "every_position",
    "You try a block at every pixel.",
    "Here the top and the left of a block are multiples of `size`. Give your ranges a step.",
    _least(np.var, step=1),
)
flattest_patch.mistake(
    "largest_variance",
    "This is the block with the largest variance.",
    "Flat means that the values vary little. Check the direction of your comparison.",
    _least(lambda block: -block.var()),
)
flattest_patch.mistake(
    "darkest_block",
    "This is the darkest block, not the flattest.",
    "Compare how much the values vary inside each block, not how large they are.",
    _least(np.mean),
)
flattest_patch.mistake(
    "range_for_variance",
    "You compare the blocks by their maximum minus their minimum.",
    "One noisy pixel can decide that. The exercise asks for the variance.",
    _least(np.ptp),
)
flattest_patch.mistake(
    "best_not_kept",
    "You always return the first block or always the last one.",
    "When you find a flatter block, remember both the block and its variance, and return the one "
    "that you remembered.",
    lambda image, size: _blocks(image, size)[0],
    lambda image, size: _blocks(image, size)[-1],
)
flattest_patch.mistake(
    "not_the_block",
    "You find the right block, but you return its position or its spread.",
    "Return the block itself: the array of its pixels.",
    _place,
    lambda image, size: flattest_patch(image, size).var(),
    lambda image, size: flattest_patch(image, size).std(),
)


@open_exercise(
    "Name the mystery noise",
    inputs=lambda rng: [()],
    form=lambda: "",
    personal=True,
    any_library=True,
    hints=[
        "Look only at a flat patch: there, the histogram is that of the noise alone.",
        "Is the histogram symmetric? If so, is its top flat or round? If not, does it jump up at "
        "its left end, or rise gradually?",
        "`dl.noise.identify(patch)` fits each model to the patch and ranks them.",
    ],
)
def mystery_noise(result: str, student_id: str) -> bool:
    return result.strip().lower() == mystery_truth(student_id)[0]


mystery_noise.mistake(
    "unknown_model",
    "That is not one of the four names that the exercise allows.",
    "Return one of these, spelled the same way: "
    f"{', '.join(f'`{name!r}`' for name in MYSTERY_MODELS)}.",
    lambda result, _: result.strip().lower() not in MYSTERY_MODELS,
)
mystery_noise.mistake(
    "wrong_model",
    "That is not the noise in your mystery image.",
    f"Judge by the histogram of a flat patch, not of the whole image. {_SAME_ID}",
    lambda *_: True,
)


def _near(result: Array, value: float, share: float = 0.1) -> bool:
    return bool(abs(result - value) <= share * value)


@open_exercise(
    "Measure the mystery noise",
    inputs=lambda rng: [()],
    form=lambda: 0.0,
    personal=True,
    any_library=True,
    hints=[
        "In a flat patch, everything that varies is noise.",
        "Take the standard deviation of the flattest 64 x 64 patch, on the 0-1 scale.",
    ],
)
def mystery_sigma(result: Array, student_id: str) -> bool:
    return _near(result, mystery_truth(student_id)[1])


mystery_sigma.mistake(
    "scaled_255",
    "That number is far too large for the 0-1 scale.",
    "If it is in 0-255 units, convert it.",
    lambda result, _: 1 < result < 255,
)
mystery_sigma.mistake(
    "variance_for_sigma",
    "That looks like a variance, but the exercise asks for a standard deviation.",
    "The standard deviation is the root of the variance.",
    lambda result, student_id: _near(result, mystery_truth(student_id)[1] ** 2, 0.3),
)
mystery_sigma.mistake(
    "whole_image",
    "That is the spread of the whole image, which is mostly the scene.",
    "Measure a flat patch, where only the noise varies.",
    lambda result, student_id: _near(result, mystery(student_id).std(), 0.02),
)
mystery_sigma.mistake(
    "wrong_level",
    "That is not within 10% of the noise level in your mystery image.",
    f"Take the standard deviation of a patch with no edges in it. {_SAME_ID}",
    lambda *_: True,
)


def _residuals(rng: Rng) -> Cases:
    """Rows that are smoothed, or not, by different amounts, around a mean that is not 0."""
    yield (gray_image(rng, (2, 3)),)
    yield (gray_image(rng, (3, 3)),)
    for shape, blend in (((4, 3), 1), ((4, 4), -1), ((5, 9), 1), ((9, 6), 0.5), ((8, 8), 0)):
        noise = rng.uniform(-0.2, 0.4, (shape[0], shape[1] + 1))
        yield ((noise[:, 1:] + blend * noise[:, :-1]).round(2),)


def _pearson(residual: Array) -> float:
    return np.corrcoef(residual[:, :-1].ravel(), residual[:, 1:].ravel())[0, 1]


def _products(values: Array) -> Array:
    return values[:, :-1] * values[:, 1:]


def _centered(formula: Callable[[Array], Any]) -> Model:
    return lambda residual: formula(residual - residual.mean())


@exercise(
    "Correlation between neighbours",
    inputs=_residuals,
    also_right=[_pearson],
    hints=[
        "First subtract the mean of the residual from it, and call the result r.",
        "`r[:, :-1]` and `r[:, 1:]` line every pixel up with its neighbour on the right.",
        "Take the mean of their product, and divide it by the mean of `r ** 2`.",
    ],
)
def neighbor_correlation(residual: Array) -> float:
    r = residual - residual.mean()
    mean_product, mean_square = _products(r).mean(), np.mean(r**2)
    return mean_product / mean_square


neighbor_correlation.mistake(
    "mean_not_removed",
    "The mean of the residual is not removed first.",
    "A common offset makes all neighbours look alike, even when their noise is independent.",
    lambda residual: _products(residual).mean() / np.mean(residual**2),
    lambda residual: _products(residual).mean() / residual.var(),
    lambda residual: _products(residual - residual.mean()).mean() / np.mean(residual**2),
)
neighbor_correlation.mistake(
    "vertical_neighbors",
    "You compare each pixel with the one below it.",
    "The exercise asks for the neighbour on the right. Columns are the second index.",
    lambda residual: neighbor_correlation(residual.T),
    lambda residual: _pearson(residual.T),
)
neighbor_correlation.mistake(
    "not_normalized",
    "This is the covariance, which grows with the strength of the noise.",
    "Divide it by the variance, so that the result lies between about -1 and 1.",
    _centered(lambda r: _products(r).mean()),
)
neighbor_correlation.mistake(
    "deviation_for_variance",
    "You divide by the standard deviation, but it should be the variance.",
    "The numerator is a product of two values, so the denominator must be a square.",
    _centered(lambda r: _products(r).mean() / r.std()),
)
neighbor_correlation.mistake(
    "sum_for_mean",
    "You use a sum where the formula has a mean.",
    "There are fewer pairs than pixels, so the two counts do not cancel. Take both means.",
    _centered(lambda r: _products(r).sum() / np.sum(r**2)),
    _centered(lambda r: _products(r).sum() / r.var()),
)
neighbor_correlation.mistake(
    "wraps_around",
    "The last pixel of a row is paired with the first pixel of a row.",
    "Those are not neighbours. `np.roll` and `ravel` both join them; two slices do not.",
    _centered(lambda r: np.mean(r * np.roll(r, 1, axis=1)) / r.var()),
    _centered(lambda r: np.mean(r * np.roll(r, 1)) / r.var()),
    lambda residual: neighbor_correlation(residual.reshape(1, -1)),
    lambda residual: _pearson(residual.reshape(1, -1)),
)


def _start_inputs(rng: Rng) -> Cases:
    for blocks, spare in ((2, 1), (3, 0), (4, 2), (5, 0), (2, 0)):
        size = int(rng.integers(3, 9))
        yield blocks * size + spare, size


@exercise(
    "Where the blocks start",
    inputs=_start_inputs,
    hints=[
        "The last whole block may start at `length - size`.",
        "A range stops just before its end, so the end must be one more than that.",
    ],
)
def block_starts(length: int, size: int) -> Array:
    last_possible_start = length - size
    return np.arange(0, last_possible_start + 1, size)


block_starts.mistake(
    "partial_block",
    "Your last block does not fit.",
    "A block that starts after `length - size` runs past the end.",
    lambda length, size: np.arange(0, length, size),
    lambda length, size: np.arange(0, length + 1, size),
)
block_starts.mistake(
    "last_block_missed",
    "You miss the last block when it fits exactly.",
    "A range stops just before its end value, and a block may start at `length - size`.",
    lambda length, size: np.arange(0, length - size, size),
)
block_starts.mistake(
    "every_position",
    "You start a block at every pixel.",
    "Give the range a third number, its step.",
    lambda length, size: np.arange(length - size + 1),
)
