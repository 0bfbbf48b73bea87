"""Twins of the means and the linear filters."""

import math
from functools import partial

import numpy as np

from ..._opencv import cv2
from ...images._pixels import Image
from .._windows import Neighborhood
from ._bands import slide
from ._folding import fold, window_mean, window_sum
from ._threads import checkpoint

_RUNNING_SUMS_ABOVE = 9
# From 50 weights on, OpenCV may go through the FFT, which smears one huge value over the band.
_PIECE = 7


def mean(image: Image, window: Neighborhood, border: str) -> Image:
    def shortcut(border_type: int) -> Image | None:
        if window.is_box_within(_RUNNING_SUMS_ABOVE):
            across, down = np.ones(window.cols), np.full(window.rows, 1 / window.count)
            return cv2.sepFilter2D(image, -1, across, down, borderType=border_type)
        if not window.is_box or image.dtype != np.float32:
            return None
        # OpenCV's running sum is in float64: safe for float32 pixels, unless one of them is huge.
        low, high = image.min(), image.max()
        if max(-low, high) > 255:
            return None
        result = cv2.blur(image, (window.cols, window.rows), borderType=border_type)
        return result.clip(min(low, 0), max(high, 0), out=result)

    return slide(lambda g: window_mean(g, window), image, window.reach, border, shortcut=shortcut)


def geometric_mean(image: Image, window: Neighborhood, border: str) -> Image:
    return slide(lambda g: np.exp(window_mean(np.log(g), window)), image, window.reach, border)


def harmonic_mean(image: Image, window: Neighborhood, border: str) -> Image:
    def formula(g: Image) -> Image:
        return window.count / window_sum(1 / np.abs(g), window)

    return slide(formula, image, window.reach, border)


def contraharmonic_mean(image: Image, window: Neighborhood, border: str, q: float) -> Image:
    def formula(g: Image) -> Image:
        if _powers_overflow(g, q):
            return _by_logarithms(g, q, window)
        return _zero_for_nan(window_sum(g ** (q + 1), window) / window_sum(g**q, window))

    return slide(formula, image, window.reach, border, scratch=12)


def adaptive_local(image: Image, window: Neighborhood, border: str, noise_variance: float) -> Image:
    def formula(g: Image) -> Image:
        g = g.astype(np.float64)  # In float32 the variance of a smooth patch is all rounding.
        mean = window_mean(g, window)
        variance = window_mean(g * g, window) - mean * mean
        ratio = noise_variance / np.maximum(variance, max(noise_variance, math.ulp(0)))
        return window.inside(g) - ratio * (window.inside(g) - mean)

    return slide(formula, image, window.reach, border, scratch=11)


def correlate(image: Image, window: Neighborhood, border: str, kernel: Image) -> Image:
    def shortcut(border_type: int) -> Image | None:
        fits = window.is_box_within(_PIECE)
        return cv2.filter2D(image, -1, kernel, borderType=border_type) if fits else None

    formula = partial(_sum_of_products, kernel=kernel)
    return slide(formula, image, window.reach, border, shortcut=shortcut)


def convolve(image: Image, window: Neighborhood, border: str, kernel: Image) -> Image:
    return correlate(image, window, border, kernel[::-1, ::-1])


def gaussian(image: Image, window: Neighborhood, border: str, sigma: float) -> Image:
    weights = cv2.getGaussianKernel(window.cols, sigma)

    def shortcut(border_type: int) -> Image:
        return cv2.sepFilter2D(image, -1, weights, weights, borderType=border_type)

    def formula(g: Image) -> Image:
        return window.inside(cv2.sepFilter2D(g, -1, weights, weights))

    return slide(formula, image, window.reach, border, shortcut=shortcut)


def _sum_of_products(g: Image, kernel: Image) -> Image:
    rows, cols = g.shape[0] - kernel.shape[0] + 1, g.shape[1] - kernel.shape[1] + 1
    total = np.zeros((rows, cols), g.dtype)
    for top in range(0, kernel.shape[0], _PIECE):
        checkpoint()
        for left in range(0, kernel.shape[1], _PIECE):
            piece = kernel[top : top + _PIECE, left : left + _PIECE]
            under = g[top : top + rows + _PIECE - 1, left : left + cols + _PIECE - 1]
            total += cv2.filter2D(under, -1, piece, anchor=(0, 0))[:rows, :cols]
    return total


def _powers_overflow(g: Image, q: float) -> bool:
    """Whether g^q or g^(q + 1), or a sum of them, could leave the range of g's type."""
    darkest, brightest = np.where(g > 0, g, 1).min(), max(g.max(), 1)
    exponent = max(abs(q), abs(q + 1)) * max(-math.log(darkest), math.log(brightest))
    return exponent > math.log(np.finfo(g.dtype).max) - 15


def _by_logarithms(g: Image, q: float, window: Neighborhood) -> Image:
    def log_of_sum(power: float) -> Image | float:
        if power == 0:
            return math.log(window.count)
        return fold(np.logaddexp, power * np.log(g, dtype=np.float64), window)

    return _zero_for_nan(np.exp(log_of_sum(q + 1) - log_of_sum(q))).astype(g.dtype)


def _zero_for_nan(ratio: Image) -> Image:
    """0/0 and inf/inf arise only from zeros, where the limit is 0."""
    return np.where(ratio > 0, ratio, 0)
