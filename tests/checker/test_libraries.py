from functools import partial

import cv2
import numpy as np
import pytest
import pywt
import scipy.ndimage
import scipy.signal
import scipy.stats
import skimage.color
import skimage.filters
import skimage.metrics
import skimage.restoration
import skimage.util
from numpy.lib.stride_tricks import sliding_window_view
from scipy.ndimage import uniform_filter as innocent_name

import dip_lab as dl

blur = cv2.blur
mirrored_blur = partial(cv2.blur, borderType=cv2.BORDER_REFLECT)


def helper(image, size):
    return getattr(scipy.ndimage, "median" + "_filter")(image, size)


READY_MADE = [
    ("mean_filter", "dl.filters.mean", lambda image, size: dl.filters.mean(image, size)),
    ("mean_filter", "scipy.ndimage.uniform_filter", innocent_name),
    ("mean_filter", "scipy.ndimage.uniform_filter", lambda a, n: innocent_name(a, n)),
    (
        "mean_filter",
        "scipy.signal.convolve2d",
        lambda a, n: scipy.signal.convolve2d(a, np.ones((n, n)) / n**2, "same", "symm"),
    ),
    ("mean_filter", "cv2.blur", lambda a, n: blur(a, (n, n), borderType=cv2.BORDER_REFLECT)),
    ("mean_filter", "cv2.blur", lambda a, n: mirrored_blur(a, (n, n))),
    ("median_filter", "scipy.ndimage.median_filter", lambda a, n: helper(a, n)),
    (
        "median_filter",
        "skimage.filters.median",
        lambda a, n: skimage.filters.median(a, np.ones((n, n)), mode="reflect"),
    ),
    ("median_filter", "cv2.medianBlur", lambda a, n: cv2.medianBlur(np.float32(a), n)),
    ("median_filter", "cv2.medianBlur", cv2.medianBlur),
    ("geometric_mean", "dl.filters.mean", lambda a, n: np.exp(dl.filters.mean(np.log(a), n))),
    ("adaptive_local", "scipy.signal.wiener", scipy.signal.wiener),
    (
        "bilateral_filter",
        "skimage.restoration.denoise_bilateral",
        lambda a, r, s, t: skimage.restoration.denoise_bilateral(a, 2 * r + 1, t, s),
    ),
    ("to_gray", "to_gray", lambda image: dl.to_gray(image)),
    ("to_gray", "skimage.color.rgb2gray", skimage.color.rgb2gray),
    ("to_gray", "cv2.cvtColor", lambda a: cv2.cvtColor(np.float32(a), cv2.COLOR_RGB2GRAY)),
    ("psnr", "dl.metrics.psnr", lambda a, b: dl.metrics.psnr(a, b)),
    ("psnr", "cv2.PSNR", lambda a, b: cv2.PSNR(a, b)),
    ("psnr", "skimage.metrics.peak_signal_noise_ratio", skimage.metrics.peak_signal_noise_ratio),
    ("salt_pepper", "dl.noise.salt_pepper", lambda a, p, rng: dl.noise.salt_pepper(a, p, rng=rng)),
    (
        "salt_pepper",
        "skimage.util.random_noise",
        lambda a, p, rng: skimage.util.random_noise(a, "s&p", rng=rng, amount=p),
    ),
    ("average_frames", "dl.burst.average", lambda frames: 255 * dl.burst.average(frames)),
    (
        "butterworth_lowpass",
        "dl.fourier.transfer",
        lambda shape, cutoff, order: dl.fourier.transfer("butterworth", shape, cutoff, order=order),
    ),
    ("soft_threshold", "pywt.threshold", pywt.threshold),
]


@pytest.mark.parametrize(("exercise", "name", "answer"), READY_MADE, ids=[r[1] for r in READY_MADE])
def test_a_ready_made_function_is_refused_by_name(exercise, name, answer):
    result = dl.check(exercise, answer)
    assert (result.status, result.mistake) == ("failed", "ready_made")
    assert f"{name}`" in result.message
    assert "write the steps out" in result.message


