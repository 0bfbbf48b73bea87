"""Naming and measuring a noise that the test has added."""

import numpy as np
import pytest

import dip_lab as dl

FLAT = np.full((64, 64), 0.35)
CASES = {
    "gaussian": {"sigma": 0.05},
    "rayleigh": {"scale": 0.08},
    "erlang": {"shape": 3, "scale": 0.03},
    "exponential": {"scale": 0.05},
    "uniform": {"low": -0.1, "high": 0.1},
    "salt_pepper": {"amount": 0.2},
    "poisson": {"peak": 20},
}


@pytest.mark.parametrize("name", CASES)
@pytest.mark.parametrize("eight_bit", [False, True])
@pytest.mark.parametrize("seed", range(3))
def test_each_model_is_named_with_its_parameters(name, eight_bit, seed):
    patch = getattr(dl.noise, name)(FLAT, **CASES[name], rng=seed)
    best = dl.noise.identify(np.rint(patch * 255).astype(np.uint8) if eight_bit else patch)[0]
    assert best.name == name
    found = {parameter: best.parameters[parameter] for parameter in CASES[name]}
    assert found == pytest.approx(CASES[name], rel=0.15)


def test_clipping_does_not_fool_it():
    fits = dl.noise.identify(dl.noise.gaussian(np.full((64, 64), 0.92), 0.1, rng=0))
    assert fits[0].name == "gaussian"
    assert fits[0].parameters["sigma"] == pytest.approx(0.1, rel=0.05)
    assert "clipped" in repr(fits)


def test_it_says_when_it_cannot_tell_and_when_the_patch_is_not_flat():
    noisy = dl.noise.rayleigh(FLAT, 0.08, rng=0)
    assert "clearly rayleigh" in repr(dl.noise.identify(noisy))
    assert "cannot be told apart" in repr(dl.noise.identify(noisy[:6, :6]))
    assert "not flat" in repr(dl.noise.identify(noisy + np.linspace(0, 0.3, 64)))
    assert "no noise" in repr(dl.noise.identify(FLAT))
    with pytest.raises(ValueError, match="larger flat region"):
        dl.noise.identify(noisy[:2, :2])


@pytest.mark.parametrize("name", ["camera", "brick", "astronaut", "pattern"])
@pytest.mark.parametrize("sigma", [0.03, 0.1])
def test_sigma_is_estimated_within_a_tenth(name, sigma):
    noisy = dl.noise.gaussian(dl.sample(name), sigma, clip=False, rng=0)
    assert dl.noise.estimate_sigma(noisy) == pytest.approx(sigma, rel=0.1)


@pytest.mark.parametrize("shape", [(1, 1), (1, 40), (3, 3), (64, 64, 3)])
def test_a_flat_image_of_any_size_has_no_noise(shape):
    assert dl.noise.estimate_sigma(np.full(shape, 0.3)) == pytest.approx(0, abs=1e-7)
