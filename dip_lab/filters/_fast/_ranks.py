"""Twins of the rank filters."""

from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._opencv import cv2
from ..._system import CORES
from ...images._pixels import Image
from .._windows import Neighborhood, box
from ._bands import slide
from ._bit_sets import box_median
from ._folding import FOLD_EXTREMES_ABOVE, window_max, window_min
from ._sorting import medians_at, middle, sorted_mean
from ._threads import checkpoint

# Pixels in a window. Bit sets take many short steps, which threads only slow down, so smaller
# windows are quicker to sort on every core.
_BIT_SETS_FROM = 24 * max(CORES, 2)


def median(image: Image, window: Neighborhood, border: str) -> Image:
    def shortcut(border_type: int) -> Image | None:
        # OpenCV's median repeats the edge, which for one pixel is also the symmetric border.
        repeats = border_type in (cv2.BORDER_REPLICATE, cv2.BORDER_REFLECT)
        fits = window.is_box and window.mask.shape == (3, 3) and image.dtype == np.float32
        return cv2.medianBlur(image, 3) if fits and repeats else None

    formula = partial(_window_median, window=window)
    threaded = not _suits_bit_sets(window) or _as_8_bits(image[len(image) // 2]) is not None
    return slide(formula, image, window.reach, border, threaded=threaded, shortcut=shortcut)


def minimum(image: Image, window: Neighborhood, border: str) -> Image:
    shortcut = partial(_extreme, cv2.erode, image, window)
    return slide(lambda g: window_min(g, window), image, window.reach, border, shortcut=shortcut)


def maximum(image: Image, window: Neighborhood, border: str) -> Image:
    shortcut = partial(_extreme, cv2.dilate, image, window)
    return slide(lambda g: window_max(g, window), image, window.reach, border, shortcut=shortcut)


def midpoint(image: Image, window: Neighborhood, border: str) -> Image:
    def formula(g: Image) -> Image:
        return (window_max(g, window) + window_min(g, window)) / 2

    return slide(formula, image, window.reach, border)


def alpha_trimmed_mean(image: Image, window: Neighborhood, border: str, trim: int) -> Image:
    kept = slice(trim, window.count - trim)
    return slide(lambda g: sorted_mean(g, window.mask, kept), image, window.reach, border)


def adaptive_median(image: Image, window: Neighborhood, border: str) -> Image:
    reach = window.reach[0]

    def formula(band: Image) -> Image:
        pixel = window.inside(band)
        result, growing = pixel, np.ones(pixel.shape, dtype=bool)
        for spare in reversed(range(reach)):
            g = band[spare : band.shape[0] - spare, spare : band.shape[1] - spare]
            low, median, high = _low_median_high(g, 2 * (reach - spare) + 1, growing)
            trusted = (low < median) & (median < high)
            kept = trusted & (low < pixel) & (pixel < high)
            result = np.where(growing, np.where(kept, pixel, median), result)
            growing &= ~trusted
            if not growing.any():
                break
        return result

    return slide(formula, image, window.reach, border, scratch=10)


def _window_median(g: Image, window: Neighborhood) -> Image:
    if window.is_box and window.rows == window.cols > 1:
        if g.dtype == np.float32 and window.rows <= 5:
            return window.inside(cv2.medianBlur(g, window.rows))
        # OpenCV has wider medians for 8 bits only, which is what most photos came from.
        if _as_8_bits(g[len(g) // 2]) is not None and (levels := _as_8_bits(g)) is not None:
            return np.divide(window.inside(cv2.medianBlur(levels, window.rows)), 255, dtype=g.dtype)
    if _suits_bit_sets(window):
        return box_median(g, window)
    return sorted_mean(g, window.mask, middle(window.count))


def _suits_bit_sets(window: Neighborhood) -> bool:
    return window.is_box and min(window.mask.shape) >= 5 and window.count >= _BIT_SETS_FROM


@np.errstate(all="ignore")
def _as_8_bits(g: Image) -> NDArray[np.uint8] | None:
    """The values from 0 to 255 that `g` stands for, or None if that would lose anything."""
    levels = np.rint(g * 255).astype(np.uint8)
    return levels if np.array_equal(np.divide(levels, 255, dtype=g.dtype), g) else None


def _extreme(function: Any, image: Image, window: Neighborhood, border_type: int) -> Image | None:
    if not window.is_box_within(FOLD_EXTREMES_ABOVE):
        return None
    mask = window.mask.view(np.uint8)
    return function(image, mask, borderType=border_type, borderValue=(0, 0, 0))


def _low_median_high(g: Image, size: int, needed: np.ndarray) -> tuple[Image, Image, Image]:
    """Return each window's minimum, median and maximum; the median is right where `needed`."""
    checkpoint()
    window = box(size)
    low, high = window_min(g, window), window_max(g, window)
    if size <= 5:
        return low, _window_median(g, window), high
    median = low.copy()
    rows, cols = np.nonzero(needed & (low < high))
    median[rows, cols] = medians_at(g, size, rows, cols)
    return low, median, high
