"""The worked cases, traps and reference figures that the labs rely on."""

import numpy as np
import pytest

import dip_lab as dl
from dip_lab import filters

SLIDE = np.array(
    [[1, 2, 1, 4, 3], [1, 2, 2, 3, 4], [5, 7, 6, 8, 9], [5, 7, 6, 8, 8], [5, 6, 7, 8, 9]]
)
SIGMA = 25 / 255


@pytest.fixture(scope="module")
def photo():
    return dl.sample("camera")[100:228, 180:308]


def test_the_worked_case():
    mean, median = filters.mean(SLIDE, 3, border="keep"), filters.median(SLIDE, 3, border="keep")
    assert mean[1:4, 1:4].round().tolist() == [[3, 4, 4], [5, 5, 6], [6, 7, 8]]
    assert mean[2, 2] == pytest.approx(49 / 9)
    assert median[1:4, 1:4].tolist() == [[2, 3, 4], [5, 6, 6], [6, 7, 8]]
    for result in (mean, median):
        assert (result[[0, 4]] == SLIDE[[0, 4]]).all()
        assert (result[:, [0, 4]] == SLIDE[:, [0, 4]]).all()


@pytest.mark.parametrize(("sigma", "centre", "total"), [(0.8, 518, 2070), (1, 54, 330)])
def test_integer_gaussian_templates(sigma, centre, total):
    kernel = filters.gaussian_kernel(2, sigma)
    template = np.floor(kernel / kernel[0, 0])
    assert (template[0, 0], template[2, 2], template.sum()) == (1, centre, total)


def test_a_wide_gaussian_in_a_small_window_is_nearly_a_box():
    np.testing.assert_allclose(filters.gaussian_kernel(3, 10), 1 / 49, rtol=0.05)


def test_no_q_cleans_both_salt_and_pepper(photo):
    for salt, right in [(0, 1.5), (1, -1.5)]:
        noisy = dl.noise.salt_pepper(photo, 0.1, salt=salt, rng=0)
        cured, spread = (filters.contraharmonic_mean(noisy, 3, q) for q in (right, -right))
        before = dl.metrics.psnr(photo, noisy)
        assert dl.metrics.psnr(photo, spread) < before < dl.metrics.psnr(photo, cured) - 5


def test_the_trimmed_mean_runs_from_mean_to_median(photo):
    untrimmed = filters.alpha_trimmed_mean(photo, 5, 0)
    np.testing.assert_allclose(untrimmed, filters.mean(photo, 5), atol=1e-6)
    np.testing.assert_array_equal(
        filters.alpha_trimmed_mean(photo, 5, 12), filters.median(photo, 5)
    )


def test_a_cross_keeps_the_thin_line_that_a_square_erases():
    line = np.zeros((9, 9))
    line[4] = 1
    assert not filters.median(line, 3).any()
    assert (filters.median(line, footprint=filters.footprint("cross", 3)) == line).all()


def test_the_adaptive_median_wins_on_dense_impulses(photo):
    noisy = dl.noise.salt_pepper(photo, 0.5, rng=0)
    plain = max(dl.metrics.psnr(photo, filters.median(noisy, size)) for size in (3, 5, 7))
    assert dl.metrics.psnr(photo, filters.adaptive_median(noisy, 7)) > plain + 2


@pytest.mark.filterwarnings("ignore:sigma_range is above 1")
@pytest.mark.parametrize("border", ["symmetric", "constant"])
def test_a_0_255_sigma_range_gives_a_plain_gaussian_blur(photo, border):
    blurred = filters.gaussian(photo, 3, radius=3, border=border)
    for sigma_range in (10, 30, 100, 1e300):
        result = filters.bilateral(photo, 3, sigma_range, radius=3, border=border)
        np.testing.assert_allclose(result, blurred, atol=1 / 255)


def test_the_bilateral_filter_fails_on_impulses():
    image = np.full((9, 9), 0.2)
    image[4, 4] = 1
    assert filters.bilateral(image, 2, 0.1)[4, 4] > 0.99


@pytest.mark.parametrize(("cutoff", "percent"), [(5, 93.3), (11, 96.7), (45, 99.2), (68, 99.6)])
def test_energy_kept_by_the_ideal_filter(outside_data, cutoff, percent):
    image = dl.load(outside_data("set12") / "08.png", gray=True)
    assert 100 * dl.fourier.energy_kept(image, cutoff) == pytest.approx(percent, abs=0.05)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("method", "figure"),
    [
        (lambda g: filters.mean(g, 5), 24.6),
        (lambda g: filters.fuzzy_mean(g, 5), 25.6),
        (lambda g: filters.gaussian(g, 0.9), 26.6),
        (lambda g: filters.bilateral(g, 1.4, 0.275), 27.4),
        (lambda g: filters.perona_malik(g, 9, 0.09), 27.8),
        (lambda g: filters.total_variation(g, 0.075), 28.0),
        (lambda g: filters.nl_means(g, 0.075, sigma=SIGMA), 28.7),
    ],
)
def test_mean_psnr_on_set12(outside_data, method, figure):
    photos = [dl.load(path, gray=True) for path in sorted(outside_data("set12").glob("*.png"))]
    scores = [
        dl.metrics.psnr(f, method(dl.noise.gaussian(f, SIGMA, clip=False, rng=seed)))
        for seed, f in enumerate(photos)
    ]
    assert np.mean(scores) > figure - 0.1


def test_edge_aware_methods_beat_the_gaussian(photo):
    noisy = dl.noise.gaussian(photo, SIGMA, clip=False, rng=0)
    blurred = max(dl.metrics.psnr(photo, filters.gaussian(noisy, s)) for s in (0.7, 0.9, 1.1))
    for result in [
        filters.bilateral(noisy, 1.4, 0.275),
        filters.perona_malik(noisy, 9, 0.09),
        filters.total_variation(noisy, 0.075),
        filters.wavelet_diffusion(noisy, SIGMA),
        filters.nl_means(noisy, 0.075, sigma=SIGMA),
    ]:
        assert dl.metrics.psnr(photo, result) > blurred + 1
