"""Each noise model, fitted to the histogram of a flat patch by maximum likelihood."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import scipy

from ..images._pixels import Image
from ._histogram import Histogram

Curve = Callable[[Image], Image]

_LARGEST_SHAPE = 400  # an Erlang density beyond this is a Gaussian one


@dataclass(frozen=True)
class Candidate:
    """A model with its numbers filled in; `unknowns` counts those taken from the data."""

    name: str
    background: float
    parameters: dict[str, float]
    cdf: Curve
    density: Curve
    unknowns: int = 2


def candidates(data: Histogram) -> Iterator[Candidate]:
    """Yield the best fit of every model that could have made the data."""
    mean, sigma = data.values.mean(), data.values.std()
    low, high = data.values[0] - data.step / 2, data.values[-1] + data.step / 2
    skew = max(float(np.mean(((data.values - mean) / sigma) ** 3)), 0.11)

    yield _fitted(data, gaussian, [mean, sigma])
    yield _fitted(data, _uniform, [low, high])
    yield _fitted(data, _rayleigh, [min(low, mean - 1.91 * sigma), mean])
    yield _fitted(data, _exponential, [low, mean])
    # Clipping hides the skew, so Erlang's search also sets out from the lowest value.
    starts = (min(low, mean - 2 * sigma / skew), low - sigma / 4)
    erlangs = [_fitted(data, _erlang, [start, mean, sigma]) for start in starts]
    yield min(erlangs, key=lambda model: data.misfit(model.cdf(data.edges)))
    if np.isin(data.values, (0, 1)).any():
        yield _salt_pepper(data)
    if peak := _photons_at_white(data):
        yield _fitted(data, lambda level: _poisson(level, peak), [mean])


def _fitted(data: Histogram, model: Callable[..., Candidate], guess: Sequence[float]) -> Candidate:
    """Search from `guess`. All unknowns are grey levels, so one step size suits them all."""
    unit = data.values.std()

    def candidate(moves: Image) -> Candidate:
        return model(*(guess + unit * moves).tolist())

    simplex = np.vstack([np.zeros(len(guess)), -0.1 * np.eye(len(guess))])
    best = scipy.optimize.minimize(
        lambda moves: data.misfit(candidate(moves).cdf(data.edges)),
        simplex[0],
        method="Nelder-Mead",
        options={"initial_simplex": simplex, "xatol": 0.01, "fatol": 0.05},
    )
    return candidate(best.x)


def _positive(value: float) -> float:
    return max(value, 1e-12)


def gaussian(mean: float, sigma: float) -> Candidate:
    width = _positive(sigma)
    return Candidate(
        "gaussian",
        mean,
        {"sigma": max(sigma, 0.0)},
        lambda z: scipy.special.ndtr((z - mean) / width),
        lambda z: np.exp(-0.5 * ((z - mean) / width) ** 2) / (width * math.sqrt(2 * math.pi)),
    )


def _uniform(low: float, high: float) -> Candidate:
    width = _positive(high - low)
    return Candidate(
        "uniform",
        low + width / 2,
        {"low": -width / 2, "high": width / 2},
        lambda z: ((z - low) / width).clip(0, 1),
        lambda z: ((z >= low) & (z <= high)) / width,
    )


def _rayleigh(start: float, mean: float) -> Candidate:
    scale = _positive(mean - start) / math.sqrt(math.pi / 2)

    def x(z: Image) -> Image:
        return np.maximum(z - start, 0) / scale

    return Candidate(
        "rayleigh",
        start,
        {"scale": scale},
        lambda z: -np.expm1(-0.5 * x(z) ** 2),
        lambda z: x(z) * np.exp(-0.5 * x(z) ** 2) / scale,
    )


def _exponential(start: float, mean: float) -> Candidate:
    scale = _positive(mean - start)
    return Candidate(
        "exponential",
        start,
        {"scale": scale},
        lambda z: -np.expm1(-np.maximum(z - start, 0) / scale),
        lambda z: (z >= start) * np.exp(-np.maximum(z - start, 0) / scale) / scale,
    )


def _erlang(start: float, mean: float, sigma: float) -> Candidate:
    sigma = _positive(sigma)
    shape = min((_positive(mean - start) / sigma) ** 2, _LARGEST_SHAPE)
    scale = sigma / math.sqrt(shape)
    start = mean - shape * scale

    def density(z: Image) -> Image:
        x = np.where(z > start, (z - start) / scale, 1)
        return (z > start) * np.exp((shape - 1) * np.log(x) - x - math.lgamma(shape)) / scale

    return Candidate(
        "erlang",
        start,
        {"shape": shape, "scale": scale},
        lambda z: scipy.special.gammainc(shape, np.maximum(z - start, 0) / scale),
        density,
        unknowns=3,
    )


def _salt_pepper(data: Histogram) -> Candidate:
    """Spikes at black and white. The pixels that were not hit may vary a little."""
    values = data.values
    spared = ~np.isin(values, (0, 1))
    if not spared.any():
        spared = values == round(values.mean())
    rest = gaussian(float(values[spared].mean()), max(values[spared].std(), data.step / 8))
    pepper, salt = (float(np.mean((values == limit) & ~spared)) for limit in (0, 1))
    amount = pepper + salt
    return Candidate(
        "salt_pepper",
        rest.background,
        {"amount": amount, "salt": salt / amount},
        lambda z: pepper * (z >= 0) + salt * (z >= 1) + (1 - amount) * rest.cdf(z),
        lambda z: (1 - amount) * rest.density(z),
        unknowns=4 if len(data.levels) > 1 else 1,
    )


def _poisson(level: float, peak: float) -> Candidate:
    photons = _positive(level * peak)

    def density(z: Image) -> Image:
        k = np.maximum(z * peak, 0)
        return (
            (z >= 0) * peak * np.exp(k * math.log(photons) - photons - scipy.special.gammaln(k + 1))
        )

    return Candidate(
        "poisson",
        photons / peak,
        {"peak": peak},
        lambda z: (z >= 0) * scipy.special.pdtr(np.floor(np.maximum(z * peak, 0)), photons),
        density,
        unknowns=1,
    )


def _photons_at_white(data: Histogram) -> float | None:
    """Photon counts leave evenly spaced levels. Return 1 / spacing, unless a file's bits did it."""
    if not 2 < len(data.levels) < len(data.values) / 3 or data.values[0] < 0:
        return None
    rungs = np.round(np.diff(data.levels, prepend=data.levels[0]) / data.step).cumsum()
    spacing, first = np.polyfit(rungs, data.levels, 1)
    counts = rungs + round(first / spacing)
    peak = float(counts @ counts / (counts @ data.levels))
    even = np.abs(data.levels * peak - counts).max() < 0.35
    return peak if even and not np.isclose(peak, (255, 65535), rtol=0.005).any() else None
