"""Slides a rule for one window over an image, in the right way and in the usual wrong ones."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from ._wire import Array

PADDINGS = ("symmetric", "edge", "reflect", "constant", "wrap")
# These compute only the pixels whose window fits, and differ in what they do with the rest.
FRAMES = ("keep", "blank", "crop")
BORDERS = (*PADDINGS, "shrink", *FRAMES)


@dataclass(frozen=True)
class Window:
    """The pixels around one pixel of `image`, each with its `distance` from the centre."""

    values: Array
    distance: Array
    center: float
    image: Array

    @property
    def neighbors(self) -> Array:
        return self.values[self.distance > 0]

    @property
    def differences(self) -> Array:
        """Each of the four nearest neighbours minus the centre."""
        return self.values[self.distance == 1] - self.center

    @property
    def ordered(self) -> Array:
        return np.sort(self.values, axis=None)


@dataclass(frozen=True)
class Scan:
    """One way to move a window over an image. The default is the right one."""

    border: str = "symmetric"
    # Results are written back into the padded copy, or into the image that the border mirrors.
    in_place: Literal["", "padded", "image"] = ""
    by_columns: bool = False
    reach: Literal["right", "short", "double", "half"] = "right"


@dataclass(frozen=True)
class WholeImage:
    """Marks a model that needs more than one window: `function(image, padding, *parameters)`."""

    function: Callable[..., Array]

    def __call__(self, image: Array, padding: str, *parameters: Any) -> Array:
        return self.function(image, padding, *parameters)


def padded(image: Array, radius: int, mode: Any = "symmetric") -> Array:
    return np.pad(image, radius, mode=mode)


def window_distances(radius: int) -> Array:
    """The distance of each pixel of a square window from its centre."""
    steps = np.arange(-radius, radius + 1)
    return np.hypot(steps[:, np.newaxis], steps)


def window_at(image: Array, radius: int, row: int, col: int) -> Window:
    image, width = image.astype(float), 2 * radius + 1
    values = padded(image, radius)[row : row + width, col : col + width]
    return Window(values, window_distances(radius), image[row, col], image)


def inner(shape: tuple[int, ...], radius: int) -> Array:
    """Mark the pixels whose whole window lies inside the image."""
    mask = np.zeros(shape, dtype=bool)
    mask[tuple(slice(radius, max(length - radius, 0)) for length in shape)] = True
    return mask


def slide(rule: Callable[..., Any], radius: int, scan: Scan, image: Array, *rest: Any) -> Array:
    """Filter `image` with `rule(window, *rest)`."""
    image = image.astype(float)
    radius = {"double": 2 * radius + 1, "half": radius // 2}.get(scan.reach, radius)
    padding = scan.border if scan.border in PADDINGS else "edge"
    if isinstance(rule, WholeImage):
        result = rule(image, padding, *rest)
    else:
        result = _visit(lambda window: rule(window, *rest), image, radius, scan, padding)
    if scan.border not in FRAMES:
        return result
    if scan.border == "crop":
        return result[radius : len(image) - radius, radius : image.shape[1] - radius]
    return np.where(inner(image.shape, radius), result, image if scan.border == "keep" else 0)


def _visit(
    rule: Callable[[Window], Any], image: Array, radius: int, scan: Scan, padding: str
) -> Array:
    source, result = padded(image, radius, padding), image.copy()
    width = 2 * radius + (scan.reach != "short")
    distance = window_distances(radius)[:width, :width]
    real = padded(np.ones(image.shape, dtype=bool), radius, "constant")
    pixels = np.argwhere(inner(image.shape, radius if scan.border in FRAMES else 0)).tolist()
    for row, col in sorted(pixels, key=lambda pixel: pixel[1] if scan.by_columns else 0):
        area = np.s_[row : row + width, col : col + width]
        part: Any = ...
        if scan.border == "shrink":
            part = np.ix_(real[area].any(axis=1), real[area].any(axis=0))
        result[row, col] = rule(Window(source[area][part], distance[part], image[row, col], image))
        if scan.in_place == "padded":
            source[row + radius, col + radius] = result[row, col]
        elif scan.in_place == "image":
            source = padded(result, radius, padding)
    return result
