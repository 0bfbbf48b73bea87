"""However an image is cut up, or not cut at all, the result is the same."""

from functools import partial

import cv2
import numpy as np
import pytest

from dip_lab import filters
from dip_lab.filters import _bands
from dip_lab.filters._borders import BORDERS
from dip_lab.filters._numerics import exp
from tests.filters.cases import EVERY, every_filter, noise

SHORTCUTS = [
    *(partial(filters.mean, size=size) for size in (3, (1, 9), 15, (31, 3))),
    *(partial(f, size=size) for f in (filters.minimum, filters.maximum) for size in (3, (5, 21))),
    partial(filters.median, size=3),
    partial(filters.gaussian, sigma=2.5),
]


@pytest.mark.parametrize("function", SHORTCUTS)
@pytest.mark.parametrize("border", BORDERS)
def test_a_shortcut_agrees_with_the_bands(function, border, monkeypatch):
    shapes = [(1, 1), (4, 1), (2, 40), (37, 45), (6, 7, 3)]
    images = [noise(*shape, dtype=np.float32)[::-1] for shape in shapes]
    quick = [function(image, border=border) for image in images]
    monkeypatch.setattr(_bands, "QUICK", 0)
    for image, result in zip(images, quick, strict=True):
        np.testing.assert_allclose(result, function(image, border=border), atol=1e-6, strict=True)


@every_filter
def test_bands_leave_no_seams(name, monkeypatch):
    image = noise(150, 280)
    monkeypatch.setattr(_bands, "QUICK", 0)
    monkeypatch.setattr(_bands, "BAND", (512, 512))
    whole = EVERY[name](image)
    monkeypatch.setattr(_bands, "BAND", (16, 32))
    np.testing.assert_allclose(EVERY[name](image), whole, atol=1e-12)


@pytest.mark.parametrize("intel_library", [True, False])
def test_the_quick_exponential_is_exact_at_both_ends(intel_library):
    before = cv2.ipp.useIPP()
    cv2.ipp.setUseIPP(intel_library)
    try:
        x = np.repeat(np.float32([[0, -0.3, -20, -200, -1e30, -np.inf]]), 19, axis=1)
        np.testing.assert_allclose(exp(x.copy()), np.exp(x), rtol=1e-5, atol=0)
    finally:
        cv2.ipp.setUseIPP(before)
