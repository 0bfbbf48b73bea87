"""Keeping the formulas finite at the ends of their parameters' ranges."""

import cv2
import numpy as np

from ..images._arguments import number, warn_if_255
from ..images._pixels import Image


def gray_level(name: str, value: object, image: Image) -> float:
    """Check a parameter that is measured in grey levels."""
    level = number(name, value, at_least=0)
    warn_if_255(name, level, image)
    return level


def reciprocal(value: float, image: Image) -> float:
    """Return 1 / value, kept finite and above 0 in the image's type, so that 0 times it is 0."""
    largest = float(np.finfo(image.dtype).max)
    return 1 / min(max(value, 2 / largest), largest / 1e6)


def exp(x: Image) -> Image:
    """Return exp(x), overwriting `x`. OpenCV's is the quicker, and good enough for float32."""
    # Once Intel's library has been switched off, as by setUseOptimized, cv2.exp may do nothing.
    if x.dtype != np.float32 or x.ndim != 2 or not cv2.ipp.useIPP():
        return np.exp(x, out=x)
    return np.asarray(cv2.exp(x, dst=x))


def exp_minus(x: Image) -> Image:
    """Return exp(-x), overwriting `x`."""
    return exp(np.negative(x, out=x))


def noise_sigma(sigma: float | None, image: Image) -> float:
    """Check the noise's sigma, or estimate it if it is None."""
    if sigma is not None:
        return gray_level("sigma", sigma, image)
    from ..noise import estimate_sigma

    return estimate_sigma(image)
