"""Filters that one OpenCV call does exactly, border and all, with no need of bands.

Each returns None for a case that it does not cover.
"""

from typing import Any

import cv2
import numpy as np
from numpy.typing import NDArray

from ..images._pixels import Image
from ._windows import FOLD_EXTREMES_ABOVE, Window

_RUNNING_SUMS_ABOVE = 9


def separable(across: NDArray[Any], down: NDArray[Any], image: Image, border: int) -> Any:
    return cv2.sepFilter2D(image, -1, across, down, borderType=border)


def mean(window: Window, image: Image, border: int) -> Any:
    if window.is_box_within(_RUNNING_SUMS_ABOVE):
        return separable(np.ones(window.cols), np.ones(window.rows) / window.count, image, border)
    if not window.is_box or image.dtype != np.float32:
        return None
    # OpenCV's running sum is in float64: safe for float32 pixels, unless one of them is huge.
    low, high = image.min(), image.max()
    if max(-low, high) > 255:
        return None
    result = cv2.blur(image, (window.cols, window.rows), borderType=border)
    return result.clip(min(low, 0), max(high, 0), out=result)


def minimum(window: Window, image: Image, border: int) -> Any:
    return _extreme(cv2.erode, window, image, border)


def maximum(window: Window, image: Image, border: int) -> Any:
    return _extreme(cv2.dilate, window, image, border)


def median(window: Window, image: Image, border: int) -> Any:
    # OpenCV's median repeats the edge, which for one pixel is also the symmetric border.
    repeats = border in (cv2.BORDER_REPLICATE, cv2.BORDER_REFLECT)
    fits = window.is_box and window.mask.shape == (3, 3) and image.dtype == np.float32
    return cv2.medianBlur(image, 3) if fits and repeats else None


def _extreme(function: Any, window: Window, image: Image, border: int) -> Any:
    if not window.is_box_within(FOLD_EXTREMES_ABOVE):
        return None
    return function(image, window.mask.view(np.uint8), borderType=border, borderValue=(0, 0, 0))
