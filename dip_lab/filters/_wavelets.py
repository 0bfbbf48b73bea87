"""Wavelet shrinkage, alone and with diffusion (lab 08)."""

from __future__ import annotations

from typing import Any

import numpy as np
import pywt

from ..images._pixels import Image
from . import _checks, _fast
from ._diffusion import perona_malik
from ._running import channel_filter


@channel_filter(_checks.wavelet_shrink, _fast.wavelet_shrink)
def wavelet_shrink(
    image: Image,
    sigma: Any = None,
    *,
    mode: str = "soft",
    threshold: Any = None,
    wavelet: str = "sym4",
    levels: Any = None,
    shifts: int = 4,
) -> Image:
    """Remove the small wavelet details, which are mostly noise (lab 08).

    With T = threshold * sigma, a detail d of at most T becomes 0. ``mode="hard"`` keeps the
    others; ``"soft"`` moves them T towards 0.

    Parameters
    ----------
    sigma
        The noise's standard deviation. By default ``dl.noise.estimate_sigma(image)``.
    threshold
        In multiples of sigma. The default is 1.5 for soft and 3 for hard.
    wavelet
        A PyWavelets name, such as ``"haar"``, ``"db2"`` or ``"sym4"``.
    levels
        How many times the image is halved; 3 by default.
    shifts
        Cycle spinning: the results for shifts x shifts positions of the image are averaged,
        which removes the blocks and ripples of any one. 1 turns it off.

    Examples
    --------
    >>> wavelet_shrink([[0.1, 0.2, 0.9, 0.8]], 0.1, mode="hard", wavelet="haar", shifts=1).round(2)
    array([[0.15, 0.15, 0.85, 0.85]])
    """
    limit = threshold * sigma

    def shrink(d: Image) -> Image:
        return d - np.clip(d, -limit, limit) if mode == "soft" else d * (abs(d) > limit)

    total = np.zeros_like(image)
    for down, right in np.ndindex(shifts, shifts):
        coarse, kept = np.pad(image, ((down, 0), (right, 0)), "symmetric"), []
        for _ in range(levels):
            coarse, details = pywt.dwt2(coarse, wavelet)
            kept.append([shrink(d) for d in details])
        result = pywt.waverec2([coarse, *reversed(kept)], wavelet)
        total += result[down:, right:][: image.shape[0], : image.shape[1]]
    return total / shifts**2


@channel_filter(_checks.wavelet_diffusion)
def wavelet_diffusion(
    image: Image,
    sigma: Any = None,
    *,
    iterations: int = 4,
    threshold: float = 2.75,
    k: float | None = None,
) -> Image:
    """Shrink the wavelet details, then diffuse away the ripples and specks left (lab 08).

    Hard shrinkage keeps edges and texture but leaves faint artefacts. They are much weaker than
    the edges, so Perona-Malik diffusion with a small k can tell the two apart.

    Parameters
    ----------
    sigma, threshold
        As in `wavelet_shrink`.
    iterations, k
        As in `perona_malik`. By default k is 0.3 sigma.

    Examples
    --------
    >>> noisy = np.random.default_rng(0).normal(0.5, 0.1, (64, 64))
    >>> bool(wavelet_diffusion(noisy, 0.1).std() < 0.02)
    True
    """
    shrunk = wavelet_shrink(image, sigma, mode="hard", threshold=threshold)
    return perona_malik(shrunk, iterations, 0.3 * sigma if k is None else k)
