"""Linear filters: a fixed kernel of weights slid over the image."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..images._pixels import Image
from . import _checks, _fast
from ._running import window_filter
from ._windows import windows


@window_filter(_checks.any_kernel, _fast.correlate)
def correlate(image: Image, kernel: ArrayLike, *, border: str = "symmetric") -> Image:
    """Lay `kernel` over each pixel and add up the products (lab 03).

    result[y, x] = sum of kernel[s, t] * image[y + s, x + t], with (s, t) counted from the
    kernel's centre.

    Parameters
    ----------
    kernel
        A 2-D array with odd sides, used as it is: divide it by its sum to keep the brightness.
    border
        See `dip_lab.filters`.

    Examples
    --------
    >>> correlate([[0, 0, 1, 0, 0]], [[1, 2, 3]])
    array([[0., 3., 2., 1., 0.]])
    """
    values = windows(image, np.shape(kernel), border=border)
    return (values * np.ravel(kernel)).sum(axis=-1)


@window_filter(_checks.any_kernel, _fast.convolve)
def convolve(image: Image, kernel: ArrayLike, *, border: str = "symmetric") -> Image:
    """Correlate with the kernel turned through 180 degrees (lab 03).

    result[y, x] = sum of kernel[s, t] * image[y - s, x - t]. The parameters are `correlate`'s.

    Examples
    --------
    >>> convolve([[0, 0, 1, 0, 0]], [[1, 2, 3]])
    array([[0., 1., 2., 3., 0.]])
    """
    values = windows(image, np.shape(kernel), border=border)
    return (values * np.flip(kernel).ravel()).sum(axis=-1)


@window_filter(_checks.gaussian, _fast.gaussian, separable=True)
def gaussian(image: Image, sigma: float, *, radius: Any = None, border: str = "symmetric") -> Image:
    """Average with the weights exp(-distance^2 / (2 sigma^2)), normalised (lab 03).

    Parameters
    ----------
    sigma
        The standard deviation in pixels. 0 leaves the image as it is.
    radius
        The window is 2 radius + 1 pixels wide. The default is ceil(3 sigma).
    border
        See `dip_lab.filters`.

    Examples
    --------
    >>> gaussian([[0, 0, 1, 0, 0]], 1, radius=1).round(3)
    array([[0.   , 0.274, 0.452, 0.274, 0.   ]])
    """
    x = np.arange(-radius, radius + 1)
    weights = np.exp(-(x**2) / (2 * sigma**2))
    weights /= weights.sum()
    # The 2-D weights are a row times a column, so one pass along each is enough.
    across = windows(image, (1, len(x)), border=border) @ weights
    return windows(across, (len(x), 1), border=border) @ weights


def gaussian_kernel(radius: int, sigma: float) -> NDArray[np.float64]:
    """Return the weights exp(-(s^2 + t^2) / (2 sigma^2)), divided by their sum (lab 03).

    s and t run from -`radius` to `radius`; both they and `sigma` are in pixels.

    Examples
    --------
    >>> gaussian_kernel(1, 0.85).round(2)
    array([[0.06, 0.12, 0.06],
           [0.12, 0.25, 0.12],
           [0.06, 0.12, 0.06]])
    """
    radius, sigma = _checks.window_radius(radius), _checks.spread("sigma", sigma)
    s, t = np.mgrid[-radius : radius + 1, -radius : radius + 1]
    with np.errstate(under="ignore"):
        weights = np.exp(-(s**2 + t**2) / (2 * sigma**2))
        return weights / weights.sum()
