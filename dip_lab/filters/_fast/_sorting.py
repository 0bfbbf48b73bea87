"""Sorting every window of a band, a cache-full at a time."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from ...images._pixels import Image
from ._threads import checkpoint

_VALUES_AT_ONCE = 1 << 17


def middle(count: int) -> slice:
    """The rank of the median, or the middle two of an even count."""
    return slice((count - 1) // 2, count // 2 + 1)


def sorted_mean(g: Image, mask: NDArray[np.bool_], ranks: slice) -> Image:
    """Return the mean of the sorted values at `ranks`, for every window that fits in `g`."""
    windows = sliding_window_view(g, mask.shape)
    result: Image = np.empty(windows.shape[:2], g.dtype)
    cols = min(result.shape[1], max(_VALUES_AT_ONCE // mask.size, 1))
    rows = max(_VALUES_AT_ONCE // (cols * mask.size), 1)
    for top in range(0, result.shape[0], rows):
        for left in range(0, result.shape[1], cols):
            block = np.s_[top : top + rows, left : left + cols]
            values = _gather(
                g[top : top + rows + mask.shape[0] - 1, left : left + cols + mask.shape[1] - 1],
                mask,
            )
            result[block] = _mean_of_ranks(values, ranks)
    return result


def medians_at(g: Image, size: int, rows: NDArray[np.intp], cols: NDArray[np.intp]) -> Image:
    """Return the medians of only the square windows whose top left corners are given."""
    windows = sliding_window_view(g, (size, size))
    result = np.empty(len(rows), g.dtype)
    count = max(_VALUES_AT_ONCE // size**2, 1)
    for first in range(0, len(rows), count):
        some = slice(first, first + count)
        values = windows[rows[some], cols[some]].reshape(-1, size**2)
        result[some] = _mean_of_ranks(values, middle(size**2))
    return result


def _gather(g: Image, mask: NDArray[np.bool_]) -> Image:
    """Copy out every window's values: (rows, cols, values)."""
    height = len(mask)
    # With the window-high columns laid end to end, each window is one stretch of memory.
    columns = np.ascontiguousarray(sliding_window_view(g, height, axis=0))
    windows = sliding_window_view(columns.reshape(len(columns), -1), mask.size, axis=1)[:, ::height]
    return windows.copy() if mask.all() else windows.take(np.flatnonzero(mask.T), axis=-1)


def _mean_of_ranks(values: Image, ranks: slice) -> Image:
    checkpoint()
    count = ranks.stop - ranks.start
    if count == 1 and values.shape[-1] > 512:  # Below this, NumPy's vector sort is the quicker.
        values.partition(ranks.start)
    else:
        values.sort()
    return (
        values[..., ranks.start]
        if count == 1
        else np.einsum("...i->...", values[..., ranks]) / count
    )
