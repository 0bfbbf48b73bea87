"""Filters that multiply the spectrum by a transfer function: G = H F (lab 05)."""

from collections.abc import Callable, Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import fft

from .._transfers import checked_transfer, lowpass_curve
from ..images._arguments import number, one_of
from ..images._pixels import Image, as_float
from ._bands import Advance, each_channel
from ._recording import recorded
from ._threads import CORES

# H at the frequencies u (a column) and v (a row), in cycles per image.
Transfer: TypeAlias = Callable[[Image, Image], NDArray[Any]]


@recorded
def lowpass(
    image: ArrayLike,
    cutoff: float,
    *,
    kind: str = "gaussian",
    order: float = 2,
    stop: float | None = None,
    pad: bool = False,
    half_power: bool = False,
    color: str = "separate",
) -> Image:
    """Keep the low frequencies and weaken the high ones, which smooths (lab 05).

    Parameters
    ----------
    cutoff
        D0, in cycles per image.
    kind, order, stop, half_power
        The shape of H: ``"ideal"``, ``"butterworth"``, ``"gaussian"``, ``"exponential"`` or
        ``"trapezoid"``. `dip_lab.fourier.transfer` gives the formulas.
    pad
        Mirror the image first, so that opposite edges do not bleed into each other. The cutoff
        keeps its meaning.
    color
        ``"separate"`` filters each channel. ``"value"`` filters only the brightness
        max(R, G, B), and keeps hue and saturation.

    Examples
    --------
    >>> lowpass([[0, 2, 0, 2]], 1, kind="ideal")
    array([[1., 1., 1., 1.]])
    """
    curve = lowpass_curve(kind, cutoff, order, stop, half_power)
    return _filter(image, lambda u, v: curve(np.sqrt(u * u + v * v)), pad, color)


@recorded
def highpass(
    image: ArrayLike,
    cutoff: float,
    *,
    kind: str = "gaussian",
    order: float = 2,
    stop: float | None = None,
    pad: bool = False,
    half_power: bool = False,
    color: str = "separate",
) -> Image:
    """Keep what `lowpass` removes, with the transfer function 1 - H (lab 05).

    The result is signed, with mean 0: show it with ``dl.view.signed``. The parameters are
    `lowpass`'s.

    Examples
    --------
    >>> highpass([[0, 2, 0, 2]], 1, kind="ideal")
    array([[-1.,  1., -1.,  1.]])
    """
    curve = lowpass_curve(kind, cutoff, order, stop, half_power)
    return _filter(image, lambda u, v: 1 - curve(np.sqrt(u * u + v * v)), pad, color)


@recorded
def notch(image: ArrayLike, frequencies: Sequence[Sequence[float]], radius: float) -> Image:
    """Remove periodic noise by setting the spectrum to 0 round its peaks (lab 05).

    Parameters
    ----------
    frequencies
        A list of peaks (u, v), in cycles per image: u down the rows and v along the columns, as
        in ``dl.noise.periodic``. Each one's mirror image (-u, -v) goes too.
    radius
        Everything within this distance of a peak goes. 0 removes just the nearest frequency.

    Examples
    --------
    >>> notch([[0, 2, 0, 2]], [(0, 2)], 0)
    array([[1., 1., 1., 1.]])
    """
    pixels, radius = as_float(image), number("radius", radius, at_least=0)
    rows, cols = pixels.shape[:2]
    peaks = _peaks(frequencies)

    def transfer(u: Image, v: Image) -> NDArray[np.bool_]:
        kept = np.ones((u.size, v.size), dtype=bool)
        for peak_u, peak_v in [*peaks, *-peaks]:
            kept &= (
                _around(u - peak_u, rows) ** 2 + _around(v - peak_v, cols) ** 2 > radius * radius
            )
            kept &= (_around(u - peak_u, rows) > 0.5) | (_around(v - peak_v, cols) > 0.5)
        return kept

    return _filter_periodic(pixels, transfer)


