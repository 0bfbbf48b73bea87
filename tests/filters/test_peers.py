"""Agreement with SciPy, scikit-image and OpenCV, wherever their definitions are ours."""

import cv2
import numpy as np
import pytest
from scipy import ndimage, signal
from skimage import restoration

import dip_lab as dl
from dip_lab import filters
from tests.filters.cases import noise

pytestmark = pytest.mark.usefixtures("twin_and_definition")

SCIPY_MODES = {
    "symmetric": "reflect",
    "reflect": "mirror",
    "edge": "nearest",
    "constant": "constant",
    "wrap": "wrap",
}


@pytest.fixture(scope="module")
def noisy():
    return dl.noise.gaussian(dl.sample("camera")[100:171, 150:243], 0.1, rng=0)


@pytest.mark.parametrize(("border", "mode"), SCIPY_MODES.items())
@pytest.mark.parametrize("size", [3, 5, 7, (3, 9)], ids=str)
def test_scipy_window_filters(noisy, size, border, mode):
    for ours, theirs, tolerance in [
        (filters.mean, ndimage.uniform_filter, 1e-6),
        (filters.median, ndimage.median_filter, 0),
        (filters.minimum, ndimage.minimum_filter, 0),
        (filters.maximum, ndimage.maximum_filter, 0),
    ]:
        result, expected = ours(noisy, size, border=border), theirs(noisy, size, mode=mode)
        np.testing.assert_allclose(result, expected, rtol=0, atol=tolerance)


@pytest.mark.parametrize("size", [9, 15, 23])
@pytest.mark.parametrize("dtype", [np.float32, np.float64])
def test_wide_medians_are_exact(noisy, size, dtype):
    part = noisy[:37, :50].astype(dtype)
    levels = np.rint(part * 255) / 255
    for image in (part, levels, part * 1e-9 - 5e-10, np.nextafter(levels, part), levels * 300):
        expected = ndimage.median_filter(image, size)
        np.testing.assert_array_equal(filters.median(image, size), expected)


def test_the_widest_window():
    image = noise(5, 6, dtype=np.float32)
    windows = np.lib.stride_tricks.sliding_window_view(np.pad(image, 100, "reflect"), (201, 201))
    for ours, theirs in [(filters.mean, np.mean), (filters.median, np.median)]:
        expected = theirs(windows.astype(float), axis=(2, 3))
        np.testing.assert_allclose(ours(image, 201, border="reflect"), expected, rtol=1e-6)


@pytest.mark.parametrize(("border", "mode"), SCIPY_MODES.items())
def test_scipy_linear_filters(noisy, border, mode):
    kernel = noise(5, 11) / 25
    for result, expected in [
        (
            filters.gaussian(noisy, 2, border=border),
            ndimage.gaussian_filter(noisy, 2, mode=mode, radius=6),
        ),
        (
            filters.correlate(noisy, kernel, border=border),
            ndimage.correlate(noisy, kernel, mode=mode),
        ),
        (
            filters.convolve(noisy, kernel, border=border),
            ndimage.convolve(noisy, kernel, mode=mode),
        ),
    ]:
        np.testing.assert_allclose(result, expected, atol=2e-6)


def test_scipy_wiener(noisy):
    expected = signal.wiener(noisy.astype(float), 5, 0.01)
    result = filters.adaptive_local(noisy, 5, 0.01, border="constant")
    np.testing.assert_allclose(result, expected, atol=5e-6)


def test_scikit_image_total_variation(noisy):
    part = noisy[:48, :60].astype(float)
    expected = restoration.denoise_tv_chambolle(part, 0.1, eps=0, max_num_iter=3000)
    result = filters.total_variation(part, 0.1, iterations=500)
    np.testing.assert_allclose(result, expected, atol=2e-3)


def test_opencv_median(noisy):
    levels = (noisy * 255).astype(np.uint8)
    for size in (3, 5, 15):
        expected = dl.as_float(cv2.medianBlur(levels, size))
        np.testing.assert_array_equal(filters.median(levels, size, border="edge"), expected)


@pytest.mark.parametrize("gray", [True, False])
def test_opencv_bilateral_once_window_and_distance_are_matched(gray):
    image = dl.noise.gaussian(dl.sample("astronaut")[100:160, 200:270], 0.05, rng=0)
    image = dl.to_gray(image) if gray else image
    disk = dl.fourier.distance((11, 11)) <= 5
    result = filters.bilateral(image, 10, 30 / 255, footprint=disk, color="sum", border="reflect")
    np.testing.assert_allclose(result, cv2.bilateralFilter(image, 11, 30 / 255, 10), atol=1e-4)
