"""The low-pass curves H(D) that `fourier` draws and `filters` applies."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .images._arguments import number, one_of
from .images._pixels import Image

KINDS = ("ideal", "butterworth", "gaussian", "exponential", "trapezoid")


def lowpass_curve(
    kind: str, cutoff: float, order: float, stop: float | None, half_power: bool
) -> Callable[[Image], Image]:
    """Check the parameters, and return H as a function of the distance D."""
    one_of("kind", kind, KINDS)
    cutoff = number("cutoff", cutoff, at_least=0)
    n = 2 if kind == "gaussian" else number("order", order, above=0)
    end = _checked_stop(stop, cutoff) if kind == "trapezoid" else math.inf

    @np.errstate(over="ignore", under="ignore")
    def curve(d: Image) -> Image:
        if kind == "trapezoid":
            return np.clip((end - d) / (end - cutoff), 0, 1)
        if kind == "ideal" or cutoff == 0:
            return (d <= cutoff).astype(d.dtype)
        if kind == "butterworth":
            return 1 / (1 + (math.sqrt(2) - 1 if half_power else 1) * ((d / cutoff) ** 2) ** n)
        return np.exp(-(math.log(2) / 2 if half_power else 0.5) * (d / cutoff) ** n)

    return curve


def checked_transfer(transfer: ArrayLike) -> NDArray[Any]:
    """Return a user's H as a 2-D array of finite numbers, real or complex, at face value."""
    h = np.asarray(transfer)
    if h.ndim != 2 or h.size == 0 or h.dtype.kind not in "biufc":
        raise ValueError(
            f"The transfer function has shape {h.shape} and holds {h.dtype}. Give a 2-D array of "
            "numbers, as dl.fourier.transfer returns."
        )
    if not np.isfinite(h).all():
        raise ValueError(
            "The transfer function holds NaN or infinite values. Is there a division by D, which "
            "is 0 at the centre?"
        )
    return h


def _checked_stop(stop: float | None, cutoff: float) -> float:
    if stop is None or number("stop", stop) <= cutoff:
        raise ValueError(
            f"stop is {stop}, but the trapezoid falls from 1 at the cutoff ({cutoff:g}) to 0 at "
            f"stop. Give a stop above the cutoff, such as stop={cutoff + 40:g}."
        )
    return float(stop)
