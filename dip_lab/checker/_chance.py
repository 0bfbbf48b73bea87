"""Tests of random answers, which a right answer fails less than once in ten million runs.

Every test asks whether a count of n independent events of probability p is believable. By
Chernoff's bound, a count as far from n p as k, on that side, has a probability of at most
exp(-n KL(k/n, p)). We reject where n KL > 23, so a right answer fails one count with a probability
under 2 exp(-23) = 2.1e-10. A run makes fewer than 100 counts: under 2.1e-8 in all. Hoeffding
(1963, theorem 4) showed that the same bound holds for drawing without replacement, so an answer
that hits an exact number of pixels is covered too.
"""

import math
from collections.abc import Callable
from statistics import NormalDist

import numpy as np

from ._wire import Array

_SURPRISE_LIMIT = 23
_LEVELS = (0.001, 0.01, 0.05, 0.15, 0.3, 0.5, 0.7, 0.85, 0.95, 0.99, 0.999)

# Each distribution, by the value below which a share p of it lies.
QUANTILES: dict[str, Callable[[float], float]] = {
    "gaussian": NormalDist().inv_cdf,
    "uniform": lambda p: p,
    "rayleigh": lambda p: math.sqrt(-math.log1p(-p)),
    "exponential": lambda p: -math.log1p(-p),
}


def believable(events: Array, probability: float) -> bool:
    """Could these True and False values have come up, if each is True with this probability?"""
    share = float(np.mean(events))
    surprise = 0.0
    for seen, expected in ((share, probability), (1 - share, 1 - probability)):
        if seen > 0:
            surprise += seen * math.log(seen / expected) if expected > 0 else math.inf
    return events.size * surprise <= _SURPRISE_LIMIT


def follows(sample: Array, distribution: str) -> bool:
    """Could this 2-D sample be independent draws from one of the `QUANTILES`?"""
    quantile = QUANTILES[distribution]
    if not all(believable(sample < quantile(level), level) for level in _LEVELS):
        return False
    # Independent neighbours, in pairs that share no pixel, are on one side half of the time.
    low = sample < quantile(0.5)
    return all(believable(side[:-1:2] == side[1::2], 0.5) for side in (low, low.T))


def repeats(sample: Array) -> bool:
    """Is one row, one column or one value copied all over this 2-D sample?"""
    copied = [np.allclose(side, side[0], atol=1e-6) for side in (sample, sample.T)]
    return any(copied)
