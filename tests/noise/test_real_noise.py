"""A camera's noise: made, measured, and not mistaken for the textbook kinds."""

import warnings

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import fft, ndimage

import dip_lab as dl
from dip_lab.display import _figures

FLAT = np.full((160, 160, 3), 0.4)
RAMP = np.tile(np.linspace(0.1, 0.9, 320), (320, 1))
SENSOR = {"mosaic": False, "color_blur": 0, "gamma": False, "quality": None, "rng": 0}
PHOTOS = ["camera", "astronaut", "brick", "chelsea", "coffee", "rocket", "pattern"]


def neighbor_correlation(noise):
    return np.corrcoef(noise[:, 1:].ravel(), noise[:, :-1].ravel())[0, 1]


def test_with_every_stage_off_the_camera_changes_nothing():
    f = dl.sample("chelsea")[:40, :41]
    np.testing.assert_allclose(dl.noise.camera(f, None, read=0, **SENSOR), f, atol=1e-6)
    np.testing.assert_allclose(dl.noise.camera(f, None, read=0, quality=None), f, atol=1e-6)


def test_the_sensor_adds_white_shot_and_read_noise():
    noise = dl.noise.camera(FLAT, 200, read=0.03, **SENSOR) - FLAT
    assert noise.var() == pytest.approx(0.4 / 200 + 0.03**2, rel=0.03)
    assert abs(neighbor_correlation(noise)) < 0.02


def test_the_mosaic_measures_one_colour_a_pixel():
    raw = dl.noise.camera(FLAT, **SENSOR | {"mosaic": True, "demosaic": False})
    assert ((raw > 0).sum(axis=2) == 1).all()
    assert raw.argmax(axis=2)[:2, :2].tolist() == [[0, 1], [1, 2]]


def test_demosaicing_averages_neighbours():
    noise = dl.noise.camera(FLAT, None, read=0.05, **SENSOR | {"mosaic": True}) - FLAT
    # A quarter of red is measured, half is a mean of 2 and a quarter of 4. Half of green is of 4.
    assert noise.var(axis=(0, 1)) / 0.05**2 == pytest.approx([9 / 16, 5 / 8, 9 / 16], rel=0.06)
    assert neighbor_correlation(noise[..., 0]) == pytest.approx(2 / 3, abs=0.03)


def test_gamma_multiplies_the_noise_by_its_slope():
    noise = dl.noise.camera(FLAT, None, read=0.005, **SENSOR | {"gamma": True}) - FLAT
    light = ((0.4 + 0.055) / 1.055) ** 2.4
    assert noise.std() == pytest.approx(0.005 * 1.055 / 2.4 * light ** (1 / 2.4 - 1), rel=0.02)


@given(st.integers(1, 12), st.integers(1, 12), st.sampled_from([(), (3,)]), st.integers(0, 99))
def test_the_camera_keeps_shape_type_and_range_and_repeats(rows, cols, channels, seed):
    f = np.random.default_rng(seed).random((rows, cols, *channels), np.float32)
    g = dl.noise.camera(f, rng=seed)
    assert (g.shape, g.dtype) == (f.shape, f.dtype) and 0 <= g.min() <= g.max() <= 1
    np.testing.assert_array_equal(g, dl.noise.camera(f, rng=seed))


@pytest.mark.parametrize("bad", [{"peak": 0}, {"read": -1}, {"quality": 0}, {"color_blur": "a"}])
def test_a_bad_setting_is_named(bad):
    with pytest.raises(ValueError, match=next(iter(bad))):
        dl.noise.camera(FLAT[:4, :4], **bad)


@pytest.mark.parametrize("name", ["camera", "chelsea", "pattern"])
def test_white_noise_reads_its_sigma_everywhere(name):
    noise = dl.noise.profile(dl.noise.gaussian(dl.sample(name), 0.06, clip=False, rng=0))
    assert noise.white
    for levels in (noise.sigma, noise.luminance, noise.by_brightness, *noise.by_frequency.values()):
        np.testing.assert_allclose(levels, 0.06, rtol=0.15)


