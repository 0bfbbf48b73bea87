"""What holds for every filter: types, colour, untouched input, and clear refusals."""

import warnings

import numpy as np
import pytest

from dip_lab import filters
from dip_lab.noise import estimate_sigma
from tests.filters.cases import AWKWARD, EVERY, WINDOWED, every_filter, noise

pytestmark = pytest.mark.usefixtures("twin_and_definition")

IMAGE = noise(9, 12)


def test_no_filter_is_left_out_of_these_tests():
    assert set(filters.__all__) - set(EVERY) == {"footprint", "gaussian_kernel", "weights"}


@every_filter
def test_integers_and_lists_are_taken_as_the_conventions_say(name):
    levels = (IMAGE * 255).astype(np.uint8)
    for given, meant in [
        (levels, (levels / 255).astype(np.float32)),
        (levels.astype(np.uint16) * 257, (levels / 255).astype(np.float32)),
        (IMAGE > 0.5, (IMAGE > 0.5).astype(np.float32)),
        (levels.astype(np.int32), levels.astype(np.float64)),
        (levels.tolist(), levels.astype(np.float64)),
    ]:
        np.testing.assert_array_equal(EVERY[name](given), EVERY[name](meant), strict=True)


@every_filter
@pytest.mark.parametrize("dtype", [np.float32, np.float64])
def test_the_result_is_new_and_the_input_untouched(name, dtype):
    for original in [*AWKWARD.values(), noise(5, 4, 3), noise(1, 1, 3)]:
        image = original.astype(dtype)
        result = EVERY[name](image)
        np.testing.assert_array_equal(image, original.astype(dtype))
        assert (result.shape, result.dtype) == (image.shape, dtype)
        assert np.isfinite(result).all()
        assert result.flags.writeable and result.flags.c_contiguous
        assert not np.shares_memory(result, image)


@pytest.mark.slow
@every_filter
@pytest.mark.parametrize("channels", [(), (3,)], ids=["grey", "colour"])
def test_memory_layout_does_not_matter(name, channels):
    image = noise(10, 12, *channels, dtype=np.float32)
    read_only = image.copy()
    read_only.flags.writeable = False
    views = [read_only, image[::-1, ::-1], image[::2, 1::3], image[2:, 3:], image[..., ::-1]]
    views += [np.asfortranarray(image), np.broadcast_to(image[0], image.shape), image.astype(">f4")]
    for view in views:
        expected = EVERY[name](np.array(view, dtype=np.float32, order="C"))
        np.testing.assert_allclose(EVERY[name](view), expected, atol=1e-6)


@pytest.mark.parametrize(
    "name", [name for name in EVERY if name not in ("nl_means", "bm3d", "denoise")]
)
@pytest.mark.parametrize("dtype", [np.float32, np.float64])
def test_colour_channels_are_filtered_one_by_one(name, dtype):
    image = noise(8, 11, 3, dtype=dtype)
    expected = np.dstack([EVERY[name](image[..., c]) for c in range(3)])
    np.testing.assert_allclose(EVERY[name](image), expected, atol=1e-6)


@pytest.mark.parametrize(
    "call",
    [
        lambda g: filters.gaussian(g, 0),
        lambda g: filters.mean(g, 1),
        lambda g: filters.median(g, 1),
        lambda g: filters.minimum(g, 1),
        lambda g: filters.adaptive_local(g, 3, 0),
        lambda g: filters.bilateral(g, 0, 0.1),
        lambda g: filters.bilateral(g, 0, 0.1, radius=2),
        lambda g: filters.bilateral(g, 2, 0),
        lambda g: filters.bilateral(g, 2, 0, border="shrink"),
        lambda g: filters.nl_means(g, 0, border="edge"),
        lambda g: filters.nl_means(g, 0.1, search_radius=0),
        lambda g: filters.heat(g, 0),
        lambda g: filters.perona_malik(g, 0, 0.1),
        lambda g: filters.perona_malik(g, 3, 0),
        lambda g: filters.total_variation(g, 0),
        lambda g: filters.curvature_flow(g, 0),
        lambda g: filters.wavelet_shrink(g, 0),
        lambda g: filters.wavelet_diffusion(g, 0),
        lambda g: filters.notch(g, [], 2),
    ],
)
@pytest.mark.parametrize("dtype", [np.float32, np.float64])
def test_a_slider_at_zero_gives_a_copy(call, dtype):
    image = IMAGE.astype(dtype)
    assert not np.shares_memory(call(image), image)
    np.testing.assert_allclose(call(image), image, atol=2e-6)


