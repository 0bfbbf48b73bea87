"""A phone's clips: turned, mirrored, HDR and compressed."""

import warnings

import av
import numpy as np
import pytest

import dip_lab as dl
from tests.images.making import colours, video

FRAMES = [colours() + np.uint8(6 * number) for number in range(5)]
# A display matrix (a, b, c, d) sends the stored pixel (x, y) to (a x + c y, b x + d y).
MATRICES = [(a, 0, 0, d) for a in (1, -1) for d in (1, -1)]
MATRICES += [(0, b, c, 0) for b in (1, -1) for c in (1, -1)]
LUMA_SHARES = {1: (0.2126, 0.0722), 6: (0.299, 0.114), 9: (0.2627, 0.0593)}
PQ, HLG, BT2020 = 16, 18, 9


def displayed(stored, matrix):
    (a, b, c, d), (y, x) = matrix, np.indices(stored.shape[:2])
    cols, rows = a * x + c * y, b * x + d * y
    shown = np.empty((np.ptp(rows) + 1, np.ptp(cols) + 1, 3))
    shown[rows - rows.min(), cols - cols.min()] = stored
    return shown


@pytest.mark.parametrize("container", ["mp4", "mov"])
@pytest.mark.parametrize("matrix", MATRICES, ids=str)
def test_it_is_turned_and_mirrored_as_a_player_shows_it(tmp_path, container, matrix):
    path = tmp_path / f"视频.{container.upper()}"
    path.write_bytes(video(FRAMES, container, matrix, crf="10"))
    burst = dl.burst.load(path)
    assert len(burst) == len(FRAMES)
    for index in (4, 0, 2):
        assert np.abs(burst[index] * 255 - displayed(FRAMES[index], matrix)).mean() < 3


@pytest.mark.parametrize("container", ["avi", "matroska", "flv", "mpegts"])
def test_other_containers(container):
    burst = dl.burst.load(video(FRAMES, container, crf="10"))
    assert np.abs(np.array(burst) * 255 - FRAMES).mean() < 3


def test_a_title_in_a_chinese_code_page():
    assert len(dl.burst.load(video(FRAMES, "avi").replace(b"Lavf", "夜景".encode("gbk")))) == 5


def test_a_cut_off_video_is_refused():
    with pytest.raises(ValueError, match="truncated"):
        dl.burst.load(video(FRAMES)[:-100])


def shown(signals, *, bits=10, colorspace=BT2020, full=False, **codes):
    """What comes of these R'G'B' signals, each coded as one flat frame."""
    kr, kb = LUMA_SHARES[colorspace]
    black, span, chroma = (0, 255, 255) if full else (16, 219, 224)
    frames = []
    for r, g, b in signals:
        y = kr * r + (1 - kr - kb) * g + kb * b
        differences = np.array([(b - y) / (2 - 2 * kb), (r - y) / (2 - 2 * kr)])
        levels = np.rint(np.r_[black + span * y, 128 + chroma * differences] * 2 ** (bits - 8))
        frames.append(av.VideoFrame(36, 20, "yuv420p10le" if bits == 10 else "yuv420p"))
        for plane, level in zip(frames[-1].planes, levels, strict=True):
            row = np.full(plane.buffer_size, level, "<u2" if bits == 10 else "u1")
            plane.update(row.tobytes()[: plane.buffer_size])
    data = video(frames, qp="0", colorspace=colorspace, color_range=1 + full, **codes)
    return np.array([frame[9, 9] for frame in dl.burst.load(data)])


@pytest.mark.parametrize("full", [False, True])
@pytest.mark.parametrize("colorspace", LUMA_SHARES)
@pytest.mark.parametrize("bits", [8, 10])
def test_each_matrix_and_range_gives_the_colours_back(bits, colorspace, full):
    signals = [(0.9, 0.5, 0.2), (0.1, 0.8, 0.3), (0, 0, 0), (1, 1, 1)]
    found = shown(signals, bits=bits, colorspace=colorspace, full=full)
    assert np.abs(found - signals).max() < (0.006 if bits == 10 else 0.014)


@pytest.mark.parametrize(("curve", "gray_card", "paper"), [(HLG, 0.38, 0.75), (PQ, 0.38, 0.58)])
def test_hdr_keeps_its_highlights(curve, gray_card, paper):
    """The signals of an 18% grey card and of white paper are those of ITU-R BT.2408."""
    signals = [0, gray_card, paper, 0.8, 0.9, 1]
    found = shown([(s, s, s) for s in signals], color_trc=curve, color_primaries=BT2020)
    assert np.ptp(found, axis=1).max() < 0.002
    assert found[[0, 1, 2, -1], 0] == pytest.approx([0, 0.37, 0.745, 1], abs=0.015)
    assert np.diff(found[:, 0]).min() > 0.015


def test_the_noise_curve_of_a_compressed_clip_is_near_the_truth():
    frames = dl.burst.simulate(np.full((96, 96), 0.5), 32, sigma=0.02, rng=0)
    levels = [np.rint(np.dstack([frame] * 3) * 255).astype(np.uint8) for frame in frames]
    burst = dl.burst.load(video(levels, crf="20"), gray=True)
    with pytest.warns(UserWarning, match="compression copies noise"):
        _, sigmas = dl.burst.noise_curve(burst[:])
    assert (np.diff(sigmas) < 0).all()
    assert 0.6 < sigmas[0] / np.array(burst).std() < 1.1


def test_shared_noise_is_found_from_the_frames_alone():
    fresh = np.random.default_rng(0).normal(0.5, 0.1, (67, 64, 64))
    frames = [fresh[start : start + 4].mean(axis=0) for start in range(64)]
    with pytest.warns(UserWarning, match="more alike than distant"):
        counts, sigmas = dl.burst.noise_curve(frames)
    truth = [np.reshape(frames, (-1, count, 64 * 64)).mean(axis=1).std() for count in counts]
    assert sigmas == pytest.approx(truth, rel=0.06)


@pytest.mark.parametrize("side", [1, 3, 40])
def test_independent_frames_raise_no_warning(side):
    with warnings.catch_warnings(action="error"):
        for seed in range(20):
            dl.burst.noise_curve(np.random.default_rng(seed).random((8, side, side + 1)))
