"""Filters that multiply the spectrum by a transfer function: G = H F (lab 05)."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import scipy
from numpy.typing import ArrayLike

from .._transfers import bandpass_curve, lowpass_curve, wrapped_distance
from ..fourier import distance
from ..images._pixels import Image
from . import _checks, _fast
from ._running import channel_filter


@channel_filter(_checks.lowpass, _fast.lowpass)
def lowpass(
    image: Image,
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
    f = _mirrored(image) if pad else image
    d = distance(f.shape) / (2 if pad else 1)
    spectrum = scipy.fft.fftshift(scipy.fft.fft2(f))
    spectrum *= lowpass_curve(d, kind, cutoff, order, stop, half_power)
    result = scipy.fft.ifft2(scipy.fft.ifftshift(spectrum)).real
    return result[: image.shape[0], : image.shape[1]]


@channel_filter(_checks.lowpass, _fast.highpass)
def highpass(
    image: Image,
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
    f = _mirrored(image) if pad else image
    d = distance(f.shape) / (2 if pad else 1)
    spectrum = scipy.fft.fftshift(scipy.fft.fft2(f))
    spectrum *= 1 - lowpass_curve(d, kind, cutoff, order, stop, half_power)
    result = scipy.fft.ifft2(scipy.fft.ifftshift(spectrum)).real
    return result[: image.shape[0], : image.shape[1]]


@channel_filter(_checks.bandpass, _fast.bandreject)
def bandreject(
    image: Image,
    center: float,
    width: float,
    *,
    kind: str = "gaussian",
    order: float = 2,
    pad: bool = False,
) -> Image:
    """Remove a ring of frequencies: waves of one period, in any direction (lab 05).

    Parameters
    ----------
    center, width
        The ring's radius C and its width W, in cycles per image.
    kind, order
        The shape of H, with n the order::

            "ideal"         0 where C - W/2 <= D <= C + W/2, else 1
            "butterworth"   1 / (1 + (D W / (D^2 - C^2))^(2 n))
            "gaussian"      1 - exp(-((D^2 - C^2) / (D W))^2)

    pad
        As in `lowpass`.

    Examples
    --------
    >>> bandreject([[0, 2, 0, 2]], 2, 1, kind="ideal")
    array([[1., 1., 1., 1.]])
    """
    f = _mirrored(image) if pad else image
    d = distance(f.shape) / (2 if pad else 1)
    spectrum = scipy.fft.fftshift(scipy.fft.fft2(f))
    spectrum *= 1 - bandpass_curve(d, kind, center, width, order)
    result = scipy.fft.ifft2(scipy.fft.ifftshift(spectrum)).real
    return result[: image.shape[0], : image.shape[1]]


@channel_filter(_checks.bandpass, _fast.bandpass)
def bandpass(
    image: Image,
    center: float,
    width: float,
    *,
    kind: str = "gaussian",
    order: float = 2,
    pad: bool = False,
) -> Image:
    """Keep what `bandreject` removes, with the transfer function 1 - H (lab 05).

    The result is signed: show it with ``dl.view.signed``. The parameters are `bandreject`'s.

    Examples
    --------
    >>> bandpass([[0, 2, 0, 2]], 2, 1, kind="ideal")
    array([[-1.,  1., -1.,  1.]])
    """
    f = _mirrored(image) if pad else image
    d = distance(f.shape) / (2 if pad else 1)
    spectrum = scipy.fft.fftshift(scipy.fft.fft2(f))
    spectrum *= bandpass_curve(d, kind, center, width, order)
    result = scipy.fft.ifft2(scipy.fft.ifftshift(spectrum)).real
    return result[: image.shape[0], : image.shape[1]]


@channel_filter(_checks.notch, _fast.notch)
def notch(image: Image, frequencies: Sequence[Sequence[float]], radius: float) -> Image:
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
    rows, cols = image.shape
    spectrum = scipy.fft.fft2(image)  # Not centred: the frequency (u, v) is at spectrum[u, v].
    u, v = np.ogrid[:rows, :cols]
    for peak_u, peak_v in frequencies:
        for sign in (1, -1):
            du, dv = (
                wrapped_distance(u, sign * peak_u, rows),
                wrapped_distance(v, sign * peak_v, cols),
            )
            spectrum[du**2 + dv**2 <= radius**2] = 0
            spectrum[(du <= 0.5) & (dv <= 0.5)] = 0  # The nearest frequency always goes.
    return scipy.fft.ifft2(spectrum).real


@channel_filter(_checks.apply_transfer)
def apply_transfer(image: Image, transfer: ArrayLike) -> Image:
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
    spectrum = scipy.fft.fftshift(scipy.fft.fft2(image))
    spectrum *= transfer
    return scipy.fft.ifft2(scipy.fft.ifftshift(spectrum)).real


def _mirrored(image: Image) -> Image:
    """The image and its mirror images: twice as high and twice as wide."""
    return np.pad(image, [(0, side) for side in image.shape], "symmetric")
