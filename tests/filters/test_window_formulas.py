"""Every window filter against its definition, on awkward images and under every border."""

import statistics
from functools import partial

import numpy as np
import pytest

from dip_lab import filters
from tests.filters import textbook
from tests.filters.cases import AWKWARD, BORDERS, assert_follows, noise

# Plain loops are slow. In the quick tier the other borders are left to test_twins and test_peers.
TIERED = [BORDERS[0], *(pytest.param(border, marks=pytest.mark.slow) for border in BORDERS[1:])]
every_border = pytest.mark.parametrize("border", TIERED)

COLOUR = {"colour": noise(5, 6, 3), "colour row": noise(1, 4, 3), "colour pixel": noise(1, 1, 3)}
LOPSIDED = np.array([[1, 1, 0, 0, 1], [0, 1, 1, 0, 0], [0, 0, 0, 1, 0]], dtype=bool)  # even count

ON_VALUES = [
    (filters.mean, statistics.fmean, {}),
    (filters.geometric_mean, textbook.geometric_mean, {}),
    (filters.harmonic_mean, textbook.harmonic_mean, {}),
    *(
        (filters.contraharmonic_mean, textbook.contraharmonic_mean, {"q": q})
        for q in (1.5, 0, -0.5, -1, -3, 200, -200)
    ),
    (filters.median, statistics.median, {}),
    (filters.minimum, min, {}),
    (filters.maximum, max, {}),
    (filters.midpoint, lambda values: (min(values) + max(values)) / 2, {}),
    (filters.alpha_trimmed_mean, textbook.alpha_trimmed_mean, {"trim": 1}),
]
on_values = pytest.mark.parametrize(
    ("function", "rule", "options"),
    ON_VALUES,
    ids=[f"{function.__name__}{list(options.values())}" for function, _, options in ON_VALUES],
)


def check(function, rule, shape, border, images=AWKWARD):
    definition = partial(textbook.each_window, rule, shape=shape, border=border)
    assert_follows(partial(function, border=border), definition, images)


@every_border
@on_values
@pytest.mark.parametrize("size", [(3, 3), (5, 5), (1, 3)], ids=str)
def test_means_and_ranks(function, rule, options, size, border):
    function = partial(function, size=size, **options)
    check(function, lambda w: rule(w.ravel().tolist(), **options), size, border)


@on_values
@pytest.mark.parametrize(
    "mask",
    [LOPSIDED, filters.footprint("disk", 7), filters.footprint("cross", 3)],
    ids=["lopsided", "disk", "cross"],
)
def test_footprints(function, rule, options, mask):
    function = partial(function, footprint=mask, **options)
    check(function, lambda w: rule(w[mask].tolist(), **options), mask.shape, "symmetric")


@pytest.mark.slow
@on_values
@pytest.mark.parametrize("size", [(7, 7), (15, 15), (3, 27), (45, 1), (25, 25)], ids=str)
def test_wide_windows(function, rule, options, size):
    function = partial(function, size=size, **options)
    images = {name: AWKWARD[name] for name in ("non-square", "8-bit levels")}
    check(function, lambda w: rule(w.ravel().tolist(), **options), size, "reflect", images)


@every_border
@pytest.mark.parametrize("shape", [(1, 1), (3, 5), (5, 1), (9, 17)], ids=str)
def test_correlate_and_convolve(shape, border):
    kernel = (noise(*shape, seed=3) - 0.4) / shape[1]
    check(partial(filters.correlate, kernel=kernel), lambda w: np.sum(w * kernel), shape, border)
    turned = kernel[::-1, ::-1]
    check(partial(filters.convolve, kernel=kernel), lambda w: np.sum(w * turned), shape, border)


@every_border
@pytest.mark.parametrize(("sigma", "radius", "width"), [(0.6, None, 5), (1, None, 7), (10, 1, 3)])
def test_gaussian(sigma, radius, width, border):
    function = partial(filters.gaussian, sigma=sigma, radius=radius)
    check(function, partial(textbook.gaussian, sigma=sigma), (width, width), border)


@every_border
@pytest.mark.parametrize("noise_variance", [1e-4, 0.06])
@pytest.mark.parametrize("size", [(3, 3), (1, 5), (15, 15)], ids=str)
def test_adaptive_local(size, noise_variance, border):
    function = partial(filters.adaptive_local, size=size, noise_variance=noise_variance)
    check(function, partial(textbook.adaptive_local, noise_variance=noise_variance), size, border)


@every_border
@pytest.mark.parametrize("max_size", [3, 5, 9])
def test_adaptive_median(max_size, border):
    dense = {"dense": np.where(noise(12, 11) < 0.9, noise(12, 11, seed=1).round(), 0.5)}
    function = partial(filters.adaptive_median, max_size=max_size)
    check(function, textbook.adaptive_median, (max_size, max_size), border, AWKWARD | dense)


@pytest.mark.parametrize("border", [*TIERED, "shrink"])
@pytest.mark.parametrize(("color", "norm"), [("joint", 2), ("sum", 1)])
def test_bilateral(color, norm, border):
    sigmas = {"sigma_space": 0.6, "sigma_range": 0.3}
    rule = partial(textbook.bilateral, norm=norm, **sigmas)
    images = AWKWARD | COLOUR if color == "joint" else COLOUR
    check(partial(filters.bilateral, color=color, **sigmas), rule, (5, 5), border, images)


def test_bilateral_on_a_lopsided_footprint():
    options = {"sigma_space": 2, "sigma_range": 0.2, "footprint": LOPSIDED}
    rule = partial(textbook.bilateral, **options)
    check(partial(filters.bilateral, **options), rule, LOPSIDED.shape, "wrap")


@every_border
@pytest.mark.parametrize("size", [(1, 1), (3, 3), (5, 5), (3, 1)], ids=str)
def test_fuzzy_mean(size, border):
    check(partial(filters.fuzzy_mean, size=size), textbook.fuzzy_mean, size, border)


@every_border
@pytest.mark.parametrize(("patch", "search", "sigma"), [(1, 2, 0.2), (2, 1, 0), (0, 1, 0.1)])
def test_nl_means(patch, search, sigma, border):
    options = {"h": 0.25, "sigma": sigma, "patch_radius": patch}
    function = partial(filters.nl_means, search_radius=search, **options)
    width = 2 * (patch + search) + 1
    check(function, partial(textbook.nl_means, **options), (width, width), border, AWKWARD | COLOUR)


def test_footprint_shapes():
    def drawn(shape):
        return ["".join(".#"[int(on)] for on in row) for row in filters.footprint(shape, 5)[:3]]

    assert drawn("square") == ["#####", "#####", "#####"]
    assert drawn("cross") == ["..#..", "..#..", "#####"]
    assert drawn("diamond") == ["..#..", ".###.", "#####"]
    assert drawn("disk") == [".###.", "#####", "#####"]
