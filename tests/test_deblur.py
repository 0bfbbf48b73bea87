import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import ndimage
from skimage import restoration

import dip_lab as dl
from dip_lab import deblur
from dip_lab.metrics import psnr

LOPSIDED = np.array([[0, 1, 0, 0, 2], [1, 20, 30, 3, 0], [0, 0, 2, 1, 0]]) / 60
METHODS = {
    "inverse": lambda g, h, **options: deblur.inverse(g, h, cutoff=8, **options),
    "wiener": lambda g, h, **options: deblur.wiener(g, h, 0.008, **options),
    "least_squares": lambda g, h, **options: deblur.least_squares(g, h, 0.004, **options),
    "richardson_lucy": lambda g, h, **options: deblur.richardson_lucy(g, h, 30, **options),
}


def scene(*shape):
    return np.random.default_rng(0).random(shape)


@given(st.floats(1, 40), st.floats(-360, 360))
def test_a_motion_is_a_centred_line_of_its_length_and_angle(length, angle):
    h = deblur.motion_kernel(length, angle)
    assert h.sum() == pytest.approx(1) and h.min() >= 0
    np.testing.assert_allclose(h, np.flip(h), atol=1e-9)
    down, right = np.indices(h.shape) - len(h) // 2
    along = right * np.cos(np.radians(angle)) - down * np.sin(np.radians(angle))
    assert np.sqrt(12 * (h * along**2).sum()) == pytest.approx(length, abs=1)
    assert (h * (down**2 + right**2 - along**2)).sum() < 0.3


def test_a_positive_angle_rises_to_the_right():
    h = deblur.motion_kernel(9, 45)
    assert h[2, 6] > 0 == h[2, 2]


@pytest.mark.parametrize("radius", [2, 3.5, 20])
def test_a_disk_has_its_area(radius):
    assert 1 / deblur.disk_kernel(radius).max() == pytest.approx(np.pi * radius**2, rel=0.05)


def test_the_smallest_kernels_do_not_blur():
    assert deblur.disk_kernel(0).tolist() == deblur.motion_kernel(1, 30).tolist() == [[1]]


@pytest.mark.parametrize("shape", [(12, 16), (11, 15)])
def test_the_transfer_function_is_what_convolution_multiplies_by(shape):
    f = scene(*shape)
    G = np.fft.fft2(dl.filters.convolve(f, LOPSIDED, border="wrap"))
    H = deblur.kernel_transfer(LOPSIDED, shape)
    np.testing.assert_allclose(H, np.fft.fftshift(G / np.fft.fft2(f)), atol=1e-9)


def test_fading_the_edges_uncovers_the_zeros_of_a_motion():
    photo = dl.filters.convolve(dl.sample("camera"), deblur.motion_kernel(9, 0))[100:370, 100:370]

    def depth(image):
        columns = np.log(abs(np.fft.fft2(image))).mean(axis=0)
        return columns[45] - columns[30]

    assert depth(deblur.fade_edges(photo)) > max(depth(photo), 0) + 1


@pytest.mark.parametrize("kernel", [LOPSIDED, 3 * LOPSIDED, [[0.1, 0.7], [0.1, 0.1]]])
def test_the_inverse_undoes_a_periodic_blur(kernel):
    f = scene(13, 18)
    g = ndimage.convolve(f, np.array(kernel), mode="wrap")
    np.testing.assert_allclose(deblur.inverse(g, kernel, pad=False), f, atol=1e-9)


def test_the_cutoff_is_an_ideal_low_pass():
    g = scene(20, 31)
    expected = dl.filters.lowpass(deblur.inverse(g, LOPSIDED, pad=False), 5, kind="ideal")
    np.testing.assert_allclose(deblur.inverse(g, LOPSIDED, cutoff=5, pad=False), expected)


def test_the_margin_does_not_move_the_cutoff():
    slow, quick = (np.tile(np.cos(2 * np.pi * n * np.arange(64) / 64), (64, 1)) for n in (8, 12))
    assert np.std(deblur.inverse(slow + quick, [[1]], cutoff=10) - slow) < 0.2


