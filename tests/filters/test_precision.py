"""Values at the ends of what floats can hold."""

from functools import partial

import numpy as np
import pytest

from dip_lab import filters
from tests.filters import textbook
from tests.filters.cases import EVERY, WINDOWED, every_filter, noise

pytestmark = pytest.mark.usefixtures("twin_and_definition")

WIDE = {
    "mean 31": partial(filters.mean, size=31),
    "correlate 15": partial(filters.correlate, kernel=np.full((15, 15), 1 / 225)),
    "gaussian 31": partial(filters.gaussian, sigma=5),
    "adaptive_local 31": partial(filters.adaptive_local, size=31, noise_variance=0.05),
    "contraharmonic -3": partial(filters.contraharmonic_mean, size=3, q=-3),
}


@pytest.mark.parametrize("name", WINDOWED | WIDE)
@pytest.mark.parametrize("outlier", [1e15, 1e-30, 0])
def test_one_extreme_value_changes_only_the_windows_that_hold_it(name, outlier):
    function, image = (WINDOWED | WIDE)[name], noise(42, 50, dtype=np.float32) + 0.1
    spoiled = image.copy()
    spoiled[20, 20] = outlier
    change = function(spoiled) - function(image)
    assert np.isfinite(change).all()
    change[5:36, 5:36] = 0
    assert np.abs(change).max() < 2e-6


@pytest.mark.parametrize(
    "name", sorted({*WINDOWED, "curvature_flow"} - {"adaptive_local", "bilateral", "nl_means"})
)
@pytest.mark.parametrize("scale", [1e-30, 1e-12, 1e12, 1e30])
def test_scaling_the_image_scales_the_result(name, scale):
    image = noise(8, 9, dtype=np.float32) + 0.1
    result = EVERY[name](image * scale)
    np.testing.assert_allclose(result / scale, EVERY[name](image), rtol=3e-5)


@every_filter
@pytest.mark.parametrize("scale", [1e-42, 1e-22, 1e12, 1e30])
def test_results_stay_finite_far_from_the_usual_scale(name, scale):
    assert np.isfinite(EVERY[name](noise(8, 9, dtype=np.float32) * scale)).all()


def test_the_geometric_mean_of_a_dark_wide_window_does_not_underflow():
    dark = np.full((20, 20), 1e-3, dtype=np.float32)
    np.testing.assert_allclose(filters.geometric_mean(dark, 15), dark, rtol=1e-5)


def test_negative_zero_counts_as_zero():
    row = np.array([[1, 0.0, -0.0, 1, 1, 1]])
    expected = [[0, 0, 0, 0, 1, 1]]
    np.testing.assert_array_equal(filters.harmonic_mean(row, (1, 3)), expected)
    for q in (-1, -2, -3):
        np.testing.assert_array_equal(filters.contraharmonic_mean(row, (1, 3), q), expected)


def test_the_local_variance_of_faint_noise_on_a_bright_patch_is_not_rounding():
    image = (0.9 + 1e-3 * noise(12, 12)).astype(np.float32)
    rule = partial(textbook.adaptive_local, noise_variance=4e-8)
    expected = textbook.each_window(rule, image, (5, 5), "symmetric")
    np.testing.assert_allclose(filters.adaptive_local(image, 5, 4e-8), expected, atol=2e-7, rtol=0)


@pytest.mark.filterwarnings("ignore:sigma_range is above 1")
def test_a_shrunk_window_ignores_the_outside_however_wide_the_range():
    flat = np.full((4, 4), 0.5, dtype=np.float32)
    np.testing.assert_array_equal(filters.bilateral(flat, 1, 1e300, border="shrink"), flat)
