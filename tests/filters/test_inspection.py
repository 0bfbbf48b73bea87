import numpy as np
import pytest

from dip_lab import filters
from dip_lab.filters import _inspection
from dip_lab.filters._inspection import recording, sorted_window, window_values
from tests.filters.cases import WINDOWED, every_border, noise

PIXELS = [(0, 0), (4, 5), (8, 3), (1, 10)]
CROSS = filters.footprint("cross", 5)
grey_and_colour = pytest.mark.parametrize(
    "image", [noise(9, 11), noise(9, 11, 3), np.ones((9, 11))], ids=["grey", "colour", "flat"]
)


@every_border
@grey_and_colour
@pytest.mark.parametrize(
    ("function", "options"),
    [
        (filters.mean, {"footprint": CROSS}),
        (filters.gaussian, {"sigma": 1.2}),
        (filters.bilateral, {"sigma_space": 1, "sigma_range": 0.3}),
        (filters.bilateral, {"sigma_space": 1, "sigma_range": 0.3, "color": "separate"}),
        (filters.bilateral, {"sigma_space": 1, "sigma_range": 0.3, "color": "sum"}),
        (filters.bilateral, {"sigma_space": 1, "sigma_range": 0, "footprint": CROSS}),
        (filters.fuzzy_mean, {"size": (3, 5)}),
        (filters.fuzzy_mean, {"size": 1}),
        (filters.nl_means, {"h": 0.2, "sigma": 0.2, "patch_radius": 1, "search_radius": 2}),
    ],
)
def test_the_weights_reproduce_the_pixel(function, options, image, border):
    result = np.atleast_3d(function(image, border=border, **options))
    mode = "edge" if border == "keep" else border
    padded = np.pad(np.atleast_3d(image), [(9, 9), (9, 9), (0, 0)], mode)
    for y, x in PIXELS:
        w = np.atleast_3d(filters.weights(function, image, (y, x), border=border, **options))
        window = padded[y + 9 - len(w) // 2 :, x + 9 - w.shape[1] // 2 :][: len(w), : w.shape[1]]
        np.testing.assert_allclose((w * window).sum(axis=(0, 1)), result[y, x], atol=1e-12)
        np.testing.assert_allclose(w.sum(axis=(0, 1)), 1)


@pytest.mark.parametrize("dtype", [np.float32, np.float64])
def test_a_shrunk_window_has_no_weight_outside(dtype):
    image = noise(6, 6, dtype=dtype)
    options = {"sigma_space": 1, "sigma_range": 0.3, "border": "shrink"}
    w = filters.weights(filters.bilateral, image, (0, 0), **options)
    assert not w[:3].any() and not w[:, :3].any()
    expected = filters.bilateral(image, **options)[0, 0]
    assert np.sum(w[3:, 3:] * image[:4, :4]) == pytest.approx(expected)


@every_border
@grey_and_colour
@pytest.mark.parametrize(
    ("function", "options"),
    [
        (filters.median, {"size": 3}),
        (filters.median, {"footprint": [[1, 0, 1]]}),
        (filters.minimum, {"footprint": CROSS}),
        (filters.maximum, {"size": (1, 5)}),
        (filters.midpoint, {"size": 3}),
        (filters.alpha_trimmed_mean, {"size": 5, "trim": 4}),
    ],
)
def test_the_marked_ranks_reproduce_the_pixel(function, options, image, border):
    result = function(image, border=border, **options)
    green = result if image.ndim == 2 else result[..., 1]
    for pixel in PIXELS:
        found = sorted_window(function, image, pixel, border=border, **options)
        assert found.values[found.used].mean() == pytest.approx(green[pixel])
        assert found.values.tolist() == sorted(found.window[~np.isnan(found.window)])


@every_border
@pytest.mark.parametrize("name", WINDOWED)
def test_a_window_holds_the_pixels_and_the_border(name, border):
    function, options = WINDOWED[name].func, WINDOWED[name].keywords
    for image in (noise(9, 11), noise(9, 11, 3)):
        found = window_values(function, image, (8, 0), border=border, **options)
        margins = [(side // 2, side // 2) for side in found.shape[:2]] + [(0, 0)] * (image.ndim - 2)
        beyond = {"constant_values": np.nan} if border == "keep" else {"mode": border}
        assert found.shape[1] > 1
        np.testing.assert_array_equal(found, np.pad(image, margins, **beyond)[8:, : found.shape[1]])


def test_a_window_is_nan_outside_its_footprint():
    found = window_values(filters.harmonic_mean, noise(9, 11), (4, 4), footprint=CROSS)
    np.testing.assert_array_equal(np.isnan(found), ~CROSS)


def test_every_window_filter_offers_its_window():
    assert {function.__name__ for function in _inspection.WINDOWED} == set(WINDOWED)


def test_bad_requests_are_refused():
    image = noise(5, 5)
    with pytest.raises(ValueError, match=r"'median'.*dl\.filters\.bilateral"):
        filters.weights(filters.median, image, (1, 1), size=3)
    with pytest.raises(ValueError, match=r"row is 5.*4 or less"):
        filters.weights(filters.mean, image, (5, 1), size=3)
    with pytest.raises(ValueError, match=r"\(row, col\)"):
        filters.weights(filters.mean, image, 3, size=3)
    with pytest.raises(ValueError, match="size is 4"):
        filters.weights(filters.mean, image, (1, 1), size=4)


@pytest.mark.filterwarnings("error")
def test_a_dark_pixel_of_a_0_255_image_is_not_taken_for_a_0_1_image():
    w = filters.weights(filters.bilateral, [[0, 0, 255]], (0, 1), sigma_space=1, sigma_range=30)
    assert w[3, 4] < 1e-9


def test_recording_notes_the_outermost_calls_only():
    image = noise(5, 5)
    with recording() as calls:
        result = filters.heat(image, 1)
        filters.median(size=3, image=result)
    filters.mean(image, 3)
    assert [(call.filter, call.parameters) for call in calls] == [
        (filters.heat, {"time": 1}),
        (filters.median, {"size": 3}),
    ]
    assert calls[0].image is image and calls[0].result is result is calls[1].image
