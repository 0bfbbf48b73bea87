"""Sums and extremes over windows. Each takes a band with a margin, and returns it without."""

from functools import lru_cache

import numpy as np

from ..._opencv import cv2
from ...images._pixels import Image
from .._windows import Neighborhood

# OpenCV's cost grows with the window's width, and folding's with its logarithm.
_FOLD_SUMS_ABOVE = 13
FOLD_EXTREMES_ABOVE = 21


def window_sum(g: Image, window: Neighborhood, scale: float = 1.0) -> Image:
    # Never a running sum, as in cv2.blur: one huge value would spoil the rest of its row.
    if window.is_box_within(_FOLD_SUMS_ABOVE):
        across, down = np.ones(window.cols, g.dtype), np.full(window.rows, scale, g.dtype)
        return window.inside(cv2.sepFilter2D(g, -1, across, down))
    return fold(np.add, g, window) * scale


def window_mean(g: Image, window: Neighborhood) -> Image:
    return window_sum(g, window, 1 / window.count)


def window_min(g: Image, window: Neighborhood) -> Image:
    if window.is_box_within(FOLD_EXTREMES_ABOVE):
        return window.inside(cv2.erode(g, window.mask.view(np.uint8)))
    return fold(np.minimum, g, window)


def window_max(g: Image, window: Neighborhood) -> Image:
    if window.is_box_within(FOLD_EXTREMES_ABOVE):
        return window.inside(cv2.dilate(g, window.mask.view(np.uint8)))
    return fold(np.maximum, g, window)


def fold(combine: np.ufunc, g: Image, window: Neighborhood) -> Image:
    """Combine each window's values two at a time, in about log(width) passes a row.

    The band is treated as one long row, in which a step down is a step of the band's width. Every
    pass is then over contiguous memory, and what wraps round a row's end lands in the margin.
    """
    flat, stride = g.ravel(), g.shape[1]
    rows, cols = g.shape[0] - window.rows + 1, stride - window.cols + 1
    length = (rows - 1) * stride + cols
    result = np.empty((rows, stride), g.dtype)
    total = result.ravel()[:length]
    across, done = flat, 1
    for index, (width, height, top, left) in enumerate(_rectangles(window)):
        if width != done:
            across, done = _run(combine, flat, width, 1), width
        part = _run(combine, across, height, stride)[top * stride + left :][:length]
        if index:
            combine(total, part, out=total)
        else:
            total[:] = part
    return result[:, :cols]


@lru_cache(maxsize=4)
def _rectangles(window: Neighborhood) -> list[tuple[int, int, int, int]]:
    """The footprint as rectangles (width, height, top, left), narrowest first."""
    if window.is_box:
        return [(window.cols, window.rows, 0, 0)]
    rows, edges = np.nonzero(np.diff(window.mask, axis=1, prepend=False, append=False))
    return sorted(
        (int(stop - start), 1, int(row), int(start))
        for row, start, stop in zip(rows[::2], edges[::2], edges[1::2], strict=True)
    )


def _run(combine: np.ufunc, flat: Image, count: int, step: int) -> Image:
    """Combine `count` values, `step` apart, by doubling the run and adding one where needed."""
    total, held = flat, 1
    if combine in (np.minimum, np.maximum):  # Counting a value twice does these no harm.
        while held < count:
            more = min(held, count - held)
            total, held = combine(total[: -more * step], total[more * step :]), held + more
        return total
    for bit in f"{count:b}"[1:]:
        total, held = combine(total[: -held * step], total[held * step :]), 2 * held
        if bit == "1":
            total = total[:-step]
            combine(total, flat[held * step :], out=total)
            held += 1
    return total