@pytest.mark.parametrize(
    ("exercise", "answer"),
    [
        ("mean_filter", "mean"),
        ("median_filter", "median"),
        ("midpoint_filter", "midpoint"),
        ("geometric_mean", "geometric_mean"),
        ("contraharmonic_mean", "contraharmonic_mean"),
        ("alpha_trimmed_mean", "alpha_trimmed_mean"),
        ("adaptive_local", "adaptive_local"),
        ("fuzzy_mean", "fuzzy_mean"),
    ],
)
def test_our_own_filter_is_refused_as_the_answer(exercise, answer):
    result = dl.check(exercise, getattr(dl.filters, answer))
    assert result.mistake == "ready_made"
    assert f"`dl.filters.{answer}`" in result.message


def windows(image, size):
    padded = cv2.copyMakeBorder(dl.as_float(image), *[size // 2] * 4, cv2.BORDER_REFLECT)
    return sliding_window_view(padded, (size, size)).reshape(*image.shape, -1)


@pytest.mark.parametrize(
    ("exercise", "answer"),
    [
        ("median_filter", lambda image, size: np.median(windows(image, size), axis=2)),
        ("geometric_mean", lambda image, size: scipy.stats.gmean(windows(image, size), axis=2)),
        (
            "rayleigh_noise",
            lambda shape, a, b, rng: scipy.stats.rayleigh(a, (b / 2) ** 0.5).rvs(shape, rng),
        ),
        ("mystery_sigma", lambda: dl.noise.estimate_sigma(dl.mystery("")[:64, :64])),
    ],
)
def test_building_blocks_are_allowed(exercise, answer):
    assert dl.check(exercise, answer)


def test_the_name_of_a_filter_in_the_text_is_no_offence():
    def uniform_filter(image, size):
        """Agrees with scipy.ndimage.uniform_filter(image, size)."""
        if size < 0:
            return scipy.ndimage.uniform_filter(image, size)
        return windows(image, size).mean(axis=2)

    assert dl.check("mean_filter", uniform_filter)


def own_mean(image, size):
    return windows(image, size).mean(axis=2)


def prints_a_metric(image, size):
    result = own_mean(image, size)
    score = dl.metrics.psnr(image, result)
    print(f"{score:.1f} dB")
    return result


def asserts_close(image, size):
    result, reference = own_mean(image, size), innocent_name(image, size)
    assert np.abs(result - reference).max() < 1e-5
    return result


def asserts_with_numpy(image, size):
    result = own_mean(image, size)
    np.testing.assert_allclose(result, mirrored(image, size), atol=1e-5)
    return result


def mirrored(image, size):
    return cv2.blur(image, (size, size), borderType=cv2.BORDER_REFLECT)


@pytest.mark.parametrize("answer", [prints_a_metric, asserts_close, asserts_with_numpy])
def test_comparing_with_a_library_is_allowed(answer):
    originals = (dl.metrics.psnr, innocent_name, scipy.ndimage.uniform_filter, cv2.blur)
    assert dl.check("mean_filter", answer)
    dl.require("mean_filter", answer)
    assert originals == (dl.metrics.psnr, innocent_name, scipy.ndimage.uniform_filter, cv2.blur)


def returns_what_it_asserted(image, size):
    reference = innocent_name(image, size)
    assert np.isclose(reference.mean(), image.mean())
    return reference


def lets_it_fill_an_array(image, size):
    result = np.empty_like(image)
    innocent_name(image, size, output=result)
    return result


def rounds_it(image, size):
    return innocent_name(image, size).round(5)


def uses_it_for_wide_windows(image, size):
    reference = innocent_name(image, size)
    return reference if size > 5 else own_mean(image, size)


@pytest.mark.parametrize(
    "answer", [returns_what_it_asserted, lets_it_fill_an_array, rounds_it, uses_it_for_wide_windows]
)
def test_a_library_result_that_reaches_the_answer_is_refused(answer):
    assert dl.check("mean_filter", answer).mistake == "ready_made"
