"""Wavelet shrinkage, alone and with diffusion (lab 08)."""

from itertools import product

import numpy as np
import pywt
from numpy.typing import ArrayLike

from ..images._arguments import number, one_of, whole_number
from ..images._pixels import Image, as_float
from ._bands import Advance, each_channel, sweep
from ._diffusion import perona_malik
from ._numerics import noise_sigma
from ._recording import recorded
from ._threads import checkpoint

_THRESHOLDS = {"soft": 1.5, "hard": 3.0}


@recorded
def wavelet_shrink(
    image: ArrayLike,
    sigma: float | None = None,
    *,
    mode: str = "soft",
    threshold: float | None = None,
    wavelet: str = "sym4",
    levels: int | None = None,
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
    pixels, basis = as_float(image), _wavelet(wavelet)
    default = _THRESHOLDS[one_of("mode", mode, _THRESHOLDS)]
    multiple = default if threshold is None else number("threshold", threshold, at_least=0)
    limit = multiple * noise_sigma(sigma, pixels)
    depth = 3 if levels is None else whole_number("levels", levels, at_least=1, at_most=10)
    shifts = whole_number("shifts", shifts, at_least=1, at_most=32)

    def shrink(d: Image) -> Image:
        return d - np.clip(d, -limit, limit) if mode == "soft" else d * (np.abs(d) > limit)

    def denoise(g: Image, levels: int) -> Image:
        coarse, details = pywt.dwt2(g, basis)
        if levels > 1:
            coarse = denoise(coarse, levels - 1)
        return pywt.idwt2((coarse, tuple(map(shrink, details))), basis)[: len(g), : g.shape[1]]

    def spin(g: Image) -> list[Image]:
        total = np.zeros_like(g)
        for down, right in product(range(shifts), repeat=2):
            checkpoint()
            total += denoise(np.pad(g, ((down, 0), (right, 0)), "symmetric"), depth)[down:, right:]
        return [total / shifts**2]

    def solve(g: Image, advance: Advance) -> Image:
        # A multiple of 2^levels, so that every band is halved along the same lines.
        return sweep(spin, [g], basis.dec_len << depth, advance=advance)[0]

    return each_channel(solve, pixels, pixels.shape[0] * pixels.shape[1])


@recorded
def wavelet_diffusion(
    image: ArrayLike,
    sigma: float | None = None,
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
    pixels = as_float(image)
    sigma = noise_sigma(sigma, pixels)
    k = 0.3 * sigma if k is None else number("k", k, at_least=0)
    unit = max(sigma, 1)  # Both steps would otherwise repeat a warning about a 0-255 sigma.
    shrunk = wavelet_shrink(pixels / unit, sigma / unit, mode="hard", threshold=threshold)
    return perona_malik(shrunk, iterations, k / unit) * unit


def _wavelet(name: str) -> pywt.Wavelet:
    if not isinstance(name, str) or name not in pywt.wavelist(kind="discrete"):
        raise ValueError(
            f"wavelet is {name!r:.60}. Choose 'haar', 'db2', 'sym4' or another name from "
            "pywt.wavelist(kind='discrete')."
        )
    return pywt.Wavelet(name)
