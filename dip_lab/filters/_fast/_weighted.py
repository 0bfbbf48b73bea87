"""Twins of the weighted means, which take one offset at a time for a whole band."""

import math
from collections.abc import Callable, Iterator

import numpy as np

from ..._opencv import cv2
from ...images._pixels import Image
from .._windows import Neighborhood, box
from ._bands import slide
from ._numerics import FAINTEST, exp, widened
from ._threads import checkpoint


def bilateral(
    image: Image,
    window: Neighborhood,
    border: str,
    sigma_space: float,
    sigma_range: float,
    color: str,
) -> Image:
    per_square = -1 / (2 * sigma_range**2)

    def smooth(g: Image) -> Image:
        lowest = per_square * len(g) * min(float(np.ptp(g)), 1e150) ** 2

        def alike(differences: Image, out: Image) -> Image:
            if color == "sum" and len(differences) > 1:
                differences = np.abs(differences).sum(axis=0, keepdims=True)
            return exp(_sum_of_squares(differences, per_square, out), lowest)

        return _weighted_mean(widened(g, sigma_range), window, alike, sigma_space)

    def formula(g: Image) -> Image:
        if color == "separate" and len(g) > 1:
            return np.concatenate([smooth(channel[np.newaxis]) for channel in g])
        return smooth(g)

    return slide(formula, image, window.reach, border, joint=True, scratch=8)


def nl_means(
    image: Image,
    window: Neighborhood,
    border: str,
    h: float,
    sigma: float,
    patch_radius: int,
    search_radius: int,
) -> Image:
    ones, allowance = np.ones(2 * patch_radius + 1), min(2 * (sigma / h) * (sigma / h), 1e300)

    def alike(differences: Image, out: Image) -> Image:
        squares = _sum_of_squares(differences, -1 / (h**2 * len(differences) * ones.size**2), out)
        exponent = cv2.sepFilter2D(squares, -1, ones, ones, delta=allowance)
        return exp(exponent.clip(FAINTEST if out.dtype == np.float32 else -np.inf, 0, out=out))

    def formula(g: Image) -> Image:
        g = widened(widened(g, h), max(h, sigma, float(np.ptp(g))))
        return _weighted_mean(g, box(2 * search_radius + 1), alike, margin=patch_radius)

    return slide(formula, image, window.reach, border, joint=True, scratch=9)


def fuzzy_mean(image: Image, window: Neighborhood, border: str) -> Image:
    def differences(g: Image) -> Iterator[Image]:
        center = window.inside(g)
        for top, left in np.ndindex(window.mask.shape):
            if (top, left) != window.reach:
                checkpoint()
                yield g[top : top + center.shape[0], left : left + center.shape[1]] - center

    def formula(g: Image) -> Image:
        g = widened(g, np.ptp(g))
        minus_beta = np.asarray(sum(d * d for d in differences(g))) / (1 - window.count)
        minus_beta -= np.finfo(g.dtype).tiny
        pull, total = np.zeros_like(minus_beta), np.zeros_like(minus_beta)
        for d in differences(g):
            mu = exp(d * d / minus_beta)
            pull += mu * d
            total += mu
        return window.inside(g) + pull / total

    if window.count == 1:
        return image.copy()
    return slide(formula, image, window.reach, border, scratch=8)


def _weighted_mean(
    g: Image,
    window: Neighborhood,
    alike: Callable[[Image, Image], Image],
    sigma_space: float = math.inf,
    margin: int = 0,
) -> Image:
    """Return sum(w * neighbour) / sum(w), where w = alike * near, and the centre has w = 1.

    `g` is (channels, rows, cols), with `margin` more pixels round it than the window needs.
    ``alike(differences, out)`` gets neighbour - centre in that layout, and fills the 2-D `out`.
    Two pixels give each other the same weight, so each weight is computed once and used twice.
    """
    channels, height, stride = g.shape
    top, left = window.reach[0] + margin, window.reach[1] + margin
    rows, cols = height - 2 * top, stride - 2 * left
    # As one long row (see `fold`), every offset is a slice of contiguous memory.
    flat = g.reshape(channels, -1)
    # A plane for each channel's w * difference, and one for w. The spare row lets slices overrun.
    planes = np.zeros((channels + 1, height - window.reach[0] + 1, stride), g.dtype)
    terms = planes.reshape(channels + 1, -1)
    ahead, behind = np.zeros((2, channels + 1, rows * stride), g.dtype)

    # Each call into NumPy or OpenCV makes the threads take turns, so there are as few as can be.
    for down, right, is_ahead, is_behind in _pairs(window):
        checkpoint()
        offset, first = down * stride + right, (window.reach[0] - down) * stride
        used = rows + down + 2 * margin
        there = flat[:, first + offset : first + offset + used * stride]
        length = there.shape[1]
        np.subtract(there, flat[:, first : first + length], out=terms[:-1, :length])
        differences = planes[:-1, :used]
        differences *= alike(differences, planes[-1, :used])

        near = math.exp(-(down**2 + right**2) / (2 * sigma_space**2))
        start = top * stride + left - first
        if is_ahead:
            cv2.scaleAdd(terms[:, start:][:, : rows * stride], near, ahead, ahead)
        if is_behind:
            cv2.scaleAdd(terms[:, start - offset :][:, : rows * stride], near, behind, behind)

    pull, total = ahead[:-1], ahead[-1]
    pull -= behind[:-1]  # Seen from the other pixel of a pair, a difference changes its sign.
    total += behind[-1]
    total += 1
    pull /= total
    result = pull.reshape(channels, rows, stride)[..., :cols]
    result += g[:, top : top + rows, left : left + cols]
    return result


def _pairs(window: Neighborhood) -> Iterator[tuple[int, int, bool, bool]]:
    """Yield the offsets after the centre, and whether the window holds each and its opposite."""
    held = window.mask.ravel()
    for index in range(held.size // 2 + 1, held.size):
        if held[index] or held[-1 - index]:
            row, col = divmod(index, window.cols)
            yield row - window.reach[0], col - window.reach[1], held[index], held[-1 - index]


def _sum_of_squares(planes: Image, scale: float, out: Image) -> Image:
    """Put scale * sum(plane^2) in `out`."""
    if len(planes) == 1:
        return cv2.multiply(planes[0], planes[0], out, scale)
    np.square(planes[0], out=out)
    for plane in planes[1:]:
        cv2.accumulateSquare(plane, out)
    out *= scale
    return out
