import inspect

import numpy as np
import pytest
from scipy import stats

from dip_lab.checker import _chance
from tests.checker.examining import ANSWERS, verdict_on
from tests.shipped import EXERCISES

RANDOM = ["gaussian_arrays", "rayleigh_arrays", "impulse_masks"]


def chance_of_rejection(count, probability, believable):
    """The exact binomial probability of the counts that are rejected, found by bisection."""

    def last_believed(good, bad):
        while abs(good - bad) > 1:
            middle = (good + bad) // 2
            accepted = believable(np.arange(count) < middle, probability)
            good, bad = (middle, bad) if accepted else (good, middle)
        return good

    typical = round(count * probability)
    low, high = last_believed(typical, -1), last_believed(typical, count + 1)
    return stats.binom.cdf(low - 1, count, probability) + stats.binom.sf(high, count, probability)


@pytest.mark.parametrize("name", RANDOM)
@pytest.mark.parametrize("seed", [None, 1, 2, 3])
def test_a_right_answer_is_rejected_less_than_once_in_a_million_runs(name, seed, monkeypatch):
    believable, counts = _chance.believable, []

    def spy(events, probability):
        counts.append((events.size, probability))
        return believable(events, probability)

    for module in (_chance, inspect.getmodule(EXERCISES["salt_pepper"].solution)):
        monkeypatch.setattr(module, "believable", spy)
    assert verdict_on(ANSWERS[name], seed)
    assert 30 < len(counts) < 100
    assert sum(chance_of_rejection(*count, believable) for count in counts) < 2.1e-8


@pytest.mark.parametrize("name", [*RANDOM, "impulse_exact_count", "gaussian_box_muller"])
def test_right_answers_pass_on_many_seeds(name):
    assert all(verdict_on(ANSWERS[name], seed) for seed in range(40))


@pytest.mark.parametrize(
    ("name", "edits"),
    [
        ("gaussian_arrays", ("variance**0.5", "1.1 * variance**0.5")),
        ("gaussian_arrays", ("variance**0.5", "0.9 * variance**0.5")),
        ("gaussian_arrays", ("standard_normal(", "uniform(-(3**0.5), 3**0.5, ")),
        ("gaussian_arrays", ("+ noise", "+ np.sort(noise)")),
        ("rayleigh_arrays", ("b / 2", "b / 2.4")),
        ("impulse_masks", ("amount / 2", "amount / 2.2")),
        (
            "impulse_exact_count",
            ("rng.choice(image.size, count, replace=False)", "np.arange(count)"),
        ),
    ],
)
def test_noise_that_is_a_little_wrong_fails(name, edits):
    assert not any(verdict_on(ANSWERS[name].edited(*edits), seed) for seed in (None, 1, 2))


@pytest.mark.parametrize(
    ("name", "reference"),
    [
        ("gaussian", stats.norm),
        ("uniform", stats.uniform),
        ("rayleigh", stats.rayleigh(scale=0.5**0.5)),
        ("exponential", stats.expon),
    ],
)
def test_quantiles_agree_with_scipy(name, reference):
    levels = [0.001, 0.3, 0.5, 0.999]
    assert np.allclose(list(map(_chance.QUANTILES[name], levels)), reference.ppf(levels))
