"""The adaptive filters of lab 04, which look at a window before deciding how much to smooth."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..images._pixels import Image
from . import _checks, _fast
from ._running import window_filter
from ._windows import Size, center, windows


@window_filter(_checks.adaptive_local, _fast.adaptive_local)
def adaptive_local(
    image: Image, size: Size, noise_variance: Any = None, *, border: str = "symmetric"
) -> Image:
    """Smooth where the window varies no more than noise does, and spare the edges (lab 04).

    result = g - min(1, noise variance / local variance) (g - local mean)

    Parameters
    ----------
    noise_variance
        The noise's sigma squared, on the image's scale. By default it is estimated, as
        ``dl.noise.estimate_sigma(image) ** 2``.
    size, border
        See `dip_lab.filters`.

    Examples
    --------
    >>> adaptive_local([[1, 2, 1, 90, 90]], (1, 3), noise_variance=1).round(1)
    array([[ 1.3,  1.3,  1. , 90. , 90. ]])
    """
    values = windows(image, size, border=border)
    g, mean, variance = center(values), values.mean(axis=-1), values.var(axis=-1)
    ratio = np.where(variance > noise_variance, noise_variance / variance, 1)
    return g - ratio * (g - mean)


@window_filter(_checks.adaptive_median, _fast.adaptive_median)
def adaptive_median(image: Image, max_size: int, *, border: str = "symmetric") -> Image:
    """Remove dense impulses, and leave the other pixels as they are (lab 04).

    Each pixel's window grows from 3 x 3 until min < median < max, which shows that the median is
    no impulse. Then the pixel is kept if min < pixel < max, and is replaced by the median if not.
    Where even the largest window fails the test, its median is used.

    Parameters
    ----------
    max_size
        The width of the largest window; odd, and at least 3.
    border
        See `dip_lab.filters`.

    Examples
    --------
    >>> adaptive_median([[1, 2, 3], [4, 255, 6], [7, 8, 9]], 3)[1]
    array([4., 6., 6.])
    """
    largest = windows(image, max_size, border=border)
    pixel = center(largest)
    result, growing = pixel, np.ones(pixel.shape, dtype=bool)
    for size in range(3, max_size + 1, 2):
        square = np.pad(np.ones((size, size), dtype=bool), (max_size - size) // 2)
        values = np.sort(largest[..., square.ravel()], axis=-1)
        low, median, high = values[..., 0], values[..., size**2 // 2], values[..., -1]
        trusted = (low < median) & (median < high)
        kept = trusted & (low < pixel) & (pixel < high)
        result = np.where(growing, np.where(kept, pixel, median), result)
        growing &= ~trusted
        if not growing.any():
            break
    return result
