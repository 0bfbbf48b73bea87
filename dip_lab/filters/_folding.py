"""Sums and extremes over windows of any shape, in about log(width) passes a row.

A band is treated as one long row, in which a step down is a step of one band's width. Every pass
is then over contiguous memory, and what wraps round a row's end lands in the margin.
"""

from collections.abc import Sequence

import numpy as np

from ..images._pixels import Image


def fold(
    combine: np.ufunc,
    g: Image,
    rectangles: Sequence[tuple[int, int, int, int]],
    window: tuple[int, ...],
) -> Image:
    """Combine the values under `rectangles` (width, height, top, left), wherever `window` fits."""
    flat, stride = g.ravel(), g.shape[1]
    rows, cols = g.shape[0] - window[0] + 1, stride - window[1] + 1
    length = (rows - 1) * stride + cols
    result = np.empty((rows, stride), g.dtype)
    total = result.ravel()[:length]
    across, done = flat, 1
    for index, (width, height, top, left) in enumerate(rectangles):
        if width != done:
            across, done = _run(combine, flat, width, 1), width
        part = _run(combine, across, height, stride)[top * stride + left :][:length]
        if index:
            combine(total, part, out=total)
        else:
            total[:] = part
    return result[:, :cols]


def _run(combine: np.ufunc, flat: Image, count: int, step: int) -> Image:
    """Combine `count` values, `step` apart, by doubling the run and adding one where needed."""
    total, held = flat, 1
    if combine in (np.minimum, np.maximum):  # These may meet a value twice.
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
