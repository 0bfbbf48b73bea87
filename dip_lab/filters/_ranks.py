"""The rank filters of lab 04, which sort each window."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..images._pixels import Image
from . import _checks, _fast
from ._running import window_filter
from ._windows import Size, windows


@window_filter(_checks.any_window, _fast.median)
def median(
    image: Image,
    size: Size | None = None,
    *,
    footprint: ArrayLike | None = None,
    border: str = "symmetric",
) -> Image:
    """Replace each pixel by the middle value of its sorted window (lab 04).

    A footprint with an even number of pixels takes the mean of the middle two. For the
    parameters see `dip_lab.filters`.

    Examples
    --------
    >>> median([[1, 1, 99, 1, 5, 5]], (1, 3))
    array([[1., 1., 1., 5., 5., 5.]])
    """
    values = np.sort(windows(image, size, footprint, border), axis=-1)
    n = values.shape[-1]
    if n % 2 == 1:
        return values[..., n // 2]
    return (values[..., n // 2 - 1] + values[..., n // 2]) / 2


@window_filter(_checks.any_window, _fast.minimum)
def minimum(
    image: Image,
    size: Size | None = None,
    *,
    footprint: ArrayLike | None = None,
    border: str = "symmetric",
) -> Image:
    """Replace each pixel by the darkest in its window, which removes salt (lab 04).

    For the parameters see `dip_lab.filters`.

    Examples
    --------
    >>> minimum([[5, 9, 5, 5, 0]], (1, 3))
    array([[5., 5., 5., 0., 0.]])
    """
    values = windows(image, size, footprint, border)
    return values.min(axis=-1)


@window_filter(_checks.any_window, _fast.maximum)
def maximum(
    image: Image,
    size: Size | None = None,
    *,
    footprint: ArrayLike | None = None,
    border: str = "symmetric",
) -> Image:
    """Replace each pixel by the brightest in its window, which removes pepper (lab 04).

    For the parameters see `dip_lab.filters`.

    Examples
    --------
    >>> maximum([[5, 0, 5, 5, 9]], (1, 3))
    array([[5., 5., 5., 9., 9.]])
    """
    values = windows(image, size, footprint, border)
    return values.max(axis=-1)


@window_filter(_checks.any_window, _fast.midpoint)
def midpoint(
    image: Image,
    size: Size | None = None,
    *,
    footprint: ArrayLike | None = None,
    border: str = "symmetric",
) -> Image:
    """Replace each pixel by (max + min) / 2 of its window (lab 04).

    Good for uniform noise, and ruined by impulses. For the parameters see `dip_lab.filters`.

    Examples
    --------
    >>> midpoint([[2, 2, 8, 4, 4]], (1, 3))
    array([[2., 5., 5., 6., 4.]])
    """
    values = windows(image, size, footprint, border)
    return (values.max(axis=-1) + values.min(axis=-1)) / 2


@window_filter(_checks.alpha_trimmed_mean, _fast.alpha_trimmed_mean)
def alpha_trimmed_mean(
    image: Image,
    size: Size | None = None,
    trim: Any = None,
    *,
    footprint: ArrayLike | None = None,
    border: str = "symmetric",
) -> Image:
    """Sort each window, drop `trim` values at each end and average the rest (lab 04).

    Parameters
    ----------
    trim
        How many values go at each end; required. 0 gives the mean and (n - 1) / 2, for a window
        of n pixels, the median. Textbooks that drop d values in all have d = 2 trim.
    size, footprint, border
        See `dip_lab.filters`.

    Examples
    --------
    >>> alpha_trimmed_mean([[0, 2, 3, 7, 99]], (1, 5), trim=1, border="keep")
    array([[ 0.,  2.,  4.,  7., 99.]])
    """
    values = np.sort(windows(image, size, footprint, border), axis=-1)
    n = values.shape[-1]
    return values[..., trim : n - trim].mean(axis=-1)