@every_filter
def test_bad_images_are_refused(name):
    for value in (np.nan, np.inf, -np.inf):
        with pytest.raises(ValueError, match="NaN or infinite"):
            EVERY[name](np.where(IMAGE > 0.9, value, IMAGE).astype(np.float32))
    with pytest.raises(ValueError, match="empty"):
        EVERY[name](IMAGE[:0])
    with pytest.raises(ValueError, match="transparency"):
        EVERY[name](noise(4, 4, 4))


@pytest.mark.parametrize("name", WINDOWED)
def test_unknown_borders_are_refused(name):
    with pytest.raises(ValueError, match=r"'zero'.*'constant'"):
        WINDOWED[name](IMAGE, border="zero")
    with pytest.raises(ValueError, match="Here that is called 'edge'"):
        WINDOWED[name](IMAGE, border="replicate")


@pytest.mark.parametrize("name", [name for name in WINDOWED if "size" in WINDOWED[name].keywords])
def test_bad_sizes_are_refused(name):
    for size, message in [
        (4, "size is 4.*such as 3 or 5"),
        ((3, 2), "size is 2"),
        (0, "size is 0"),
        (-3, "size is -3"),
        (2.5, "1 or 3"),
        ("3", "size is '3'"),
        (203, "203.*at most 201"),
        ((3, 3, 3), r"\(rows, cols\)"),
        (np.ones((3, 3)), "footprint="),
        (None, "Give a size"),
    ]:
        with pytest.raises(ValueError, match=message):
            WINDOWED[name](IMAGE, size=size)


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("mean", {"border": "shrink"}, "border is 'shrink'"),
        ("mean", {"size": None, "footprint": np.zeros((3, 3))}, "at least one 1"),
        ("mean", {"size": None, "footprint": [[1, 2, 1]]}, "correlate"),
        ("mean", {"size": None, "footprint": np.ones((2, 3))}, "both sides must be odd"),
        ("mean", {"size": None, "footprint": "cross"}, "dl.filters.footprint"),
        ("mean", {"footprint": np.ones((3, 3))}, "only one"),
        ("correlate", {"kernel": [1, 2, 1]}, "2-D"),
        ("correlate", {"kernel": [[np.nan]]}, "finite"),
        ("correlate", {"kernel": np.ones((1, 203))}, "at most 201"),
        ("gaussian", {"sigma": -1}, "sigma is -1"),
        ("gaussian", {"sigma": np.nan}, "sigma is nan"),
        ("gaussian", {"sigma": 34}, "radius=15"),
        ("gaussian", {"radius": 101}, "100 or less"),
        ("contraharmonic_mean", {"q": None}, "q is None"),
        ("alpha_trimmed_mean", {"trim": 5}, "4 or less"),
        ("alpha_trimmed_mean", {"trim": 0.25}, "whole number"),
        ("adaptive_local", {"noise_variance": -1}, "noise_variance is -1"),
        ("adaptive_median", {"max_size": 1}, "3 or more"),
        ("adaptive_median", {"max_size": 203}, "at most 201"),
        ("bilateral", {"sigma_range": -0.1}, "sigma_range is -0.1"),
        ("bilateral", {"sigma_space": 90}, "radius=15"),
        ("bilateral", {"color": "lab"}, "'joint'"),
        ("bilateral", {"footprint": [[1, 0, 1]]}, "centre"),
        ("nl_means", {"search_radius": 100}, "at most 201"),
        ("nl_means", {"h": -1}, "h is -1"),
        ("heat", {"time": -1}, "time is -1"),
        ("perona_malik", {"step": 0.26}, "0.26.*unstable.*0.25 or less"),
        ("perona_malik", {"iterations": -1}, "iterations is -1"),
        ("perona_malik", {"conductance": 1}, "'rational'"),
        ("curvature_flow", {"step": 1}, "unstable"),
        ("total_variation", {"weight": -1}, "weight is -1"),
        ("lowpass", {"cutoff": -1}, "cutoff is -1"),
        ("lowpass", {"kind": "box"}, "'butterworth'"),
        ("lowpass", {"kind": "butterworth", "order": 0}, "order is 0"),
        ("lowpass", {"kind": "trapezoid"}, "stop=42"),
        ("lowpass", {"kind": "trapezoid", "stop": 2}, "above the cutoff"),
        ("bandreject", {"center": -1}, "center is -1"),
        ("bandreject", {"width": None}, "width is None"),
        ("bandpass", {"kind": "trapezoid"}, "'butterworth'"),
        ("bandpass", {"order": 0}, "order is 0"),
        ("notch", {"frequencies": [1, 2, 3]}, "pairs"),
        ("wavelet_shrink", {"wavelet": "morl"}, "'haar'"),
        ("wavelet_shrink", {"mode": "firm"}, "'soft'"),
    ],
)
def test_bad_arguments_are_refused_with_a_remedy(name, options, message):
    with pytest.raises(ValueError, match=message):
        EVERY[name](IMAGE, **options)


