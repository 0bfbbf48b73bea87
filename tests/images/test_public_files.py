"""`dl.load` on other people's test files, against OpenCV's and Pillow's own decoders."""

import cv2
import numpy as np
import PIL.Image
import PIL.ImageOps
import pytest

import dip_lab as dl


def test_pngsuite(outside_data):
    paths = sorted(outside_data("formats/pngsuite").glob("*.png"))
    assert len(paths) > 100
    for path in paths:
        if path.name.startswith("x"):  # the suite's corrupt files
            with pytest.raises(ValueError):
                dl.load(path)
            continue
        stored = np.atleast_3d(cv2.imread(str(path), cv2.IMREAD_UNCHANGED))
        values = stored / np.iinfo(stored.dtype).max
        expected = values[..., 2::-1] if values.shape[2] > 2 else values
        if values.shape[2] == 4:
            expected = expected * values[..., 3:] + 1 - values[..., 3:]
        elif b"tRNS" in path.read_bytes():  # OpenCV ignores a transparent grey
            expected = np.where(stored == stored[0, 0], 1, expected)
        assert np.abs(np.atleast_3d(dl.load(path)) - expected).max() < 1e-6, path.name


def test_all_eight_rotations_show_one_landscape(outside_data):
    first, *others = map(dl.load, sorted(outside_data("formats/exif_orientation").glob("*.jpg")))
    assert len(others) == 7
    for other in others:  # Each has its own number written in the middle.
        assert np.median(np.abs(other - first)) < 0.02


@pytest.mark.filterwarnings("ignore:This file holds floating-point", "ignore:.* 12 of its 16 bits")
@pytest.mark.parametrize("folder", ["jpeg", "tiff_pillow", "webp"])
def test_they_look_as_they_do_in_pillow(outside_data, folder):
    compared = 0
    for path in outside_data(f"formats/{folder}").iterdir():
        if path.suffix not in (".jpg", ".tif", ".tiff", ".webp"):
            continue
        if path.stem in ("anim", "multipage"):
            with pytest.raises(ValueError, match="is a stack of"):
                dl.load(path)
            continue
        image = dl.load(path)
        assert np.ptp(image) > 0, path.name
        try:
            picture = PIL.Image.open(path)
        except PIL.UnidentifiedImageError:
            continue
        with picture:
            if picture.mode in ("L", "RGB", "CMYK", "P") and "icc_profile" not in picture.info:
                expected = np.asarray(PIL.ImageOps.exif_transpose(picture).convert("RGB")) / 255
                assert np.abs(np.atleast_3d(image) - expected).mean() < 0.01, path.name
                compared += 1
    assert compared


def test_colour_planes_keep_their_16_bits(outside_data):
    folder = outside_data("formats/tiff_pillow")
    planar = dl.load(folder / "tiff_strip_planar_16bit_RGB.tiff")
    assert np.array_equal(planar, dl.load(folder / "tiff_16bit_RGB.tiff"))


def test_phone_photos_in_heic(outside_data):
    for name in ("IMG_2927.HEIC", "arrow.heic"):
        image = dl.load(outside_data("formats/heic") / name)
        assert sorted(image.shape) == [3, 3024, 4032]
        assert 0 <= image.min() < 0.3 < 0.7 < image.max() <= 1
