"""Denoising a real photo, with nothing known about its noise (lab 09)."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from ..images._arguments import number
from ..images._pixels import Image, as_float
from ._bm3d import bm3d, two_passes
from ._recording import recorded

# Correlated noise must be taken as stronger than it measures: the flattest patches hold the least
# of it, and its blotches match one another and so pass for detail. One factor for each opponent
# plane, tuned on crops of the real photos in docs/benchmarks.md.
_MARGINS = np.array([1.5, 3.0, 3.0])


@recorded
def denoise(image: ArrayLike, *, strength: float = 1.0) -> Image:
    """Measure a photo's noise, then remove it (lab 09).

    This is `bm3d` with the levels of ``dl.noise.profile(image)`` in place of one sigma, so that
    luminance and colour, each frequency and each brightness get their own. A megapixel takes
    about ten seconds: try a crop first, with some flat area in it.

    Parameters
    ----------
    strength
        Multiplies the measured levels. Try 0.5 to keep more texture, or 2 if grain remains.

    Examples
    --------
    >>> import dip_lab as dl
    >>> noisy = dl.noise.camera(np.full((96, 96, 3), 0.5), rng=0)
    >>> bool(denoise(noisy).std() < noisy.std() / 3)
    True
    """
    from ..noise import _profile, estimate_sigma  # Slow to import, and no other filter needs it.

    image, strength = as_float(image), number("strength", strength, at_least=0, at_most=100)
    if min(image.shape[:2]) < _profile.SMALLEST:
        return bm3d(image, strength * estimate_sigma(image))
    noise = _profile.profile(image)
    if strength * noise.sigma == 0:
        return image.copy()
    factor = strength * (1 if noise.white else _MARGINS[: len(noise._levels), None, None])
    return two_passes(image, lambda level: factor**2 * _profile.coefficient_variance(noise, level))
