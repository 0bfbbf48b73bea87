"""What a student reads on typing `dl.filters.median?` or `??`."""

import pytest
from IPython.core.oinspect import Inspector

from dip_lab import filters, fourier


def shown(function):
    return Inspector(theme_name="nocolor").info(function, function.__name__, detail_level=1)


@pytest.mark.parametrize("module", [filters, fourier])
def test_signatures_are_short(module):
    assert max(len(shown(getattr(module, name))["definition"]) for name in module.__all__) < 240


@pytest.mark.parametrize(
    ("function", "formula"),
    [
        (filters.median, "np.sort("),
        (filters.midpoint, "(values.max(axis=-1) + values.min(axis=-1)) / 2"),
        (filters.lowpass, "fft.fft2("),
        (filters.bilateral, "np.exp(-(difference**2) / (2 * sigma_range**2))"),
        (filters.perona_malik, "u = u + step * change"),
    ],
)
def test_the_source_holds_the_formula(function, formula):
    assert formula in shown(function)["source"]
