import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from skimage import metrics as peer

import dip_lab as dl


@pytest.mark.parametrize("shape", [(11, 11), (37, 90), (300, 700), (40, 23, 3)])
@pytest.mark.parametrize("dtype", [np.float32, np.float64])
def test_they_agree_with_scikit_image(shape, dtype):
    clean = dl.filters.gaussian(np.random.default_rng(0).random(shape), 2).astype(dtype)
    noisy = dl.noise.gaussian(clean, 0.05, rng=1)
    ssim = peer.structural_similarity(
        clean.astype(float),
        noisy.astype(float),
        gaussian_weights=True,
        use_sample_covariance=False,
        data_range=1,
        channel_axis=2 if len(shape) == 3 else None,
    )
    psnr = peer.peak_signal_noise_ratio(clean, noisy, data_range=1)
    assert dl.metrics.ssim(clean, noisy) == pytest.approx(ssim, abs=1e-4)
    assert dl.metrics.psnr(clean, noisy) == pytest.approx(psnr, abs=1e-4)
    assert dl.metrics.mse(clean, noisy) == pytest.approx(peer.mean_squared_error(clean, noisy))


@given(st.integers(0, 999), st.integers(1, 6), st.integers(2, 6))
def test_snr_is_its_formula_on_8_bit_pixels_with_no_wrap_around(seed, rows, cols):
    f, g = np.random.default_rng(seed).integers(0, 256, (2, rows, cols), dtype=np.uint8)
    f[0, :2], g[0, 0] = (0, 255), 255
    clean, noisy = f.ravel().tolist(), g.ravel().tolist()
    signal = sum((value - sum(clean) / len(clean)) ** 2 for value in clean)
    error = sum((a - b) ** 2 for a, b in zip(clean, noisy, strict=True))
    assert dl.metrics.snr(f, g) == pytest.approx(10 * math.log10(signal / error), abs=1e-4)


def test_the_limits():
    photo, flat = dl.sample("camera"), np.full((4, 4), 0.1)
    assert dl.metrics.psnr(photo, photo) == dl.metrics.snr(photo, photo) == math.inf
    assert dl.metrics.ssim(photo, photo) == pytest.approx(1, abs=1e-6)
    assert dl.metrics.snr(flat, flat + 0.1) == -math.inf


@pytest.mark.parametrize(
    ("shapes", "remedy"),
    [
        ([(12, 12), (12, 13)], "crop both"),
        ([(12, 12), (12, 12, 3)], "to_gray"),
        ([(5, 5)] * 2, "11"),
    ],
)
def test_shapes_that_cannot_be_compared(shapes, remedy):
    with pytest.raises(ValueError, match=remedy):
        dl.metrics.ssim(*map(np.zeros, shapes))