@pytest.mark.parametrize("name", ["geometric_mean", "harmonic_mean", "contraharmonic_mean"])
def test_negative_pixels_are_refused_where_the_mean_is_undefined(name):
    with pytest.raises(ValueError, match=r"np\.clip"):
        EVERY[name](IMAGE - 0.5)


def test_sizes_may_be_numpy_numbers_or_whole_floats():
    for size in (3.0, np.int64(3), [3, 3], np.array([3, 3]), np.array(3)):
        np.testing.assert_array_equal(filters.mean(IMAGE, size), filters.mean(IMAGE, 3))


@pytest.mark.parametrize(
    ("name", "parameter"),
    [
        ("bilateral", "sigma_range"),
        ("perona_malik", "k"),
        ("adaptive_local", "noise_variance"),
        ("nl_means", "h"),
        ("nl_means", "sigma"),
        ("total_variation", "weight"),
        ("wavelet_shrink", "sigma"),
        ("wavelet_diffusion", "sigma"),
        ("wavelet_diffusion", "k"),
    ],
)
def test_a_0_255_value_warns_once_at_the_callers_line(name, parameter):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("default")
        EVERY[name](IMAGE * 255, **{parameter: 30})
        assert not caught
        for value in (20, 30, 40):
            EVERY[name](IMAGE, **{parameter: value})
    (warning,) = caught
    assert parameter in str(warning.message) and "0-255" in str(warning.message)
    assert warning.filename == __file__


@every_filter
@pytest.mark.filterwarnings("error")
def test_zeros_raise_no_numpy_warning(name):
    for image in ("black", "exact zeros"):
        assert np.isfinite(EVERY[name](AWKWARD[image])).all()


def test_the_noise_level_is_estimated_when_not_given():
    image = np.random.default_rng(0).normal(0.5, 0.05, (40, 40))
    sigma = estimate_sigma(image)
    for function in (filters.wavelet_shrink, filters.wavelet_diffusion):
        np.testing.assert_array_equal(function(image), function(image, sigma))
    expected = filters.adaptive_local(image, 3, sigma**2)
    np.testing.assert_array_equal(filters.adaptive_local(image, 3), expected)


def test_the_estimate_is_made_for_tiny_images_too():
    for image in AWKWARD.values():
        assert np.isfinite(filters.adaptive_local(image, 3)).all()
        assert np.isfinite(filters.wavelet_shrink(image)).all()


def test_a_wrong_call_names_the_filter_and_the_argument():
    with pytest.raises(TypeError, match=r"gaussian\(\) missing.*'sigma'"):
        filters.gaussian(IMAGE)
    with pytest.raises(TypeError, match=r"median\(\).*'mode'"):
        filters.median(IMAGE, 3, mode="edge")
