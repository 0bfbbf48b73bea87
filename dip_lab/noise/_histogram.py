"""A histogram that is fair to every model, also when the values were rounded or clipped."""

from dataclasses import dataclass

import numpy as np
import scipy

from ..images._pixels import Image

# The tails tell the models apart, so the bins hold fewer pixels there.
_QUANTILES = scipy.special.ndtr(np.linspace(-3, 3, 41))


@dataclass(frozen=True)
class Histogram:
    """`counts` has one more entry than `edges`: the outer bins are open-ended.

    Clipped pixels fall in those bins, which says of each only that it lay beyond black or white.
    """

    values: Image
    levels: Image  # the distinct values, other than black and white
    step: float  # the usual gap between levels, such as 1/255
    edges: Image
    counts: Image

    def misfit(self, cdf: Image) -> float:
        """Minus twice the log-likelihood of a model, given its distribution function at `edges`."""
        chances = np.concatenate((cdf, [1.0]))
        chances[1:] -= cdf
        return -2 * float(self.counts @ np.log(np.maximum(chances, 1e-30)))

    def distance(self, cdf: Image) -> float:
        """The largest gap between the model's distribution function and the measured one."""
        return float(np.abs(self.counts.cumsum()[:-1] / self.values.size - cdf).max())


def histogram(values: Image) -> Histogram:
    """Bin the values, with every edge between two levels, so that rounding leaves no comb."""
    values = np.sort(values, axis=None).astype(np.float64)
    inner = values[(values != 0) & (values != 1)]
    levels = np.unique(inner)
    step = float(np.median(np.diff(levels))) if len(levels) > 2 else _finest_step(values)

    edges = []
    if len(levels):
        cuts = np.searchsorted(levels, inner[(_QUANTILES * len(inner)).astype(int)])
        cuts = np.union1d(cuts, cuts + 1) if len(levels) < 64 else cuts
        cuts = cuts[(cuts > 0) & (cuts < len(levels))]
        edges += [*(levels[cuts - 1] + levels[cuts]) / 2]
        edges += [levels[0] - step / 2, levels[-1] + step / 2]
    for limit, inward in ((0, 1), (1, -1)):
        if (values == limit).any():
            edges = [edge for edge in edges if abs(edge - limit) > step / 2 * 1.001]
            edges.append(limit + inward * step / 2)

    unique = np.unique(edges)
    counts = np.diff(np.searchsorted(values, unique), prepend=0, append=len(values))
    return Histogram(values, levels, step, unique, counts.astype(np.float64))


def _finest_step(values: Image) -> float:
    return float(np.diff(np.unique(values)).min(initial=1 / 255))
