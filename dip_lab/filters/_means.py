"""The four means of lab 03. In each formula g holds the pixels, and the window sums over them."""

import math
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from ..images._arguments import number
from ..images._pixels import Image, as_float
from . import _shortcuts
from ._bands import slide
from ._recording import recorded
from ._windows import Size, Window, make_window


@recorded
def mean(
    image: ArrayLike,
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
    window = make_window(size, footprint)
    shortcut = partial(_shortcuts.mean, window)
    return slide(window.mean, image, window.reach, border, shortcut=shortcut)


@recorded
def geometric_mean(
    image: ArrayLike,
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
    window = make_window(size, footprint)

    def formula(g: Image) -> Image:
        return np.exp(window.mean(np.log(g)))

    return slide(formula, _not_negative(image), window.reach, border)


@recorded
def harmonic_mean(
    image: ArrayLike,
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
    window = make_window(size, footprint)

    def formula(g: Image) -> Image:
        return window.count / window.sum(1 / np.abs(g))  # abs, because 1 / -0.0 is -inf

    return slide(formula, _not_negative(image), window.reach, border)


@recorded
def contraharmonic_mean(
    image: ArrayLike,
    size: Size | None = None,
    q: float | None = None,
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
    window = make_window(size, footprint)
    order = number("q", q, at_least=-1e6, at_most=1e6)

    def formula(g: Image) -> Image:
        if _powers_overflow(g, order):
            return _by_logarithms(g, order, window)
        return _zero_for_nan(window.sum(g ** (order + 1)) / window.sum(g**order))

    return slide(formula, _not_negative(image), window.reach, border, scratch=12)


def _not_negative(image: ArrayLike) -> Image:
    pixels = as_float(image)
    if pixels.min() < 0:
        raise ValueError(
            f"The image goes down to {pixels.min():.3g}, but this mean is not defined for "
            "negative values. Clip them first: np.clip(image, 0, None)."
        )
    return pixels


def _powers_overflow(g: Image, q: float) -> bool:
    """Whether g^q or g^(q + 1), or a sum of them, could leave the range of g's type."""
    darkest, brightest = np.where(g > 0, g, 1).min(), max(g.max(), 1)
    exponent = max(abs(q), abs(q + 1)) * max(-math.log(darkest), math.log(brightest))
    return exponent > math.log(np.finfo(g.dtype).max) - 15


def _by_logarithms(g: Image, q: float, window: Window) -> Image:
    def log_of_sum(power: float) -> Image | float:
        if power == 0:
            return math.log(window.count)
        return window.fold(np.logaddexp, power * np.log(g, dtype=np.float64))

    return _zero_for_nan(np.exp(log_of_sum(q + 1) - log_of_sum(q))).astype(g.dtype)


def _zero_for_nan(ratio: Image) -> Image:
    """0/0 and inf/inf arise only from zeros, where the limit is 0."""
    return np.where(ratio > 0, ratio, 0)
