import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import array_shapes, arrays

from dip_lab import filters
from tests.filters import textbook
from tests.filters.cases import BORDERS, EVERY, WINDOWED

shapes = array_shapes(min_dims=2, max_dims=2, max_side=12)
images = arrays(
    st.sampled_from([np.float32, np.float64]), shapes, elements=st.floats(0, 1, width=32)
)
odd = st.integers(0, 5).map(lambda radius: 2 * radius + 1)
sizes = st.tuples(odd, odd)
masks = arrays(bool, sizes).filter(np.any)
borders = st.sampled_from(BORDERS)


@given(images, masks, borders)
def test_any_footprint(image, mask, border):
    for name, rule in {"mean": np.mean, "median": np.median, "minimum": np.min}.items():
        expected = textbook.each_window(lambda w, f=rule: f(w[mask]), image, mask.shape, border)
        result = getattr(filters, name)(image, footprint=mask, border=border)
        np.testing.assert_allclose(result, expected, atol=2e-6)


@given(images, sizes, borders)
def test_the_means_come_in_order(image, size, border):
    def contraharmonic(image, size, border):
        return filters.contraharmonic_mean(image, size, 1, border=border)

    rising = [filters.minimum, filters.harmonic_mean, filters.geometric_mean, filters.mean]
    rising += [contraharmonic, filters.maximum]
    assert np.diff([f(image, size, border=border) for f in rising], axis=0).min() > -2e-6


@pytest.mark.parametrize("name", [*WINDOWED, "heat", "perona_malik"])
@given(images)
def test_an_average_stays_within_the_images_range(name, image):
    result = EVERY[name](image)
    assert image.min() - 2e-6 <= result.min() and result.max() <= image.max() + 2e-6


@pytest.mark.parametrize(
    "name", ["mean", "gaussian", "lowpass", "heat", "perona_malik", "total_variation"]
)
@given(images)
def test_brightness_is_conserved(name, image):
    assert EVERY[name](image).mean() == pytest.approx(image.mean(), abs=2e-6)


@pytest.mark.slow
@pytest.mark.parametrize(
    "name", [name for name in [*WINDOWED, "perona_malik"] if name not in ("correlate", "convolve")]
)
@given(images)
def test_no_direction_is_special(name, image):
    turned = EVERY[name](image[::-1, ::-1])[::-1, ::-1]
    np.testing.assert_allclose(turned, EVERY[name](image), atol=5e-6)


@given(images, sizes)
def test_the_median_commutes_with_any_monotonic_curve(image, size):
    result = filters.median(-np.sqrt(image), size)
    np.testing.assert_array_equal(result, -np.sqrt(filters.median(image, size)))
