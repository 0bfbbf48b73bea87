"""Averaging, aligning and measuring, on simulated bursts and on real ones."""

import weakref

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import ndimage

import dip_lab as dl

SCENE = dl.sample("camera").astype(float)
MIDDLE = np.s_[96:416, 96:416]


def gains(frames, **options):
    _, sigmas = dl.burst.noise_curve(frames, **options)
    return 20 * np.log10(sigmas[:-1] / sigmas[1:])


def sharpness(image):
    return ndimage.gaussian_gradient_magnitude(dl.to_gray(image)[60:-60, 60:-60], 1.5).std()


def shot(shift=(0, 0), angle=0, sigma=0.0, seed=0):
    """The scene moved by SciPy, which shares no code with the alignment."""
    turned = ndimage.rotate(SCENE, angle, reshape=False, mode="nearest")
    return dl.noise.gaussian(ndimage.shift(turned, shift)[MIDDLE], sigma, clip=False, rng=seed)


@given(st.integers(0, 999), st.integers(1, 6), st.sampled_from([(1, 5), (4, 3), (3, 2, 3)]))
def test_mean_and_median_of_8_bit_frames(seed, count, shape):
    frames = list(np.random.default_rng(seed).integers(0, 256, (count, *shape), dtype=np.uint8))
    assert dl.burst.average(iter(frames)) == pytest.approx(np.mean(frames, 0) / 255, abs=1e-6)
    assert dl.burst.median(frames) == pytest.approx(np.median(frames, 0) / 255, abs=1e-6)


@pytest.mark.parametrize("align", [False, True])
def test_frames_are_let_go_as_they_are_added(align):
    seen = []

    def frames():
        for seed in range(8):
            assert sum(frame() is not None for frame in seen) <= 2
            seen.append(weakref.ref(frame := dl.noise.gaussian(SCENE[MIDDLE], 0.1, rng=seed)))
            yield frame

    assert dl.metrics.psnr(SCENE[MIDDLE], dl.burst.average(frames(), align=align)) > 27


@pytest.mark.parametrize(
    ("clip", "reset", "decibels"),
    [
        (False, True, [7.8, 10.8, 14.8, 17.8]),
        (True, True, [8.0, 10.0, 11.8, 12.6]),
        (True, False, [8.05, 9.75, 11.85, 12.7]),
    ],
)
def test_the_classic_experiment_on_the_cameraman(outside_data, clip, reset, decibels):
    clean = dl.load(outside_data("set12") / "01.png")
    found, left_over = [], 0
    for count in (10, 20, 50, 100):
        frames = dl.burst.simulate(clean, count, sigma=0.1**0.5, clip=clip, rng=count)
        mean = dl.burst.average(frames) + left_over / count
        left_over = 0 if reset else mean
        found.append(dl.metrics.snr(clean, mean))
    assert found == pytest.approx(decibels, abs=0.1)


def test_a_fixed_pattern_outlasts_averaging():
    flat = np.full((64, 64), 0.5)
    frames = dl.burst.simulate(flat, 64, sigma=0.08, peak=100, fixed_pattern=0.03, rng=0)
    changing = 0.08**2 + 0.5 / 100
    assert frames[3].var() == pytest.approx(changing + 0.03**2, rel=0.08)
    assert dl.burst.average(frames).var() == pytest.approx(changing / 64 + 0.03**2, rel=0.08)


@pytest.mark.parametrize(("shift", "angle"), [((0.4, -0.3), 0), ((-31.6, 22.2), 4), ((5, 9), -11)])
def test_shift_and_turn_are_found_in_heavy_noise(shift, angle):
    _, found = dl.burst.register([shot(sigma=0.2), shot(shift, angle, sigma=0.2, seed=1)])
    assert found.shift == pytest.approx(shift, abs=0.25)
    assert found.angle == pytest.approx(angle, abs=0.15)


def test_a_frame_that_shows_something_else_is_named_and_left_out():
    frames = [shot(sigma=0.05), dl.sample("brick")[MIDDLE], shot((3, 2), sigma=0.05, seed=1)]
    with pytest.warns(UserWarning, match="1 of 3 frames could not be placed.*frame 2"):
        result = dl.burst.average(frames, align=True)
    assert np.array_equal(result, dl.burst.average(frames[::2], align=True))


def test_interpolation_is_not_counted_as_a_gain():
    random = np.random.default_rng(0)
    frames = [shot(random.uniform(-4, 4, 2), random.uniform(-1, 1), 0.1, seed) for seed in range(8)]
    counts, sigmas = dl.burst.noise_curve(frames, align=True)
    assert sigmas == pytest.approx(0.1 / np.sqrt(counts), rel=0.025)
    assert sharpness(dl.burst.average(frames, align=True)) > 1.3 * sharpness(np.mean(frames, 0))


def test_real_cells_gain_3_db_a_doubling(outside_data):
    frames = dl.burst.load(outside_data("bursts/cells"))
    assert len(frames) == 50
    *early, last = gains(frames)
    assert early == pytest.approx([3.0] * 3, abs=0.25)
    assert 2.4 < last < 3  # The cells creep, and over 32 frames that begins to count as noise.


def test_a_real_hand_held_burst_is_sharp_only_when_aligned(outside_data):
    frames = dl.burst.load(outside_data("bursts/handheld"))
    distances = [np.hypot(*placement.shift) for placement in dl.burst.register(frames)]
    assert max(distances[:4]) < 0.3 and min(distances[4:]) > 15
    still = sharpness(dl.burst.average(frames[:4]))
    # Some of the moved frames are blurred in themselves.
    assert sharpness(dl.burst.average(frames, align=True)) > 0.8 * still
    assert sharpness(dl.burst.average(frames)) < 0.6 * still