def test_a_lost_frequency_stays_lost():
    g, h = scene(9, 9), deblur.motion_kernel(3, 0)
    restored = deblur.inverse(g, h, pad=False)
    assert abs(np.fft.fft2(restored)[:, 3]).max() < 1e-9
    np.testing.assert_allclose(deblur.wiener(g, h, 0, pad=False), restored, atol=1e-9)


def test_wiener_and_least_squares_match_scikit_image():
    g = scene(21, 26)
    flat = restoration.wiener(g, LOPSIDED, 0.02, reg=np.ones((1, 1)), clip=False)
    smooth = restoration.wiener(g, LOPSIDED, 0.02, clip=False)
    np.testing.assert_allclose(deblur.wiener(g, LOPSIDED, 0.02, pad=False), flat, atol=1e-9)
    np.testing.assert_allclose(deblur.least_squares(g, LOPSIDED, 0.02, pad=False), smooth)


def test_richardson_lucy_matches_its_formula_and_scikit_image():
    g = scene(50, 60)
    f = np.full_like(g, 0.5)
    for _ in range(4):
        ratio = g / ndimage.convolve(f, LOPSIDED, mode="wrap")
        f *= ndimage.correlate(ratio, LOPSIDED, mode="wrap")
    ours = deblur.richardson_lucy(g, LOPSIDED, 4, pad=False)
    np.testing.assert_allclose(ours, f)
    theirs = restoration.richardson_lucy(g, LOPSIDED, 4, clip=False)
    np.testing.assert_allclose(ours[16:-16, 16:-16], theirs[16:-16, 16:-16])


@pytest.mark.parametrize("name", ["wiener", "least_squares", "richardson_lucy"])
@pytest.mark.parametrize("kernel", [np.eye(11) / 11, deblur.disk_kernel(5)])
def test_a_crop_is_restored_nearly_as_well_as_a_periodic_image(name, kernel):
    photo, crop, restore = dl.sample("camera"), np.s_[100:356, 130:386], METHODS[name]
    f = photo[crop]
    g, periodic = (
        dl.noise.gaussian(blurred, 0.005, rng=0)
        for blurred in (
            dl.filters.convolve(photo, kernel)[crop],
            dl.filters.convolve(f, kernel, border="wrap"),
        )
    )
    score = psnr(f, restore(g, kernel))
    assert score > psnr(f, restore(g, kernel, pad=False)) + 2
    assert score > psnr(f, restore(periodic, kernel, pad=False)) - 0.5


@pytest.mark.parametrize("restore", METHODS.values(), ids=METHODS)
class TestEveryMethod:
    def test_colour_is_restored_channel_by_channel(self, restore):
        g = scene(16, 20, 3).astype(np.float32)
        g.flags.writeable = False
        result = restore(g, LOPSIDED)
        assert result.dtype == np.float32
        np.testing.assert_allclose(result[..., 1], restore(g[..., 1], LOPSIDED), atol=1e-5)

    @pytest.mark.parametrize("shape", [(1, 1), (1, 7), (9, 2, 3)])
    @pytest.mark.parametrize("level", [0, 0.5])
    def test_a_tiny_flat_image_stays_flat(self, restore, shape, level):
        np.testing.assert_allclose(restore(np.full(shape, level), [[1]]), level, atol=0.005)

    @pytest.mark.parametrize(
        ("kernel", "message"),
        [
            ([], "empty"),
            ([[0.1, 0.2, -0.3]], "sums to zero"),
            (np.zeros((3, 3)), "sums to zero"),
            (np.ones((3, 11)), "exceeds the image"),
            ([1, 2, 1], "2-D array"),
            ([[1, 2], [1]], "2-D array"),
            ([[np.nan]], "finite"),
        ],
    )
    def test_a_bad_kernel_is_explained(self, restore, kernel, message):
        with pytest.raises(ValueError, match=message):
            restore(scene(10, 10), kernel)


def test_richardson_lucy_refuses_negative_light():
    with pytest.raises(ValueError, match="negative weights"):
        deblur.richardson_lucy(scene(8, 8), [[-1, 3, -1]], 3)