@recorded
def apply_transfer(image: ArrayLike, transfer: ArrayLike) -> Image:
    """Multiply the image's spectrum by your own H, and return the real part (lab 05).

    Parameters
    ----------
    transfer
        H, of shape (rows, cols) and centred: zero frequency is at (rows // 2, cols // 2).

    Examples
    --------
    >>> apply_transfer([[0, 2, 0, 2]], [[0, 0, 1, 0]])
    array([[1., 1., 1., 1.]])
    """
    pixels, centered = as_float(image), checked_transfer(transfer)
    if centered.shape != pixels.shape[:2]:
        raise ValueError(
            f"The transfer function's shape is {centered.shape} but the image's is "
            f"{pixels.shape[:2]}. Build it for image.shape[:2]."
        )
    h = fft.ifftshift(centered)

    def multiply(g: Image, advance: Advance) -> Image:
        spectrum = fft.fft2(g, workers=CORES)
        spectrum *= h
        advance(1)
        return fft.ifft2(spectrum, workers=CORES, overwrite_x=True).real.copy()

    return each_channel(multiply, pixels, 1)


def filter_mirrored(image: Image, transfer: Transfer) -> Image:
    """Filter the image as if it were mirrored to twice its size, which is what the DCT does."""
    u, v = np.ogrid[: image.shape[0], : image.shape[1]]
    h = transfer(u / 2, v / 2).astype(image.dtype)

    def multiply(g: Image, advance: Advance) -> Image:
        spectrum = fft.dctn(g, workers=CORES)
        spectrum *= h
        advance(1)
        return fft.idctn(spectrum, workers=CORES, overwrite_x=True)

    return each_channel(multiply, image, 1)


def _filter_periodic(image: Image, transfer: Transfer) -> Image:
    """Filter with a symmetric H, for which half of the spectrum is enough."""
    rows, cols = image.shape[:2]
    u = fft.ifftshift(np.arange(rows, dtype=image.dtype) - rows // 2)
    h = transfer(u[:, np.newaxis], np.arange(cols // 2 + 1, dtype=image.dtype))

    def multiply(g: Image, advance: Advance) -> Image:
        spectrum = fft.rfft2(g, workers=CORES)
        spectrum *= h
        advance(1)
        return fft.irfft2(spectrum, g.shape, workers=CORES, overwrite_x=True)

    return each_channel(multiply, image, 1)


def _filter(image: ArrayLike, transfer: Transfer, pad: bool, color: str) -> Image:
    pixels = as_float(image)
    apply = filter_mirrored if pad else _filter_periodic
    if one_of("color", color, ("separate", "value")) == "separate" or pixels.ndim == 2:
        return apply(pixels, transfer)
    value = pixels.max(axis=2)
    change = apply(value, transfer) - value
    # Scaling R, G and B alike keeps hue and saturation. Black has neither, and turns grey.
    lit = value[..., np.newaxis]
    share = np.divide(np.maximum(pixels, 0), lit, out=np.ones_like(pixels), where=lit > 0)
    return pixels + share * change[..., np.newaxis]


def _peaks(frequencies: Sequence[Sequence[float]]) -> NDArray[np.float64]:
    try:
        peaks = np.array(frequencies, dtype=float, ndmin=2)
    except (TypeError, ValueError):
        peaks = np.array(np.nan)
    if peaks.size and (peaks.shape[1:] != (2,) or not np.isfinite(peaks).all()):
        raise ValueError(
            f"frequencies is {frequencies!r:.60}. Give a list of (u, v) pairs, such as [(30, 40)]."
        )
    return peaks.reshape(-1, 2)


def _around(difference: Image, period: int) -> Image:
    """The size of a difference of frequencies; the spectrum repeats, so it may wrap round."""
    return np.abs((difference + period / 2) % period - period / 2)
