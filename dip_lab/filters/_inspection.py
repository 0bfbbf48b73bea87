"""Why a filter gave a pixel its value: the weights, or the sorted window."""

import inspect
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike, NDArray

from ..images._arguments import whole_number
from ..images._pixels import Image, as_float
from ._adaptive import adaptive_local, adaptive_median
from ._borders import padded
from ._linear import bell, convolve, correlate, gaussian, gaussian_kernel
from ._means import contraharmonic_mean, geometric_mean, harmonic_mean, mean
from ._numerics import reciprocal
from ._ranks import alpha_trimmed_mean, maximum, median, midpoint, minimum, untrimmed
from ._recording import Call, recording
from ._sorting import middle
from ._weighted import bilateral, bilateral_window, fuzzy_mean, nl_means, squared_length
from ._windows import gaussian_radius, make_window

__all__ = [
    "RANKED",
    "WEIGHTED",
    "WINDOWED",
    "Call",
    "recording",
    "sorted_window",
    "weights",
    "window_values",
]

Filter = Callable[..., Image]


@dataclass(frozen=True, eq=False)
class SortedWindow:
    window: Image  # NaN outside the footprint
    values: Image
    used: NDArray[np.bool_]


class _Spot:
    """A pixel of an image, and the parameters of the filter that is applied to it."""

    def __init__(
        self, filter: Filter, image: ArrayLike, pixel: Sequence[int], parameters: dict[str, Any]
    ) -> None:
        self.image = as_float(image)
        self.row, self.col = _position(pixel, self.image.shape)
        with recording():  # The filter is the judge of its own parameters.
            filter([[self.image.max()]], **parameters)
        bound = inspect.signature(filter).bind(image, **parameters)
        bound.apply_defaults()
        self.given = bound.arguments
        self.is_kept = False

    def around(self, reach: tuple[int, int]) -> Image:
        """The pixel's surroundings, as (channels, rows, cols)."""
        band = slice(self.row, self.row + 1), slice(self.col, self.col + 1)
        rows, cols = self.image.shape[:2]
        fits = reach[0] <= self.row < rows - reach[0] and reach[1] <= self.col < cols - reach[1]
        self.is_kept = self.given["border"] == "keep" and not fits
        values = padded(self.image, band, reach, self.given["border"])
        return np.moveaxis(np.atleast_3d(values), 2, 0).astype(np.float64)


