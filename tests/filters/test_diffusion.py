import math
from functools import partial

import numpy as np
import pytest
from scipy import ndimage

import dip_lab as dl
from dip_lab import filters
from tests.filters import textbook
from tests.filters.cases import AWKWARD, assert_follows, noise

pytestmark = pytest.mark.usefixtures("twin_and_definition")


@pytest.mark.parametrize(
    ("conductance", "g"),
    [
        ("rational", lambda s: 1 / (1 + (s / 0.3) ** 2)),
        ("exponential", lambda s: math.exp(-((s / 0.3) ** 2))),
    ],
)
@pytest.mark.parametrize(("iterations", "step"), [(1, 0.25), (12, 0.1)])
def test_perona_malik_follows_its_formula(conductance, g, iterations, step):
    def definition(u):
        rule = partial(textbook.perona_malik_step, conductance=g, step=step)
        for _ in range(iterations):
            u = textbook.each_window(rule, u, (3, 3), "edge")
        return u

    options = {"step": step, "conductance": conductance}
    assert_follows(lambda u: filters.perona_malik(u, iterations, 0.3, **options), definition)


def test_curvature_flow_follows_its_formula():
    rule = partial(textbook.curvature_step, step=0.1)
    reference = partial(textbook.each_window, rule, shape=(3, 3), border="edge")
    assert_follows(partial(filters.curvature_flow, iterations=1, step=0.1), reference)


@pytest.mark.parametrize("turn", [np.asarray, np.fliplr])
def test_curvature_flow_keeps_diagonal_edges_and_lines(turn):
    image = turn(0.25 + 0.5 * np.tri(60, k=-4) + 0.5 * np.eye(60, k=4))
    middle = np.s_[22:38, 22:38]  # At the image's edge a contour bends to meet it squarely.
    np.testing.assert_allclose(filters.curvature_flow(image, 20)[middle], image[middle], atol=1e-3)


@pytest.mark.parametrize("degrees", [10, 22.5, 30, 38, 60])
def test_curvature_flow_keeps_about_half_of_a_step_at_any_angle(degrees):
    y, x = np.mgrid[-30:31, -30:31]
    step = x * math.cos(math.radians(degrees)) + y * math.sin(math.radians(degrees)) > 0.01
    result = filters.curvature_flow(step, 20)[15:-15, 15:-15]
    axis = 1 if degrees < 45 else 0
    assert np.abs(np.diff(result, axis=axis)).max(axis=axis).mean() > 0.48


def test_curvature_flow_leaves_no_halo_round_shapes():
    result = filters.curvature_flow(dl.sample("pattern")[128:208], 20)
    assert 0.249 < result.min() < result.max() < 0.751


def test_curvature_flow_is_stable_at_the_largest_step():
    image = noise(24, 24).round()
    result = filters.curvature_flow(image, 300, step=0.25)
    assert 0 < result.min() < result.max() < 1


def test_curvature_flow_keeps_straight_edges_and_lines():
    image = np.zeros((12, 12))
    image[:, 2], image[:, 7:] = 1, 0.6
    np.testing.assert_allclose(filters.curvature_flow(image, 30), image)


def test_curvature_flow_shrinks_a_disk_by_two_pi_in_unit_time():
    disk = 1 / (1 + np.exp(np.hypot(*np.ogrid[-30:31, -30:31]) - 20))
    lost = np.sum(disk > 0.5) - np.sum(filters.curvature_flow(disk, 300) > 0.5)
    assert lost == pytest.approx(2 * np.pi * 300 * 0.2, rel=0.05)


@pytest.mark.parametrize("time", [0.5, 3, 150, 250])
def test_heat_is_a_gaussian_of_sigma_sqrt_2t(time):
    for image in (noise(50, 61), noise(1, 9), noise(3, 2)):
        expected = ndimage.gaussian_filter(image, math.sqrt(2 * time), truncate=8)
        np.testing.assert_allclose(filters.heat(image, time), expected, atol=2e-6)


@pytest.mark.parametrize("time", [1e-6, 0.01, 0.1, 0.3, 0.499, 0.5, 2])
def test_heat_spreads_a_point_to_variance_2t_however_short_the_time(time):
    x = np.arange(-20, 21)
    spread = filters.heat([x == 0] * np.ones(1), time)[0]
    assert np.sum(spread * x**2) == pytest.approx(2 * time, rel=1e-4)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("time", [1e6, 1e30, 1e308])
def test_heat_ends_at_the_mean(time):
    image = noise(9, 14, 3)
    expected = np.broadcast_to(image.mean(axis=(0, 1)), image.shape)
    np.testing.assert_allclose(filters.heat(image, time), expected)


def test_total_variation_moves_each_side_of_a_step_by_weight_over_width():
    step = np.repeat([[0.0] * 4 + [1.0] * 10], 5, axis=0)
    expected = np.where(step, 1 - 0.4 / 10, 0.4 / 4)
    for turn in (np.asarray, np.transpose):
        np.testing.assert_allclose(
            filters.total_variation(turn(step), 0.4), turn(expected), atol=2e-3
        )


def test_nothing_nearby_has_less_energy_than_the_total_variation_result():
    def energy(u, g):
        down, right = np.diff(u, axis=0, append=u[-1:]), np.diff(u, axis=1, append=u[:, -1:])
        return np.sum((u - g) ** 2) / 2 + 0.1 * np.hypot(down, right).sum()

    for g in AWKWARD.values():
        u = filters.total_variation(g, 0.1, iterations=500)
        for seed in range(20):
            assert energy(u + 0.01 * (noise(*g.shape, seed=seed) - 0.5), g) > energy(u, g)


@pytest.mark.slow
@pytest.mark.parametrize("weight", [0.01, 0.1, 0.5, 1])
def test_total_variation_settles_within_half_a_grey_level(weight):
    g = ndimage.zoom(noise(4, 4), 12, order=0) + 0.2 * noise(48, 48)
    error = filters.total_variation(g, weight) - filters.total_variation(g, weight, iterations=3000)
    assert error.std() < 0.5 / 255
