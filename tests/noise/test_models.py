"""Each model against its textbook density, mean and variance."""

import math

import numpy as np
import pytest
from scipy import integrate

import dip_lab as dl

GREY = 0.4
FLAT = np.full((400, 400), GREY)


def bell(variance, mean=0.0):
    return lambda z: np.exp(-((z - mean) ** 2) / (2 * variance)) / math.sqrt(2 * math.pi * variance)


def rayleigh(z, a=-0.1, b=0.02):
    return np.where(z >= a, 2 / b * (z - a) * np.exp(-((z - a) ** 2) / b), 0)


def erlang(a, b):
    return lambda z: (z >= 0) * a**b * abs(z) ** (b - 1) * np.exp(-a * abs(z)) / math.gamma(b)


# The arguments; then the density of what is added, its mean and its variance.
MODELS = {
    "gaussian": ({"sigma": 0.1, "mean": 0.05}, bell(0.01, 0.05), 0.05, 0.01),
    "rayleigh": (
        {"scale": math.sqrt(0.02 / 2), "offset": -0.1},
        rayleigh,
        -0.1 + math.sqrt(math.pi * 0.02 / 4),
        0.02 * (4 - math.pi) / 4,
    ),
    "erlang": ({"shape": 2.5, "scale": 1 / 25}, erlang(25, 2.5), 2.5 / 25, 2.5 / 25**2),
    "exponential": ({"scale": 1 / 20}, erlang(20, 1), 1 / 20, 1 / 20**2),
    "uniform": ({"low": -0.1, "high": 0.3}, lambda z: (abs(z - 0.1) < 0.2) / 0.4, 0.1, 0.4**2 / 12),
    "speckle": ({"sigma": 0.2}, bell(GREY**2 * 0.04), 0, GREY**2 * 0.04),
    "film_grain": ({"sigma": 0.2}, bell(GREY * 0.04), 0, GREY * 0.04),
    "poisson": ({"peak": 30}, None, 0, GREY / 30),
    "salt_pepper": ({"amount": 0.1}, None, 0.01, 0.0259),
    "periodic": ({"amplitude": 0.1, "frequency": (3, 7)}, None, 0, 0.1**2 / 2),
}


def apply(name, image, **options):
    return getattr(dl.noise, name)(image, **MODELS[name][0], **options)


@pytest.mark.parametrize("name", MODELS)
def test_mean_variance_and_density(name):
    _, density, mean, variance = MODELS[name]
    noise = apply(name, FLAT, clip=False, rng=0) - GREY
    assert noise.mean() == pytest.approx(mean, abs=0.0015)
    assert noise.var() == pytest.approx(variance, rel=0.03)
    if density:
        z = np.linspace(-1, 1, 20001)
        expected = integrate.cumulative_trapezoid(density(z), z, initial=0)
        measured = np.searchsorted(np.sort(noise, axis=None), z) / noise.size
        assert np.abs(measured - expected).max() < 0.006


@pytest.mark.parametrize("name", MODELS)
@pytest.mark.parametrize("shape", [(1, 30), (9, 14, 3)])
def test_conventions(name, shape):
    pixels = np.random.default_rng(0).choice(np.uint8([0, 100, 255]), shape)
    image = dl.as_float(pixels)
    noisy = apply(name, image, rng=5)
    assert (noisy.shape, noisy.dtype) == (shape, np.float32)
    assert np.array_equal(image, dl.as_float(pixels))
    assert np.array_equal(noisy, apply(name, pixels, rng=np.random.default_rng(5)))
    assert np.array_equal(noisy, apply(name, image, clip=False, rng=5).clip(0, 1))


@pytest.mark.parametrize("salt", [0, 0.25, 1])
def test_the_share_of_salt(salt):
    noisy = dl.noise.salt_pepper(FLAT, 0.2, salt=salt, rng=0)
    shares = [np.mean(noisy == level) for level in (1, 0, GREY)]
    assert shares == pytest.approx([0.2 * salt, 0.2 * (1 - salt), 0.8], abs=0.004)


def test_poisson_counts_whole_photons():
    counts = dl.noise.poisson(FLAT, 5, clip=False, rng=0) * 5
    for k in range(6):
        share = np.mean(np.isclose(counts, k))
        assert share == pytest.approx(2**k * math.exp(-2) / math.factorial(k), abs=0.004)


def test_periodic_noise_is_one_frequency_in_cycles_per_image():
    wave = dl.noise.periodic(np.zeros((30, 50)), 0.1, (4, 9), clip=False)
    assert np.argwhere(abs(np.fft.fft2(wave)) > 1e-6).tolist() == [[4, 9], [26, 41]]


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: dl.noise.gaussian(FLAT, -0.1), "sigma is -0.1"),
        (lambda: dl.noise.gaussian(FLAT * np.nan, 0.1), "NaN"),
        (lambda: dl.noise.gaussian(FLAT[:0], 0.1), "empty"),
        (lambda: dl.noise.salt_pepper(FLAT, 10), "10% is 0.1"),
        (lambda: dl.noise.uniform(FLAT, 0.2, 0.1), "smaller value first"),
        (lambda: dl.noise.poisson(FLAT - 1, 10), "np.clip"),
        (lambda: dl.noise.periodic(FLAT, 0.1, 20), "Give a pair"),
    ],
)
def test_bad_arguments_name_the_cause(call, words):
    with pytest.raises(ValueError, match=words):
        call()


def test_a_sigma_in_255_units_is_pointed_out():
    with pytest.warns(UserWarning, match="255"):
        dl.noise.gaussian(FLAT, 20)
