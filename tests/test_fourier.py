import math

import numpy as np
import pytest

from dip_lab import filters, fourier, to_gray
from tests.filters import textbook
from tests.filters.cases import noise

SHAPES = [(6, 8), (7, 5), (1, 6), (1, 1)]


def wave(u, v, shape=(32, 32)):
    y, x = np.indices(shape)
    return np.cos(2 * np.pi * (u * y / shape[0] + v * x / shape[1]))


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("kind", ["ideal", "butterworth", "gaussian", "exponential", "trapezoid"])
def test_transfer_functions_follow_their_formulas(kind, shape):
    h = fourier.transfer(kind, shape, 2, order=3, stop=4)
    for row, col in np.ndindex(shape):
        d = math.hypot(row - shape[0] // 2, col - shape[1] // 2)
        assert h[row, col] == pytest.approx(textbook.transfer(kind, d, 2, 3, 4))


@pytest.mark.parametrize(
    ("kind", "usual"), [("butterworth", 0.5), ("gaussian", 0.607), ("exponential", 0.607)]
)
def test_the_gain_at_the_cutoff(kind, usual):
    for half_power, gain in [(False, usual), (True, 0.707)]:
        h = fourier.transfer(kind, (1, 41, 3), 10, order=3, half_power=half_power)
        assert h[0, 30] == pytest.approx(gain, abs=5e-4)


@pytest.mark.filterwarnings("error")
def test_a_steep_butterworth_is_the_ideal_filter():
    steep = fourier.transfer("butterworth", (64, 64), 4.3, order=5000)
    np.testing.assert_allclose(steep, fourier.transfer("ideal", (64, 64), 4.3), atol=1e-9)


@pytest.mark.parametrize("shape", SHAPES)
def test_the_spectrum_is_the_centred_log_magnitude(shape):
    image, (y, x) = noise(*shape), np.indices(shape)
    result = fourier.spectrum(image)
    for row, col in np.ndindex(shape):
        turns = (row - shape[0] // 2) * y / shape[0] + (col - shape[1] // 2) * x / shape[1]
        expected = math.log(1 + abs(np.sum(image * np.exp(-2j * np.pi * turns))))
        assert result[row, col] == pytest.approx(expected)


def test_colour_is_measured_by_its_brightness():
    image = noise(8, 9, 3)
    for measure in (fourier.spectrum, fourier.radial_power):
        np.testing.assert_array_equal(measure(image), measure(to_gray(image)))


def test_the_impulse_response_is_the_kernel_that_does_the_same():
    image, h = noise(9, 11), fourier.transfer("butterworth", (9, 11), 2)
    by_kernel = filters.convolve(image, fourier.impulse_response(h), border="wrap")
    np.testing.assert_allclose(by_kernel, filters.apply_transfer(image, h))
    np.testing.assert_allclose(by_kernel, filters.lowpass(image, 2, kind="butterworth"))


def test_radial_power_finds_a_wave_and_is_level_for_white_noise():
    assert np.flatnonzero(fourier.radial_power(wave(3, 4)) > 1e-9).tolist() == [5]
    power = fourier.radial_power(np.random.default_rng(0).normal(0, 0.1, (256, 300)))
    assert len(power) == 129
    np.testing.assert_allclose(power[40:], 0.01, rtol=0.35)


def test_energy_of_known_waves():
    image = 1 + wave(3, 4) + wave(0, 12)  # energies 1, 1/2 and 1/2
    kept = [fourier.energy_kept(image, cutoff) for cutoff in (0, 4.9, 5, 12)]
    assert kept == pytest.approx([0.5, 0.5, 0.75, 1])
    assert [fourier.energy_radius(image, f) for f in (0, 0.5, 0.6, 0.75, 1)] == [0, 0, 5, 5, 12]


@pytest.mark.parametrize("shape", SHAPES)
def test_the_energy_radius_is_the_smallest_cutoff_that_is_enough(shape):
    image = noise(*shape)
    radius = fourier.energy_radius(image, 0.9)
    ideal = filters.lowpass(image, radius, kind="ideal")
    assert fourier.energy_kept(image, radius) == pytest.approx(np.sum(ideal**2) / np.sum(image**2))
    assert fourier.energy_kept(image, radius) >= 0.9
    assert radius == 0 or fourier.energy_kept(image, radius - 1e-6) < 0.9


@pytest.mark.filterwarnings("error")
def test_a_black_image_needs_no_frequencies():
    black = np.zeros((4, 4))
    assert (fourier.energy_kept(black, 1), fourier.energy_radius(black, 0.9)) == (1, 0)


def test_bad_arguments_are_refused():
    with pytest.raises(ValueError, match=r"fraction is 95.*1 or less"):
        fourier.energy_radius(noise(4, 4), 95)
    with pytest.raises(ValueError, match=r"image\.shape"):
        fourier.transfer("ideal", noise(4, 4), 2)
    with pytest.raises(ValueError, match="2-D"):
        fourier.impulse_response([1, 2, 3])
