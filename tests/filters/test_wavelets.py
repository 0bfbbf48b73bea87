from functools import partial

import numpy as np
import pytest
import pywt

import dip_lab as dl
from dip_lab import filters
from tests.filters.cases import assert_follows, noise

every_mode = pytest.mark.parametrize("mode", ["soft", "hard"])


@every_mode
def test_one_haar_level_by_hand(mode):
    def shrink(d):
        return 0 if abs(d) <= 0.2 else d - (mode == "soft") * 0.2 * np.sign(d)

    image, expected = noise(6, 8), np.zeros((6, 8))
    for y, x in np.ndindex(3, 4):
        block = np.s_[2 * y : 2 * y + 2, 2 * x : 2 * x + 2]
        expected[block] = image[block].mean()
        for wavelet in np.array([[[1, 1], [-1, -1]], [[1, -1], [1, -1]], [[1, -1], [-1, 1]]]) / 2:
            expected[block] += shrink(np.sum(wavelet * image[block])) * wavelet
    options = {"mode": mode, "threshold": 2, "wavelet": "haar", "levels": 1, "shifts": 1}
    np.testing.assert_allclose(filters.wavelet_shrink(image, 0.1, **options), expected, atol=1e-12)


@every_mode
@pytest.mark.parametrize("wavelet", [pytest.param("haar", marks=pytest.mark.slow), "sym4"])
@pytest.mark.filterwarnings("ignore:Level value")
def test_cycle_spinning_averages_the_shifted_results(mode, wavelet):
    def once(g):
        coarse, *levels = pywt.wavedec2(g, wavelet, level=3)
        kept = [tuple(pywt.threshold(d + 1e-99, 0.123, mode) for d in level) for level in levels]
        return pywt.waverec2([coarse, *kept], wavelet)[: g.shape[0], : g.shape[1]]

    def spun(g):
        return np.mean(
            [once(np.pad(g, ((y, 0), (x, 0)), "symmetric"))[y:, x:] for y, x in np.ndindex(3, 3)], 0
        )

    options = {"mode": mode, "threshold": 1, "wavelet": wavelet, "shifts": 3}
    assert_follows(partial(filters.wavelet_shrink, sigma=0.123, **options), spun)


def test_spinning_and_then_diffusion_each_help():
    photo = dl.sample("camera")[100:228, 180:308]
    noisy = dl.noise.gaussian(photo, 0.1, clip=False, rng=0)
    hard = partial(filters.wavelet_shrink, noisy, 0.1, mode="hard", threshold=2.75)
    results = [hard(shifts=1), hard(), filters.wavelet_diffusion(noisy, 0.1)]
    np.testing.assert_allclose(results[2], filters.perona_malik(results[1], 4, 0.03), atol=1e-6)
    assert np.diff([dl.metrics.psnr(photo, result) for result in results]).min() > 0.2
