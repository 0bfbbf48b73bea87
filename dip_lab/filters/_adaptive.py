"""The adaptive filters of lab 04, which look at a window before deciding how much to smooth."""

import math

import numpy as np
from numpy.typing import ArrayLike

from ..images._arguments import number, warn_if_255
from ..images._pixels import Image, as_float
from ._bands import slide
from ._recording import recorded
from ._sorting import medians_at
from ._threads import checkpoint
from ._windows import Size, make_window, odd_width


@recorded
def adaptive_local(
    image: ArrayLike, size: Size, noise_variance: float | None = None, *, border: str = "symmetric"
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
    pixels, window = as_float(image), make_window(size)
    noise = _noise_variance(pixels, noise_variance)

    def formula(g: Image) -> Image:
        g = g.astype(np.float64)  # In float32 the variance of a smooth patch is all rounding.
        mean = window.mean(g)
        variance = window.mean(g * g) - mean * mean
        ratio = noise / np.maximum(variance, max(noise, math.ulp(0)))
        return window.center(g) - ratio * (window.center(g) - mean)

    return slide(formula, pixels, window.reach, border, scratch=11)


@recorded
def adaptive_median(image: ArrayLike, max_size: int, *, border: str = "symmetric") -> Image:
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
    reach = odd_width("max_size", max_size) // 2
    if reach == 0:
        raise ValueError("max_size is 1, but the window starts at 3 x 3. Give 3 or more.")

    def formula(band: Image) -> Image:
        pixel = band[reach:-reach, reach:-reach]
        result, growing = pixel, np.ones(pixel.shape, dtype=bool)
        for spare in reversed(range(reach)):
            g = band[spare : band.shape[0] - spare, spare : band.shape[1] - spare]
            low, median, high = _low_median_high(g, 2 * (reach - spare) + 1, growing)
            trusted = (low < median) & (median < high)
            kept = trusted & (low < pixel) & (pixel < high)
            result = np.where(growing, np.where(kept, pixel, median), result)
            growing &= ~trusted
            if not growing.any():
                break
        return result

    return slide(formula, image, (reach, reach), border, scratch=10)


def _noise_variance(image: Image, given: float | None) -> float:
    if given is None:
        from ..noise import estimate_sigma

        return estimate_sigma(image) ** 2
    variance = number("noise_variance", given, at_least=0)
    warn_if_255("The square root of noise_variance", math.sqrt(variance), image)
    return variance


def _low_median_high(g: Image, size: int, needed: np.ndarray) -> tuple[Image, Image, Image]:
    """Return each window's minimum, median and maximum; the median is right where `needed`."""
    checkpoint()
    window = make_window(size)
    low, high = window.min(g), window.max(g)
    if size <= 5:
        return low, window.median(g), high
    median = low.copy()
    rows, cols = np.nonzero(needed & (low < high))
    median[rows, cols] = medians_at(g, size, rows, cols)
    return low, median, high
