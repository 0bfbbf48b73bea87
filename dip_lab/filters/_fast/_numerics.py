"""Arithmetic that stays quick and finite at the ends of float32's range."""

import math

import numpy as np

from ..._opencv import cv2
from ...images._pixels import Image

# Where exp underflows in float32, OpenCV takes 30 times as long. exp(-70) is safely above that.
FAINTEST = -70.0


def exp(x: Image, lowest: float = 0) -> Image:
    """Return exp(x), overwriting the 2-D `x`. Give the `lowest` x if it may be far below 0."""
    # Once Intel's library has been switched off, as by setUseOptimized, cv2.exp may do nothing.
    if x.dtype != np.float32 or not cv2.ipp.useIPP():
        return np.exp(x, out=x)
    if lowest > 8 * FAINTEST:  # Too few values underflow to be worth two more passes.
        return cv2.exp(x, x)
    cv2.exp(x.clip(FAINTEST - 1, 0, out=x), x)
    return cv2.threshold(x, math.exp(FAINTEST), 0, cv2.THRESH_TOZERO, x)[1]


def widened(g: Image, scale: float | np.floating) -> Image:
    """Return `g`, in float64 if squares of values near `scale` would not be safe in float32."""
    return g if 1e-6 < scale < 1e6 else g.astype(np.float64, copy=False)
