"""Means whose weights depend on the pixels, computed one offset at a time for a whole band."""

from collections.abc import Callable, Iterator

import numpy as np

from ..images._pixels import Image
from ._threads import checkpoint
from ._windows import Window


def differences(g: Image, window: Window) -> Iterator[Image]:
    """Yield neighbour - centre for each of the window's neighbours, the centre left out."""
    center = window.center(g)
    for top, left in np.argwhere(window.mask).tolist():
        if (top, left) != window.reach:
            checkpoint()
            yield g[top : top + center.shape[0], left : left + center.shape[1]] - center


def weighted_mean(
    g: Image, window: Window, weight: Callable[[Image, int], Image], margin: int = 0
) -> Image:
    """Return sum(w * neighbour) / sum(w), where the centre has w = 1.

    `g` is (channels, rows, cols), with `margin` more pixels round it than the window needs.
    ``weight(difference, distance_squared)`` gets neighbour - centre in that layout and returns a
    new (rows, cols) array. A pixel weighs for its neighbour what the neighbour weighs for it, so
    each weight is computed once and used twice.
    """
    channels, height, stride = g.shape
    top, left = window.reach[0] + margin, window.reach[1] + margin
    rows, cols = height - 2 * top, stride - 2 * left
    # As one long row (see _folding), every offset is a slice of contiguous memory.
    flat = np.concatenate([g, g[:, -1:]], axis=1).reshape(channels, -1)
    length = (rows - 1) * stride + cols
    pull, total = np.zeros((channels, rows * stride), g.dtype), np.ones(rows * stride, g.dtype)
    pulls, totals = pull[:, :length], total[:length]

    for down, right, forwards, backwards in _pairs(window):
        checkpoint()
        offset = down * stride + right
        first, last = (top - down - margin) * stride, (top + rows + margin) * stride
        difference = flat[:, first + offset : last + offset] - flat[:, first:last]
        w = weight(difference.reshape(channels, -1, stride), down**2 + right**2).ravel()
        difference *= w
        start = top * stride + left - first
        if forwards:
            pulls += difference[:, start : start + length]
            totals += w[start : start + length]
        if backwards:
            pulls -= difference[:, start - offset : start - offset + length]
            totals += w[start - offset : start - offset + length]

    pull /= total
    return g[:, top : top + rows, left : left + cols] + pull.reshape(-1, rows, stride)[..., :cols]


def _pairs(window: Window) -> Iterator[tuple[int, int, bool, bool]]:
    """Yield the offsets after the centre, and whether the window holds each and its opposite."""
    held = window.mask.ravel()
    for index in range(held.size // 2 + 1, held.size):
        if held[index] or held[-1 - index]:
            row, col = divmod(index, window.cols)
            yield row - window.reach[0], col - window.reach[1], held[index], held[-1 - index]
