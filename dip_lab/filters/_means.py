"""The four means of lab 03."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..images._pixels import Image
from . import _checks, _fast
from ._running import window_filter
from ._windows import Size, windows


@window_filter(_checks.any_window, _fast.mean)
def mean(
    image: Image,
    size: Size | None = None,
    *,
    footprint: ArrayLike | None = None,
    border: str = "symmetric",
) -> Image:
    """Replace each pixel by the arithmetic mean of its window, sum(g) / n (lab 03).

    `size`, `footprint` and `border` are described in `dip_lab.filters`.

    Examples
    --------
    >>> mean([[0, 0, 9, 0, 0]], (1, 3))
    array([[0., 3., 3., 3., 0.]])
    """
    values = windows(image, size, footprint, border)
    return values.mean(axis=-1)


@window_filter(_checks.not_negative, _fast.geometric_mean)
def geometric_mean(
    image: Image,
    size: Size | None = None,
    *,
    footprint: ArrayLike | None = None,
    border: str = "symmetric",
) -> Image:
    """Replace each pixel by the n-th root of the product of its window's n values (lab 03).

    It is computed as exp(mean(log g)), since the product itself underflows. A window that holds
    a zero gives 0; negative pixels are refused. For the parameters see `dip_lab.filters`.

    Examples
    --------
    >>> geometric_mean([[1, 1, 8, 1, 1, 0]], (1, 3)).round(3)
    array([[1., 2., 2., 2., 0., 0.]])
    """
    values = windows(image, size, footprint, border)
    return np.exp(np.log(values).mean(axis=-1))


@window_filter(_checks.not_negative, _fast.harmonic_mean)
def harmonic_mean(
    image: Image,
    size: Size | None = None,
    *,
    footprint: ArrayLike | None = None,
    border: str = "symmetric",
) -> Image:
    """Replace each pixel by n / sum(1 / g) over its window's n values (lab 03).

    It removes salt and spreads pepper. A window that holds a zero gives 0; negative pixels are
    refused. For the parameters see `dip_lab.filters`.

    Examples
    --------
    >>> harmonic_mean([[1, 1, 100, 1, 1, 0]], (1, 3)).round(2)
    array([[1.  , 1.49, 1.49, 1.49, 0.  , 0.  ]])
    """
    values = windows(image, size, footprint, border)
    n = values.shape[-1]
    return n / (1 / abs(values)).sum(axis=-1)  # abs, because 1 / -0.0 is -inf


@window_filter(_checks.contraharmonic_mean, _fast.contraharmonic_mean)
def contraharmonic_mean(
    image: Image,
    size: Size | None = None,
    q: Any = None,
    *,
    footprint: ArrayLike | None = None,
    border: str = "symmetric",
) -> Image:
    """Replace each pixel by sum(g^(q + 1)) / sum(g^q) over its window (lab 03).

    Zeros take the formula's limit: the result is 0 for an all-zero window and, when q < 0, for
    any window that holds a zero. Negative pixels are refused.

    Parameters
    ----------
    q
        The order; required. Above 0 it removes pepper and below 0 salt. 0 gives the arithmetic
        mean and -1 the harmonic mean.
    size, footprint, border
        See `dip_lab.filters`.

    Examples
    --------
    >>> contraharmonic_mean([[5, 5, 0, 5, 5]], (1, 3), q=1)
    array([[5., 5., 5., 5., 5.]])
    """
    values = windows(image, size, footprint, border)
    # Measured in this unit, no g^q is above 1, so a large q cannot overflow.
    unit = values.max(axis=-1) if q >= 0 else values.min(axis=-1)
    g = values / unit[..., np.newaxis]
    result = unit * (g ** (q + 1)).sum(axis=-1) / (g**q).sum(axis=-1)
    return np.where(unit > 0, result, 0)
