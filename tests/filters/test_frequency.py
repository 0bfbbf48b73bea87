import colorsys
import math
from functools import partial

import numpy as np
import pytest

import dip_lab as dl
from dip_lab import filters
from tests.filters import textbook
from tests.filters.cases import assert_follows, noise

pytestmark = pytest.mark.usefixtures("twin_and_definition")
every_kind = pytest.mark.parametrize(
    "kind", ["ideal", "butterworth", "gaussian", "exponential", "trapezoid"]
)
SHAPE = {"cutoff": 2, "order": 3, "stop": 3.5}


@every_kind
def test_lowpass_and_highpass_follow_their_formulas(kind):
    def low(g):
        return textbook.through_spectrum(
            g, lambda u, v: textbook.transfer(kind, math.hypot(u, v), **SHAPE)
        )

    assert_follows(partial(filters.lowpass, kind=kind, **SHAPE), low)
    assert_follows(partial(filters.highpass, kind=kind, **SHAPE), lambda g: g - low(g))


@every_kind
def test_padding_mirrors_the_image_and_keeps_the_cutoffs_meaning(kind):
    def mirrored(g):
        doubled = np.pad(g, [(0, side) for side in g.shape], "symmetric")
        return textbook.through_spectrum(
            doubled, lambda u, v: textbook.transfer(kind, math.hypot(u, v) / 2, **SHAPE)
        )[: g.shape[0], : g.shape[1]]

    assert_follows(partial(filters.lowpass, kind=kind, pad=True, **SHAPE), mirrored)


@every_kind
def test_a_cutoff_of_zero_leaves_the_mean(kind):
    image = noise(6, 7)
    np.testing.assert_allclose(filters.lowpass(image, 0, kind=kind, stop=1), image.mean())


@pytest.mark.parametrize("kind", ["ideal", "butterworth", "gaussian"])
@pytest.mark.parametrize(("center", "width"), [(2, 2), (2.3, 0.7), (0, 3)])
def test_band_filters_follow_their_formulas(kind, center, width):
    ring = {"kind": kind, "center": center, "width": width, "order": 3}

    def rejected(g):
        return textbook.through_spectrum(
            g, lambda u, v: textbook.band_reject(d=math.hypot(u, v), **ring)
        )

    images = {"odd": noise(7, 9), "even": noise(6, 8), "row": noise(1, 8), "pixel": noise(1, 1)}
    assert_follows(partial(filters.bandreject, **ring), rejected, images)
    assert_follows(partial(filters.bandpass, **ring), lambda g: g - rejected(g), images)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("kind", ["ideal", "butterworth", "gaussian"])
@pytest.mark.parametrize("width", [0, 2])
def test_a_ring_removes_waves_of_one_period_in_every_direction(kind, width):
    noisy = flat = np.full((32, 32), 0.5)
    for frequency in [(3, 4), (-4, 3), (0, 5)]:
        noisy = dl.noise.periodic(noisy, 0.1, frequency, rng=0)
    np.testing.assert_allclose(filters.bandreject(noisy, 5, width, kind=kind), flat, atol=1e-9)


def test_a_gaussian_is_the_same_filter_in_both_domains():
    image = noise(64, 64)
    for pad, border in [(False, "wrap"), (True, "symmetric")]:
        spatial = filters.gaussian(image, 64 / (2 * np.pi * 5), radius=14, border=border)
        np.testing.assert_allclose(filters.lowpass(image, 5, pad=pad), spatial, atol=1e-8)


def test_filtering_the_value_keeps_hue_and_saturation():
    image = noise(6, 7, 3)
    image[2, 3] = 0
    before = np.apply_along_axis(lambda rgb: colorsys.rgb_to_hsv(*rgb), 2, image)
    before[..., 2] = filters.lowpass(before[..., 2], 2)
    expected = np.apply_along_axis(lambda hsv: colorsys.hsv_to_rgb(*hsv), 2, before)
    np.testing.assert_allclose(filters.lowpass(image, 2, color="value"), expected, atol=1e-12)


@pytest.mark.parametrize("shape", [(32, 40), (31, 37)])
@pytest.mark.parametrize("frequency", [(5, 9), (-5, 9), (0, 7), (16, 3), (4, 20)])
def test_a_notch_removes_periodic_noise_and_no_other_wave(shape, frequency):
    clean = dl.noise.periodic(np.full(shape, 0.5), 0.1, (2, 3), rng=0)
    noisy = dl.noise.periodic(clean, 0.2, frequency, rng=1)
    np.testing.assert_allclose(filters.notch(noisy, [frequency], 0), clean, atol=1e-9)
    np.testing.assert_allclose(filters.notch(noisy, frequency, 1.5), clean, atol=1e-9)


def test_a_notch_is_a_pair_of_disks():
    def gain(u, v):
        return min(math.hypot(u - 2, v + 3), math.hypot(u + 2, v - 3)) > 2

    function = partial(filters.notch, frequencies=[(2, -3)], radius=2)
    definition = partial(textbook.through_spectrum, gain=gain)
    assert_follows(function, definition, {"odd": noise(13, 15), "even": noise(12, 14)})


@pytest.mark.parametrize("shape", [(5, 7), (6, 4), (1, 5)])
def test_any_centred_transfer_function_can_be_applied(shape):
    image, h = noise(*shape), noise(*shape, seed=1) + 1j * noise(*shape, seed=2)
    expected = textbook.through_spectrum(
        image, lambda u, v: h[u + shape[0] // 2, v + shape[1] // 2]
    )
    np.testing.assert_allclose(filters.apply_transfer(image, h), expected, atol=1e-12)


def test_a_bad_transfer_function_is_refused():
    with pytest.raises(ValueError, match=r"\(4, 4\) but the image's is \(4, 5\)"):
        filters.apply_transfer(noise(4, 5), np.ones((4, 4)))
    with pytest.raises(ValueError, match="division by D"):
        filters.apply_transfer(noise(4, 5), np.full((4, 5), np.inf))
