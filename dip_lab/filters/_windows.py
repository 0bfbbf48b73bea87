"""Windows: their shapes, and the sum, extremes and middle of the values in them."""

import math
from collections.abc import Sequence
from functools import cached_property
from typing import Any, TypeAlias

import cv2
import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..images._arguments import one_of, whole_number
from ..images._pixels import Image
from ._folding import fold
from ._sorting import middle, sorted_mean

Size: TypeAlias = int | Sequence[int]

WIDEST = 201

# OpenCV's cost grows with the window's width, and folding's with its logarithm.
_FOLD_SUMS_ABOVE = 13
FOLD_EXTREMES_ABOVE = 21


class Window:
    """A footprint. Its methods take a band with a margin of `reach` and return it without."""

    def __init__(self, mask: NDArray[np.bool_]) -> None:
        self.mask = mask
        self.rows, self.cols = mask.shape
        self.reach = (self.rows // 2, self.cols // 2)
        self.count = int(np.count_nonzero(mask))
        self.is_box = self.count == mask.size

    def is_box_within(self, width: int) -> bool:
        return self.is_box and max(self.rows, self.cols) <= width

    def center(self, g: NDArray[Any]) -> Image:
        rows, cols = self.reach
        return g[..., rows : g.shape[-2] - rows, cols : g.shape[-1] - cols]

    def sum(self, g: Image) -> Image:
        return self._sum(g, 1.0)

    def mean(self, g: Image) -> Image:
        return self._sum(g, 1 / self.count)

    def min(self, g: Image) -> Image:
        if self.is_box_within(FOLD_EXTREMES_ABOVE):
            return self.center(cv2.erode(g, self.mask.view(np.uint8)))
        return self.fold(np.minimum, g)

    def max(self, g: Image) -> Image:
        if self.is_box_within(FOLD_EXTREMES_ABOVE):
            return self.center(cv2.dilate(g, self.mask.view(np.uint8)))
        return self.fold(np.maximum, g)

    def median(self, g: Image) -> Image:
        if self.is_box and self.rows == self.cols > 1:
            if g.dtype == np.float32 and self.rows <= 5:
                return self.center(cv2.medianBlur(g, self.rows))
            # OpenCV has wider medians for 8 bits only, which is what most photos came from.
            levels = np.rint(g * 255).astype(np.uint8)
            if np.array_equal(np.divide(levels, 255, dtype=g.dtype), g):
                return np.divide(self.center(cv2.medianBlur(levels, self.rows)), 255, dtype=g.dtype)
        return self.sorted_mean(g, middle(self.count))

    def sorted_mean(self, g: Image, ranks: slice) -> Image:
        """Sort each window's values and average those at `ranks`."""
        return sorted_mean(g, self.mask, ranks)

    def fold(self, combine: np.ufunc, g: Image) -> Image:
        """Combine each window's values, two at a time, in any order."""
        return fold(combine, g, self._runs, self.mask.shape)

    def _sum(self, g: Image, scale: float) -> Image:
        # Never a running sum, as in cv2.blur: one huge value would spoil the rest of its row.
        if self.is_box_within(_FOLD_SUMS_ABOVE):
            across, down = np.ones(self.cols, g.dtype), np.full(self.rows, scale, g.dtype)
            return self.center(cv2.sepFilter2D(g, -1, across, down))
        return self.fold(np.add, g) * scale

    @cached_property
    def _runs(self) -> list[tuple[int, int, int, int]]:
        """The footprint as rectangles (width, height, top, left), narrowest first."""
        if self.is_box:
            return [(self.cols, self.rows, 0, 0)]
        rows, edges = np.nonzero(np.diff(self.mask, axis=1, prepend=False, append=False))
        return sorted(
            (int(stop - start), 1, int(row), int(start))
            for row, start, stop in zip(rows[::2], edges[::2], edges[1::2], strict=True)
        )


def footprint(shape: str, size: int) -> NDArray[np.bool_]:
    """Return a window shape, to pass to a filter as ``footprint=`` (labs 03 and 04).

    Parameters
    ----------
    shape
        ``"square"``, ``"cross"``, ``"diamond"`` or ``"disk"``.
    size
        The width in pixels; odd. The cross of size 5 is the 9-point cross.

    Examples
    --------
    >>> footprint("cross", 3).astype(int)
    array([[0, 1, 0],
           [1, 1, 1],
           [0, 1, 0]])
    """
    radius = odd_width("size", size) // 2
    row, col = np.abs(np.mgrid[-radius : radius + 1, -radius : radius + 1])
    shapes = {
        "square": np.maximum(row, col) <= radius,
        "cross": np.minimum(row, col) == 0,
        "diamond": row + col <= radius,
        # The extra half pixel makes small disks round; the plain radius would give diamonds.
        "disk": np.hypot(row, col) <= (radius + 0.5 if radius > 1 else radius),
    }
    return shapes[one_of("shape", shape, shapes)]


def make_window(size: Size | None, footprint: ArrayLike | None = None) -> Window:
    """Check a filter's `size` and `footprint`, and return the window that they describe."""
    if footprint is None:
        if size is None:
            raise ValueError("The window is missing. Give a size, such as 3, or a footprint.")
        return Window(np.ones(_rows_and_cols(size), dtype=bool))
    values = odd_matrix("footprint", footprint, 'dl.filters.footprint("cross", 5)')
    if not (values.any() and np.isin(values, (0, 1)).all()):
        raise ValueError(
            f"The footprint's values run from {values.min():g} to {values.max():g}. Use only 0 "
            "and 1, with at least one 1; for unequal weights use dl.filters.correlate."
        )
    if size is not None and _rows_and_cols(size) != values.shape:
        raise ValueError(
            f"The window's size is {size} but the footprint's shape is {values.shape}. "
            "Give only one of them."
        )
    return Window(values == 1)


def odd_width(name: str, value: object) -> int:
    width = whole_number(name, value, at_least=1)
    if width > WIDEST:
        raise ValueError(
            f"{name} is {width}, but a window is at most {WIDEST} pixels wide. Use a smaller "
            "one, or dl.filters.lowpass for a very wide blur."
        )
    if width % 2 == 0:
        raise ValueError(
            f"{name} is {width}, but a window needs a centre pixel. Give an odd number, such as "
            f"{width - 1} or {width + 1}."
        )
    return width


def odd_matrix(name: str, value: ArrayLike, example: str) -> NDArray[np.float64]:
    """Return a kernel or a footprint as float64, at face value."""
    try:
        matrix = np.asarray(value).astype(np.float64, casting="same_kind")
    except (TypeError, ValueError):
        matrix = np.array(np.nan)
    if matrix.ndim != 2 or not np.isfinite(matrix).all():
        raise ValueError(
            f"The {name} is {value!r:.60}. Give a 2-D array of finite numbers, such as {example}."
        )
    odd_width(f"The {name}'s height", matrix.shape[0])
    odd_width(f"The {name}'s width", matrix.shape[1])
    return matrix


def checked_radius(radius: object, name: str = "radius") -> int:
    result = whole_number(name, radius)
    if result > WIDEST // 2:
        raise ValueError(
            f"{name} is {result}, but a window is at most {WIDEST} pixels wide. "
            f"Give {WIDEST // 2} or less."
        )
    return result


def gaussian_radius(radius: int | None, name: str, sigma: float) -> int:
    """Return `radius`, by default the three sigmas that hold nearly all of a Gaussian."""
    if radius is not None:
        return checked_radius(radius)
    if 3 * sigma > WIDEST // 2:
        raise ValueError(
            f"{name} is {sigma:g}, which needs a window over {WIDEST} pixels wide. Give a "
            f"{name} of 33 or less, or cut the window short with, say, radius=15."
        )
    return math.ceil(3 * sigma)


def _rows_and_cols(size: Size) -> tuple[int, int]:
    sides: Any = size.tolist() if isinstance(size, np.ndarray) else size
    if not isinstance(sides, list | tuple):
        sides = (sides, sides)
    if len(sides) != 2 or any(isinstance(side, list | tuple) for side in sides):
        raise ValueError(
            f"size is {size!r:.60}. Give one odd number or (rows, cols); a window of another "
            "shape goes in footprint=."
        )
    return odd_width("size", sides[0]), odd_width("size", sides[1])
