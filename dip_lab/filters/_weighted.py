"""Means that weigh a neighbour by how like the centre it is: labs 06, 07 and 08."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..fourier import distance
from ..images._pixels import Image
from . import _checks, _fast
from ._borders import BORDERS, padded
from ._running import window_filter
from ._windows import Size, center, weighted_mean, windows


@window_filter(_checks.bilateral, _fast.bilateral, borders=(*BORDERS, "shrink"))
def bilateral(
    image: Image,
    sigma_space: float,
    sigma_range: float,
    *,
    radius: int | None = None,
    color: str = "joint",
    footprint: Any = None,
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
    # Where no footprint was given, it is the square of this radius.
    values = windows(image, footprint.shape, border=border)
    difference = values - center(values)[..., np.newaxis]
    if image.ndim == 3 and color == "joint":
        difference = np.sqrt((difference**2).sum(axis=2, keepdims=True))
    if image.ndim == 3 and color == "sum":
        difference = abs(difference).sum(axis=2, keepdims=True)
    near = footprint * np.exp(-(distance(footprint.shape) ** 2) / (2 * sigma_space**2))
    alike = np.exp(-(difference**2) / (2 * sigma_range**2))
    return weighted_mean(values, near.ravel() * alike)


@window_filter(_checks.any_window, _fast.fuzzy_mean)
def fuzzy_mean(image: Image, size: Size, *, border: str = "symmetric") -> Image:
    """Average the neighbours by how far each belongs with the centre (lab 07).

    For each neighbour f, the centre left out, d = (centre - f)^2. With beta the mean of d, the
    membership is mu = exp(-d / beta), and the result is sum(mu f) / sum(mu). A flat window
    returns its value. For the parameters see `dip_lab.filters`.

    Examples
    --------
    >>> fuzzy_mean([[0, 0, 0, 9, 9, 9]], (1, 5)).round(1)
    array([[0. , 0.1, 1.1, 7.9, 8.9, 9. ]])
    """
    values = windows(image, size, border=border)
    n = values.shape[-1]
    d = (center(values)[..., np.newaxis] - values) ** 2
    beta = d.sum(axis=-1, keepdims=True) / (n - 1)
    mu = np.where(beta > 0, np.exp(-d / beta), 1)
    if n > 1:
        mu[..., n // 2] = 0  # The centre is left out.
    return weighted_mean(values, mu)


@window_filter(_checks.nl_means, _fast.nl_means)
def nl_means(
    image: Image,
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
    search, patch = 2 * search_radius + 1, 2 * patch_radius + 1
    g = padded(image, (search_radius + patch_radius,) * 2, border)
    values = windows(g, search, border="valid")
    d = (values - center(values)[..., np.newaxis]) ** 2
    if image.ndim == 3:
        d = d.mean(axis=2, keepdims=True)
    # From pixels to patches: the mean along a patch's rows, then down its columns.
    d = windows(d, (1, patch), border="valid").mean(axis=-1)
    d = windows(d, (patch, 1), border="valid").mean(axis=-1)
    weights = np.exp(-np.maximum(d - 2 * sigma**2, 0) / h**2)
    middles = values[patch_radius:, patch_radius:][: d.shape[0], : d.shape[1]]
    return weighted_mean(middles, weights)