def weights(
    filter: Filter, image: ArrayLike, pixel: Sequence[int], **parameters: Any
) -> NDArray[np.float64]:
    """Return the weights with which a filter averaged one pixel's window (labs 06 to 08).

    Parameters
    ----------
    filter
        `mean`, `gaussian`, `bilateral`, `fuzzy_mean` or `nl_means`.
    pixel
        (row, col).
    **parameters
        The filter's own, by name.

    Returns
    -------
    ndarray
        The window, centred on the pixel, with sum 1. Near the edge it lies partly on the border.
        Where colour channels have weights of their own (`fuzzy_mean`, and `bilateral` with
        ``color="separate"``) the shape is (rows, cols, 3).

    Examples
    --------
    >>> edge = [[0.0, 0.0, 1.0]] * 3
    >>> weights(bilateral, edge, (1, 1), sigma_space=9, sigma_range=0.1, radius=1).round(2)
    array([[0.17, 0.17, 0.  ],
           [0.17, 0.17, 0.  ],
           [0.17, 0.17, 0.  ]])
    """
    spot = _Spot(_one_of(filter, _WEIGHTS), image, pixel, parameters)
    with np.errstate(over="ignore", under="ignore"):
        planes = _WEIGHTS[filter](spot)
    if spot.is_kept or not planes.any():
        planes = np.zeros_like(planes)
        planes[:, planes.shape[1] // 2, planes.shape[2] // 2] = 1
    planes = planes / planes.sum(axis=(1, 2), keepdims=True)
    return planes[0] if len(planes) == 1 else np.moveaxis(planes, 0, 2)


def sorted_window(
    filter: Filter, image: ArrayLike, pixel: Sequence[int], *, channel: int = 1, **parameters: Any
) -> SortedWindow:
    """Return a rank filter's window; its result is the mean of the values marked as used.

    Of a colour image one `channel` is shown.
    """
    spot = _Spot(_one_of(filter, _RANKS), image, pixel, parameters)
    window = make_window(spot.given["size"], spot.given["footprint"])
    g = spot.around(window.reach)[channel if spot.image.ndim == 3 else 0]
    mask = window.mask
    used = np.zeros(window.count, dtype=bool)
    used[_RANKS[filter](window.count, spot.given)] = True
    if spot.is_kept:
        mask, used = np.zeros_like(mask), np.array([True])
        mask[window.reach] = True
    return SortedWindow(np.where(mask, g, np.nan), np.sort(g[mask]), used)


def window_values(
    filter: Filter, image: ArrayLike, pixel: Sequence[int], **parameters: Any
) -> NDArray[np.float64]:
    """Return the window round a pixel, border included: (rows, cols) or (rows, cols, 3).

    It is NaN outside the footprint, and beyond the image's edge under "keep" and "shrink". The
    adaptive median gives its largest window, and non-local means the square that it searches.
    """
    spot = _Spot(_one_of(filter, dict.fromkeys(WINDOWED)), image, pixel, parameters)
    given = spot.given
    if filter is bilateral:
        window = bilateral_window(given["sigma_space"], given["radius"], given["footprint"])
    elif filter is gaussian:
        window = make_window(2 * gaussian_radius(given["radius"], "sigma", given["sigma"]) + 1)
    elif filter is nl_means:
        window = make_window(2 * given["search_radius"] + 1)
    elif "kernel" in given:
        window = make_window(np.shape(given["kernel"]))
    else:
        window = make_window(given.get("max_size", given.get("size")), given.get("footprint"))
    values = np.where(window.mask, spot.around(window.reach), np.nan)
    if given["border"] in ("keep", "shrink"):
        rows, cols = np.indices(window.mask.shape)
        rows, cols = rows + spot.row - window.reach[0], cols + spot.col - window.reach[1]
        height, width = spot.image.shape[:2]
        values[:, (rows < 0) | (rows >= height) | (cols < 0) | (cols >= width)] = np.nan
    return values[0] if len(values) == 1 else np.moveaxis(values, 0, 2)


def _mean(spot: _Spot) -> Image:
    window = make_window(spot.given["size"], spot.given["footprint"])
    spot.around(window.reach)
    return window.mask[np.newaxis].astype(np.float64)


def _gaussian(spot: _Spot) -> Image:
    radius = gaussian_radius(spot.given["radius"], "sigma", spot.given["sigma"])
    spot.around((radius, radius))
    return gaussian_kernel(radius, spot.given["sigma"])[np.newaxis]


def _bilateral(spot: _Spot) -> Image:
    given = spot.given
    window = bilateral_window(given["sigma_space"], given["radius"], given["footprint"])
    g = spot.around(window.reach)
    scaled = (g - window.center(g)) * reciprocal(float(given["sigma_range"]), spot.image)
    squares = scaled**2 if given["color"] == "separate" else squared_length(scaled, given["color"])
    near = np.outer(*(bell(reach, float(given["sigma_space"])) for reach in window.reach))
    return np.array(window.mask * near * np.exp(-squares / 2), ndmin=3)


def _fuzzy_mean(spot: _Spot) -> Image:
    window = make_window(spot.given["size"])
    g = spot.around(window.reach)
    d = (g - window.center(g)) ** 2
    beta = d.sum(axis=(1, 2), keepdims=True) / max(window.count - 1, 1)
    membership = np.exp(-d / (beta + np.finfo(float).tiny))
    window.center(membership)[:] = 0
    return membership


def _nl_means(spot: _Spot) -> Image:
    patch, search = int(spot.given["patch_radius"]), int(spot.given["search_radius"])
    h, sigma = float(spot.given["h"]), float(spot.given["sigma"])
    g = spot.around((patch + search, patch + search))
    patches = sliding_window_view(g, (len(g), 2 * patch + 1, 2 * patch + 1))[0]
    d = np.array([((row - patches[search, search]) ** 2).mean(axis=(1, 2, 3)) for row in patches])
    return np.exp(-np.maximum(d - 2 * sigma * sigma, 0) * reciprocal(h * h, spot.image))[np.newaxis]


def _position(pixel: Sequence[int], shape: tuple[int, ...]) -> tuple[int, int]:
    if np.shape(pixel) != (2,):
        raise ValueError(f"pixel is {pixel!r:.60}. Give (row, col).")
    row = whole_number("The pixel's row", pixel[0], at_most=shape[0] - 1)
    return row, whole_number("The pixel's column", pixel[1], at_most=shape[1] - 1)


def _one_of(filter: Filter, known: dict[Filter, Any]) -> Filter:
    if not callable(filter) or filter not in known:
        names = ", ".join(f"dl.filters.{function.__name__}" for function in known)
        raise ValueError(
            f"filter is {getattr(filter, '__name__', filter)!r:.60}. Pass one of these functions "
            f"itself, without calling it: {names}."
        )
    return filter


_WEIGHTS: dict[Filter, Callable[[_Spot], Image]] = {
    mean: _mean,
    gaussian: _gaussian,
    bilateral: _bilateral,
    fuzzy_mean: _fuzzy_mean,
    nl_means: _nl_means,
}
_RANKS: dict[Filter, Callable[[int, dict[str, Any]], slice | list[int]]] = {
    median: lambda count, _: middle(count),
    minimum: lambda *_: [0],
    maximum: lambda *_: [-1],
    midpoint: lambda *_: [0, -1],
    alpha_trimmed_mean: lambda count, given: untrimmed(count, given["trim"]),
}
WEIGHTED, RANKED = frozenset(_WEIGHTS), frozenset(_RANKS)
WINDOWED: frozenset[Any] = (
    WEIGHTED
    | RANKED
    | {
        adaptive_local,
        adaptive_median,
        contraharmonic_mean,
        convolve,
        correlate,
        geometric_mean,
        harmonic_mean,
    }
)
