"""The awkward images, and one typical call of every filter."""

from functools import partial
from unittest import mock

import numpy as np
import pytest

from dip_lab import filters
from dip_lab.filters import _running

BORDERS = ["symmetric", "reflect", "edge", "constant", "wrap", "keep"]


def noise(*shape, dtype=np.float64, seed=0):
    return np.random.default_rng(seed).random(shape).astype(dtype)


AWKWARD = {
    "odd": noise(7, 7),
    "non-square": noise(6, 9),
    "row": noise(1, 8),
    "column": noise(4, 1),
    "smaller than the window": noise(2, 3),
    "one pixel": noise(1, 1),
    "flat": np.full((5, 6), 0.3),
    "black": np.zeros((4, 4)),
    "exact zeros": noise(7, 8) * (noise(7, 8, seed=1) > 0.15),
    "impulses": np.select([noise(8, 7) < 0.3, noise(8, 7) > 0.7], [0, 1], noise(8, 7, seed=1)),
    "8-bit levels": np.rint(noise(7, 8) * 255) / 255,
}

WINDOWED = {
    "correlate": partial(filters.correlate, kernel=[[0.1, 0.2, 0.3], [0, 0.1, 0], [0.3, 0, 0]]),
    "convolve": partial(filters.convolve, kernel=[[0.5, 0.3, 0.2]]),
    "gaussian": partial(filters.gaussian, sigma=1),
    "mean": partial(filters.mean, size=5),
    "geometric_mean": partial(filters.geometric_mean, size=3),
    "harmonic_mean": partial(filters.harmonic_mean, size=3),
    "contraharmonic_mean": partial(filters.contraharmonic_mean, size=3, q=1.5),
    "median": partial(filters.median, size=5),
    "minimum": partial(filters.minimum, size=3),
    "maximum": partial(filters.maximum, size=(3, 5)),
    "midpoint": partial(filters.midpoint, size=3),
    "alpha_trimmed_mean": partial(filters.alpha_trimmed_mean, size=3, trim=2),
    "adaptive_local": partial(filters.adaptive_local, size=3, noise_variance=0.05),
    "adaptive_median": partial(filters.adaptive_median, max_size=7),
    "bilateral": partial(filters.bilateral, sigma_space=0.6, sigma_range=0.3, color="separate"),
    "fuzzy_mean": partial(filters.fuzzy_mean, size=3),
    "nl_means": partial(filters.nl_means, h=0.3, sigma=0.1, patch_radius=1, search_radius=2),
}
EVERY = WINDOWED | {
    "lowpass": partial(filters.lowpass, cutoff=2),
    "highpass": partial(filters.highpass, cutoff=2, pad=True),
    "bandreject": partial(filters.bandreject, center=2, width=1),
    "bandpass": partial(filters.bandpass, center=2, width=1, kind="butterworth", pad=True),
    "notch": partial(filters.notch, frequencies=[(1.0, 1.0)], radius=0),
    "apply_transfer": lambda g: filters.apply_transfer(g, np.ones(np.shape(g)[:2])),
    "heat": partial(filters.heat, time=0.5),
    "perona_malik": partial(filters.perona_malik, iterations=12, k=0.2),
    "total_variation": partial(filters.total_variation, weight=0.1, iterations=12),
    "curvature_flow": partial(filters.curvature_flow, iterations=2),
    "wavelet_shrink": partial(filters.wavelet_shrink, sigma=0.1, shifts=2),
    "wavelet_diffusion": partial(filters.wavelet_diffusion, sigma=0.1),
    "bm3d": partial(filters.bm3d, sigma=0.1),
    "denoise": filters.denoise,
}

every_border = pytest.mark.parametrize("border", BORDERS)
every_filter = pytest.mark.parametrize("name", EVERY)


def definitions():
    """Within this block every filter runs its definition, as it does without OpenCV."""
    return mock.patch.object(_running, "cv2", None)


def assert_follows(function, reference, images=AWKWARD):
    """Compare the twin and the definition on every awkward image, in both float types."""
    for name, image in images.items():
        for dtype, tolerance in [(np.float64, 1e-10), (np.float32, 3e-6)]:
            typed = image.astype(dtype)
            with definitions():
                plain = function(typed)
            results = np.array([function(typed), plain])
            assert results.dtype == plain.dtype == dtype
            expected = [reference(typed.astype(float))] * 2
            np.testing.assert_allclose(
                results, expected, tolerance, tolerance, equal_nan=False, err_msg=f"{name}, {dtype}"
            )
