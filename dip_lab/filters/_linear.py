"""Linear filters: a fixed kernel of weights slid over the image."""

from functools import partial
from typing import Any

import cv2
import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..images._arguments import number
from ..images._pixels import Image
from . import _shortcuts
from ._bands import slide
from ._recording import recorded
from ._threads import checkpoint
from ._windows import checked_radius, gaussian_radius, odd_matrix

# From 50 weights on, OpenCV may go through the FFT, which smears one huge value over the band.
_PIECE = 7


@recorded
def correlate(image: ArrayLike, kernel: ArrayLike, *, border: str = "symmetric") -> Image:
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
    weights = odd_matrix("kernel", kernel, "[[1, 2, 1]]")
    reach = (weights.shape[0] // 2, weights.shape[1] // 2)
    return slide(lambda g: _sum_of_products(g, weights), image, reach, border)


@recorded
def convolve(image: ArrayLike, kernel: ArrayLike, *, border: str = "symmetric") -> Image:
    """Correlate with the kernel turned through 180 degrees (lab 03).

    result[y, x] = sum of kernel[s, t] * image[y - s, x - t]. The parameters are `correlate`'s.

    Examples
    --------
    >>> convolve([[0, 0, 1, 0, 0]], [[1, 2, 3]])
    array([[0., 1., 2., 3., 0.]])
    """
    return correlate(image, odd_matrix("kernel", kernel, "[[1, 2, 1]]")[::-1, ::-1], border=border)


@recorded
def gaussian(
    image: ArrayLike, sigma: float, *, radius: int | None = None, border: str = "symmetric"
) -> Image:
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
    sigma = number("sigma", sigma, at_least=0)
    radius = gaussian_radius(radius, "sigma", sigma)
    weights = bell(radius, sigma)
    weights /= weights.sum()

    def rows_then_columns(g: Image) -> Image:
        result: Any = cv2.sepFilter2D(g, -1, weights, weights)
        return result[radius : len(g) - radius, radius : g.shape[1] - radius]

    shortcut = partial(_shortcuts.separable, weights, weights)
    return slide(rows_then_columns, image, (radius, radius), border, shortcut=shortcut)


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
    row = bell(checked_radius(radius), number("sigma", sigma, at_least=0))
    return np.outer(row, row) / row.sum() ** 2


def bell(radius: int, sigma: float) -> NDArray[np.float64]:
    """Return exp(-x^2 / (2 sigma^2)) for x from -radius to radius; sigma may be 0."""
    exponent = -0.5 * (np.arange(-radius, radius + 1) / max(sigma, 1e-3)) ** 2
    return np.exp(exponent, out=np.zeros_like(exponent), where=exponent > -700)


def _sum_of_products(g: Image, kernel: NDArray[np.float64]) -> Image:
    rows, cols = g.shape[0] - kernel.shape[0] + 1, g.shape[1] - kernel.shape[1] + 1
    total = np.zeros((rows, cols), g.dtype)
    for top in range(0, kernel.shape[0], _PIECE):
        checkpoint()
        for left in range(0, kernel.shape[1], _PIECE):
            piece = kernel[top : top + _PIECE, left : left + _PIECE]
            under = g[top : top + rows + _PIECE - 1, left : left + cols + _PIECE - 1]
            total += cv2.filter2D(under, -1, piece, anchor=(0, 0))[:rows, :cols]
    return total
