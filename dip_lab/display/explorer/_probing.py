"""Find out what window filter a user's function is, by calling it on small test images."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from ...images._pixels import Image

# From a grey image to a grey image of its size; None if the function gives no such thing.
Apply = Callable[[Image], Image | None]

_REACHES = (4, 10)
_ROUNDING = 1e-6
_PATIENCE_SECONDS = 1.5


@dataclass(frozen=True, eq=False)
class Rule:
    """A linear filter has `weights`, a rank filter has `rank_weights`, and others have neither."""

    footprint: NDArray[np.bool_]
    weights: Image | None = None
    rank_weights: Image | None = None


def find_rule(apply: Apply) -> Rule | None:
    """None if it is no window filter, or its window is over 21 pixels wide."""
    for reach in _REACHES:
        # So wide that every pixel within reach of the centre has a whole window of its own.
        image = np.random.default_rng(0).uniform(0.35, 0.65, (4 * reach + 3, 4 * reach + 3))
        results = [apply(each) for each in (image, _poked(image, 0.3), _poked(image, 0.7))]
        if len(usable := [result for result in results if result is not None]) < len(results):
            continue  # the test image may be smaller than its window
        # The results that one pixel changes are the window, seen from the other side.
        moved = np.ptp(usable, axis=0)[::-1, ::-1] > _ROUNDING
        if moved.sum() < 2:
            return None
        down, across = np.abs(np.argwhere(moved) - len(image) // 2).max(axis=0)
        if max(down, across) <= reach:
            middle = len(image) // 2
            footprint = moved[middle - down : middle + down + 1, middle - across :]
            return _fitted(footprint[:, : 2 * across + 1], image, usable[0])
    return None


def influence(apply: Apply, window: Image) -> Image | None:
    """How far the centre's result moves with each pixel; None if that takes too long to measure."""
    deadline, step = time.perf_counter() + _PATIENCE_SECONDS, 1e-3
    centre = tuple(length // 2 for length in window.shape)
    slopes, base = np.zeros(window.shape), apply(window)
    for at in np.ndindex(window.shape):
        nudged = window.copy()
        nudged[at] += step
        if base is None or time.perf_counter() > deadline or (result := apply(nudged)) is None:
            return None
        slopes[at] = (result[centre] - base[centre]) / step
    return slopes


def _poked(image: Image, value: float) -> Image:
    poked = image.copy()
    poked[len(image) // 2, len(image) // 2] = value
    return poked


def _fitted(footprint: NDArray[Any], image: Image, result: Image) -> Rule:
    windows = sliding_window_view(image, footprint.shape)[..., footprint]
    inner = tuple(slice(n // 2, len(image) - n // 2) for n in footprint.shape)
    windows, result = windows.reshape(-1, footprint.sum()), result[inner].ravel()
    if (found := _exact_weights(windows, result)) is not None:
        weights = np.full(footprint.shape, np.nan)
        weights[footprint] = found
        return Rule(footprint, weights=weights)
    return Rule(footprint, rank_weights=_exact_weights(np.sort(windows), result))


def _exact_weights(windows: Image, result: Image) -> Image | None:
    weights = np.linalg.lstsq(windows, result)[0]
    return weights if np.abs(windows @ weights - result).max() < 10 * _ROUNDING else None
