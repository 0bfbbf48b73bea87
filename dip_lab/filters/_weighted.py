"""Means that weigh a neighbour by how like the centre it is: labs 06, 07 and 08."""

import math
from typing import Any

import cv2
import numpy as np
from numpy.typing import ArrayLike

from ..images._arguments import number, one_of, whole_number
from ..images._pixels import Image, as_float
from ._bands import slide
from ._borders import BORDERS
from ._neighbors import differences, weighted_mean
from ._numerics import exp, exp_minus, gray_level, reciprocal
from ._recording import recorded
from ._windows import Size, Window, checked_radius, gaussian_radius, make_window


@recorded
def bilateral(
    image: ArrayLike,
    sigma_space: float,
    sigma_range: float,
    *,
    radius: int | None = None,
    color: str = "joint",
    footprint: ArrayLike | None = None,
    border: str = "symmetric",
) -> Image:
    """Average the neighbours that are both near and alike, which keeps edges sharp (lab 06).

    weight = exp(-distance^2 / (2 sigma_space^2)) exp(-difference^2 / (2 sigma_range^2))

    Parameters
    ----------
    sigma_space
        In pixels.
    sigma_range
        In grey levels on the image's scale: 30 of 255 is ``30 / 255``.
    radius
        The square window is 2 radius + 1 pixels wide. The default is ceil(3 sigma_space).
    color
        The difference of two colours: ``"joint"`` is their Euclidean distance and ``"sum"`` adds
        the channels' absolute differences, as OpenCV does. ``"separate"`` filters each channel
        on its own.
    footprint, border
        See `dip_lab.filters`. ``border="shrink"`` cuts the window at the image's edge.

    Examples
    --------
    >>> bilateral([[0.1, 0.2, 0.1, 0.9, 0.8]], 1, 0.1).round(2)
    array([[0.12, 0.16, 0.12, 0.87, 0.82]])
    """
    pixels = as_float(image)
    sigma_space = number("sigma_space", sigma_space, at_least=0)
    window = bilateral_window(sigma_space, radius, footprint)
    per_level = reciprocal(math.sqrt(2) * gray_level("sigma_range", sigma_range, pixels), pixels)
    per_pixel = reciprocal(math.sqrt(2) * max(sigma_space, 1e-3), pixels)
    one_of("color", color, ("joint", "separate", "sum"))

    def weight(difference: Image, distance_squared: int) -> Image:
        exponent = squared_length(difference * per_level, color)
        return exp(np.subtract(-distance_squared * per_pixel**2, exponent, out=exponent))

    def formula(g: Image) -> Image:
        groups = g[:, np.newaxis] if color == "separate" else [g]
        return np.concatenate([weighted_mean(group, window, weight) for group in groups])

    borders = (*BORDERS, "shrink")
    return slide(formula, pixels, window.reach, border, joint=True, scratch=8, borders=borders)


@recorded
def fuzzy_mean(image: ArrayLike, size: Size, *, border: str = "symmetric") -> Image:
    """Average the neighbours by how far each belongs with the centre (lab 07).

    For each neighbour f, the centre left out, d = (centre - f)^2. With beta the mean of d, the
    membership is mu = exp(-d / beta), and the result is sum(mu f) / sum(mu). A flat window
    returns its value. For the parameters see `dip_lab.filters`.

    Examples
    --------
    >>> fuzzy_mean([[0, 0, 0, 9, 9, 9]], (1, 5)).round(1)
    array([[0. , 0.1, 1.1, 7.9, 8.9, 9. ]])
    """
    window = make_window(size)

    def formula(g: Image) -> Image:
        beta = np.asarray(sum(d * d for d in differences(g, window))) / (window.count - 1)
        beta += np.finfo(g.dtype).tiny
        pull, total = np.zeros_like(beta), np.zeros_like(beta)
        for d in differences(g, window):
            mu = exp_minus(d * d / beta)
            pull += mu * d
            total += mu
        return window.center(g) + pull / total

    return slide(
        formula if window.count > 1 else window.center, image, window.reach, border, scratch=8
    )


@recorded
def nl_means(
    image: ArrayLike,
    h: float,
    *,
    sigma: float = 0.0,
    patch_radius: int = 2,
    search_radius: int = 7,
    border: str = "symmetric",
) -> Image:
    """Average the pixels whose surroundings look like this pixel's: non-local means (lab 08).

    weight = exp(-max(d - 2 sigma^2, 0) / h^2), where d is the mean squared difference of the two
    pixels' patches, over all channels.

    Parameters
    ----------
    h
        How unlike two patches may be, in grey levels. Start from 0.75 times the noise's sigma if
        you give `sigma`, and from sigma itself if not.
    sigma
        The noise's standard deviation. Noise alone makes equal patches differ by 2 sigma^2.
    patch_radius, search_radius
        The patches, and the square searched for them, are 2 radius + 1 pixels wide.
    border
        See `dip_lab.filters`.

    Examples
    --------
    >>> nl_means([[0.0, 1.0, 0.1, 0.9, 0.0, 1.0]], 0.2, patch_radius=1, border="wrap").round(2)
    array([[0.03, 0.98, 0.05, 0.95, 0.02, 0.97]])
    """
    pixels = as_float(image)
    h, sigma = gray_level("h", h, pixels), gray_level("sigma", sigma, pixels)
    patch_radius = whole_number("patch_radius", patch_radius)
    search_radius = whole_number("search_radius", search_radius)
    reach = checked_radius(patch_radius + search_radius, "patch_radius + search_radius")
    search, ones = make_window(2 * search_radius + 1), np.ones(2 * patch_radius + 1)

    def weight(difference: Image, _: int) -> Image:
        squares, count = squared_length(difference.copy()), len(difference) * len(ones) ** 2
        excess: Any = cv2.sepFilter2D(squares, -1, ones, ones / count, delta=-2 * sigma * sigma)
        cv2.threshold(excess, 0, 0, cv2.THRESH_TOZERO, dst=excess)
        excess *= -reciprocal(h * h, pixels)
        return exp(excess)

    def formula(g: Image) -> Image:
        return weighted_mean(g, search, weight, margin=patch_radius)

    return slide(formula, pixels, (reach, reach), border, joint=True, scratch=9)


def bilateral_window(sigma_space: float, radius: int | None, footprint: ArrayLike | None) -> Window:
    if footprint is None:
        return make_window(2 * gaussian_radius(radius, "sigma_space", sigma_space) + 1)
    window = make_window(None if radius is None else 2 * checked_radius(radius) + 1, footprint)
    if not window.mask[window.reach]:
        raise ValueError(
            "The footprint leaves out its centre, so all of a pixel's weights could be 0. "
            "Set the centre to 1."
        )
    return window


def squared_length(difference: Image, color: str = "joint") -> Image:
    """Turn (channels, rows, cols) differences into squared distances, overwriting them."""
    if color == "sum":
        return np.abs(difference, out=difference).sum(axis=0) ** 2
    total, *others = np.square(difference, out=difference)
    for other in others:
        total += other
    return total
