"""The rank filters of lab 04, which sort each window."""

from functools import partial

from numpy.typing import ArrayLike

from ..images._arguments import whole_number
from ..images._pixels import Image
from . import _shortcuts
from ._bands import slide
from ._recording import recorded
from ._windows import Size, make_window


@recorded
def median(
    image: ArrayLike,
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
    window = make_window(size, footprint)
    shortcut = partial(_shortcuts.median, window)
    return slide(window.median, image, window.reach, border, shortcut=shortcut)


@recorded
def minimum(
    image: ArrayLike,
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
    window = make_window(size, footprint)
    shortcut = partial(_shortcuts.minimum, window)
    return slide(window.min, image, window.reach, border, shortcut=shortcut)


@recorded
def maximum(
    image: ArrayLike,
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
    window = make_window(size, footprint)
    shortcut = partial(_shortcuts.maximum, window)
    return slide(window.max, image, window.reach, border, shortcut=shortcut)


@recorded
def midpoint(
    image: ArrayLike,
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
    window = make_window(size, footprint)

    def formula(g: Image) -> Image:
        return (window.max(g) + window.min(g)) / 2

    return slide(formula, image, window.reach, border)


@recorded
def alpha_trimmed_mean(
    image: ArrayLike,
    size: Size | None = None,
    trim: int | None = None,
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
    window = make_window(size, footprint)
    kept = untrimmed(window.count, trim)
    return slide(lambda g: window.sorted_mean(g, kept), image, window.reach, border)


def untrimmed(count: int, trim: object) -> slice:
    """The ranks that are left of `count` when `trim` go at each end."""
    dropped = whole_number("trim", trim)
    if 2 * dropped >= count:
        raise ValueError(
            f"trim is {dropped}, and dropping that many at each end leaves none of the window's "
            f"{count} values. Give {(count - 1) // 2} or less, or use a larger window."
        )
    return slice(dropped, count - dropped)