def test_the_profile_follows_the_spectrum_of_smoothed_noise():
    grain = ndimage.gaussian_filter(np.random.default_rng(0).normal(0, 0.05, RAMP.shape), 0.6)
    blocks = fft.dctn(grain.reshape(40, 8, 40, 8), axes=(1, 3), norm="ortho")
    noise = dl.noise.profile(RAMP + grain)
    assert not noise.white and noise.color == 0
    assert noise.sigma == pytest.approx(grain.std(), rel=0.1)
    true = blocks.std(axis=(0, 2))[0]
    np.testing.assert_allclose(noise.by_frequency["luminance"][1:7], true[1:7], rtol=0.15)


def test_the_profile_follows_brightness():
    noise = dl.noise.profile(dl.noise.poisson(RAMP, 500, rng=0))
    np.testing.assert_allclose(noise.by_brightness, np.sqrt(noise.brightness / 500), rtol=0.12)


def test_the_profile_tells_luminance_from_colour():
    noise = dl.noise.profile(FLAT + np.random.default_rng(0).normal(0, 0.02, (160, 160, 1)))
    assert (noise.luminance, noise.color) == pytest.approx((0.02 * 3**0.5, 0), abs=0.002)
    assert noise.sigma == pytest.approx(0.02, rel=0.05)


@pytest.mark.parametrize("level", [0, 0.5, 1])
def test_a_painted_border_does_not_hide_the_noise(level):
    g = dl.noise.camera(FLAT, rng=0)
    framed = np.pad(g, [(60, 60), (0, 0), (0, 0)], constant_values=level)
    assert dl.noise.profile(framed).sigma == pytest.approx((g - FLAT).std(), rel=0.25)


def test_too_small_an_image_is_refused():
    with pytest.raises(ValueError, match="at least 32 x 32"):
        dl.noise.profile(FLAT[:20])


def test_a_profile_draws_itself(monkeypatch):
    shown = []
    monkeypatch.setattr(_figures, "_display", lambda png, summary: shown.append(summary))
    dl.noise.profile(dl.noise.camera(FLAT, rng=0))._ipython_display_()
    dl.show({"Photo": FLAT, "Flat": dl.noise.profile(FLAT)})
    assert "not white" in shown[0] and "Noise by brightness" in shown[0]
    assert "Flat: noise by frequency" in shown[1]


def test_estimate_sigma_warns_about_camera_noise():
    with pytest.warns(UserWarning, match="not white.*dl.noise.profile"):
        dl.noise.estimate_sigma(dl.noise.camera(dl.sample("astronaut")[:200, :200], rng=0))


@pytest.mark.parametrize("name", PHOTOS)
def test_estimate_sigma_is_silent_about_white_noise(name):
    photo = dl.sample(name)
    with warnings.catch_warnings(action="error"):
        for f in (photo, dl.to_gray(photo)[100:292, 120:312]):
            for sigma in (0, 0.005, 0.05):
                dl.noise.estimate_sigma(dl.noise.gaussian(f, sigma, rng=0))


@pytest.mark.parametrize("level", [0.03, 0.2, 0.9])
def test_camera_noise_gets_no_skewed_name(level):
    fits = dl.noise.identify(dl.noise.camera(np.full((64, 64, 3), level), 100, rng=0))
    assert [fit.name for fit in fits if fit.close_to_best] == ["gaussian"]
    assert "dl.noise.profile" in repr(fits)


@pytest.mark.slow
def test_real_photos_are_measured_within_a_factor_and_warned_about(outside_data):
    for path in sorted(outside_data("real_noise").glob("*/*_real.*")):
        g, f = dl.load(path), dl.load(path.with_stem(path.stem[:-4] + "mean"))
        assert 0.3 < dl.noise.profile(g).sigma / (g - f).std() < 1.3
        with pytest.warns(UserWarning, match="not white"):
            dl.noise.estimate_sigma(g)
