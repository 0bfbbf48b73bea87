"""Every public function, on many kinds of array: the result is right, or a message says why not.

The functions are found from `__all__`, and their arguments by name. A new function needs at most
a line in ARGUMENTS, for a parameter of a new name, or in OWN_ARGUMENTS.
"""

import dataclasses
import inspect
import warnings
import zlib
from functools import reduce
from numbers import Number

import numpy as np
import PIL.Image
import pytest

import dip_lab as dl
from tests.test_released import public_names


class Level(float):
    """An argument in grey levels, which a user who works in 0-255 scales with the image."""


ARGUMENTS = {
    **dict.fromkeys(["size", "max_size"], 3),
    **dict.fromkeys(["iterations", "frames", "shape", "q", "trim", "width"], 2),
    **dict.fromkeys(["sigma_space", "time", "radius"], 1),
    **dict.fromkeys(["cutoff", "center"], 5),
    **dict.fromkeys(["amount", "fraction", "gamma"], 0.1),
    **dict.fromkeys(["sigma", "sigma_range", "scale", "amplitude", "high"], Level(0.1)),
    **dict.fromkeys(["h", "k", "weight", "low"], Level(0.05)),
    "kernel": [[0.1, 0.8, 0.1]],
    "frequency": (2, 3),
    "frequencies": [(2, 3)],
    "peak": 30,
    "rng": 0,
    "filter": dl.filters.fuzzy_mean,
    "pixel": (0, 0),
    "regions": (0, 0, 1),
}
OWN_ARGUMENTS = {
    "deblur.wiener": {"k": 0.01},
    "filters.gaussian": {"sigma": 1},
    "filters.weights": {"size": 3},
    "noise.speckle": {"sigma": 0.1},
}
IMAGE_PARAMETERS = {"image", "patch", "values", "frames"}
# They draw in a notebook; tests/display has their scale and their lists.
FIGURES = {"explore", "grid", "show"}
# They show the numbers that they are given, on any scale.
MATRICES = {"view.matrix", "view.window_step"}
AT_FACE_VALUE = {"fourier.spectrum", "view.spectrum", "view.histogram", *MATRICES}

FUNCTIONS = {
    name: function
    for name in public_names()
    if IMAGE_PARAMETERS
    & set(inspect.signature(function := reduce(getattr, name.split("."), dl)).parameters)
    and name not in FIGURES
}


@pytest.fixture(params=FUNCTIONS)
def name(request, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return request.param


def outcome(name, image, shape, white=1):
    """Return every number in the result, and the warnings."""
    parameters = inspect.signature(FUNCTIONS[name]).parameters
    known = ARGUMENTS | dict.fromkeys(["image", "patch", "values"], image)
    known |= {"reference": np.full(shape, white / 2) + np.indices(shape)[1] * white / 256}
    known |= {"transfer": np.full(shape[:2], 0.5), "path": "saved.png"}
    if "image" not in parameters:
        known["frames"] = [image, image]
    needed = [
        key
        for key, each in parameters.items()
        if (each.default is each.empty and each.kind != each.VAR_KEYWORD)
        or key in ("size", "q", "trim", "rng")
    ]
    own = OWN_ARGUMENTS.get(name, {})
    assert {*needed} <= {*known, *own}, f"Enter the parameters of {name} in ARGUMENTS."
    given = {key: known.get(key) for key in needed} | own
    given |= {key: value * white for key, value in given.items() if isinstance(value, Level)}
    with warnings.catch_warnings(record=True, action="always") as said:
        result = FUNCTIONS[name](**given)
        found = numbers(dl.load("saved.png") if name == "save" else result)
    return found, [str(each.message) for each in said]


def numbers(result):
    if isinstance(result, np.ndarray | Number):
        return np.ravel(result).astype(float)
    if hasattr(result, "background"):  # A fitted noise model.
        return np.array([result.background])
    if dataclasses.is_dataclass(result):
        fields = vars(result)
        return numbers(fields.get("values", list(fields.values())))
    if isinstance(result, dict):
        return numbers(list(result.values()))
    if isinstance(result, list | tuple | dl.burst.Burst):
        return np.concatenate([[], *map(numbers, result)])
    return np.array([])


def photo(name):
    """A noisy part of a photo, in uint8. Which part, and whether in colour, goes by the name."""
    rng = np.random.default_rng(zlib.crc32(name.encode()))
    colour = rng.random() < 0.5 and name not in MATRICES
    side = 12 if name in MATRICES else 40
    top, left = rng.integers(100, 300, 2)
    part = COFFEE[top : top + side, left : left + side + 3]
    part = part if colour else part[..., 0]
    # Few levels, so that a palette holds them all.
    return (np.rint(part * 3 + rng.random(part.shape) * 2) * 50 + 3).astype(np.uint8)


COFFEE = dl.sample("coffee")


def read_only(array):
    array.flags.writeable = False
    return array


def with_palette(pixels):
    colours, indices = np.unique(pixels.reshape(-1, 3), axis=0, return_inverse=True)
    picture = PIL.Image.fromarray(
        (len(colours) - 1 - indices).astype("u1").reshape(pixels.shape[:2])
    )
    picture.putpalette(colours[::-1].tobytes())
    return picture


def the_same_picture(pixels):
    single = np.divide(pixels, 255, dtype=np.float32)
    yield "uint8", pixels.copy()
    yield "big-endian floats", single.astype(">f4")
    yield "by columns", np.asfortranarray(single)
    yield "backwards", single[::-1, ::-1].copy()[::-1, ::-1]
    yield "every other", single.repeat(2, axis=1)[:, ::2]
    yield "masked, nothing hidden", np.ma.array(single, mask=False)
    yield "a list of rows", list(single)
    yield "Pillow", PIL.Image.fromarray(pixels)
    yield (
        "Pillow, with alpha",
        PIL.Image.fromarray(np.dstack([pixels, np.full(single.shape[:2], 255, "u1")])),
    )
    if pixels.ndim == 3:
        yield "Pillow, palette", with_palette(pixels)
        yield "Pillow, CMYK", PIL.Image.fromarray(pixels).convert("CMYK")


def test_one_picture_in_any_form_gives_one_result(name):
    pixels = photo(name)
    single = read_only(np.divide(pixels, 255, dtype=np.float32))
    expected, usual = outcome(name, single, pixels.shape)
    assert not any("255" in each for each in usual)
    for form, image in the_same_picture(pixels):
        if name in MATRICES and np.asarray(image).dtype == np.uint8:
            continue  # It writes 8-bit values as they are.
        found, said = outcome(name, image, pixels.shape)
        np.testing.assert_allclose(found, expected, rtol=1e-4, atol=1e-5, err_msg=form)
        assert said == usual, form


@pytest.mark.parametrize("dtype", [np.float64, np.int32])
def test_0_to_255_is_either_right_or_mentioned_once(name, dtype):
    pixels = photo(name)
    on_0_to_1, usual = outcome(name, pixels / 255, pixels.shape)
    try:
        found, said = outcome(name, pixels.astype(dtype), pixels.shape, white=255)
    except ValueError as error:
        said = [str(error)]
        assert "by 255" in said[0]
    if new := [each for each in said if "255" in each]:
        assert len(new) == 1
        assert not name.startswith("filters.") or name == "filters.denoise"
    elif name not in AT_FACE_VALUE:
        assert said == usual
        # Each number is a plain one, a grey level, or the square of one.
        close = [
            np.isclose(found / 255**power, on_0_to_1, 1e-3, 1e-4, equal_nan=True)
            for power in (0, 1, 2)
        ]
        assert np.any(close, axis=0).mean() > 0.95  # Rounding can tip a tie.


GRAY = np.full((20, 24), 0.5)
NO_IMAGES = {
    "imread": None,
    "dl.load": "photo.jpg",
    "NaN": np.where(np.eye(20, 24), np.nan, GRAY),
    "complex": GRAY * 1j,
    "empty": GRAY[5:2],
    "array of numbers": GRAY.astype(str),
    "moveaxis": np.stack([GRAY] * 3),
    r"image\[0\]": GRAY[np.newaxis],
    "transparency": np.dstack([GRAY] * 4),
    "newaxis": GRAY[0],
    "differ in length": [[1, 2], [3]],
    "tuple of 2 items": (0.5, GRAY),
    "list of 2 items": [GRAY, GRAY[:5]],
}


def test_what_is_no_image_is_named(name):
    for words, value in NO_IMAGES.items():
        if name == "view.histogram" and value is not None:
            continue  # It counts any numbers.
        if name.startswith("burst.") and isinstance(value, str) and name != "burst.simulate":
            continue  # A list of files is a burst.
        with pytest.raises(ValueError, match=words):
            outcome(name, value, GRAY.shape)


def test_a_mask_is_not_dropped_in_silence(name):
    pixels = photo(name) / 255
    _, said = outcome(name, np.ma.masked_greater(pixels, np.median(pixels) - 0.01), pixels.shape)
    assert any("masked array" in each for each in said)


def test_tiny_and_flat_images_give_numbers_or_our_own_message(name):
    rng = np.random.default_rng(0)
    images = [rng.random(shape) for shape in [(1, 1), (1, 9), (9, 1, 3), (2, 3), (3, 3, 3)]]
    for image in [*images, np.zeros((16, 16)), np.ones((16, 16, 3)), np.eye(16, dtype=bool)]:
        try:
            found, said = outcome(name, image, image.shape)
        except ValueError as error:
            assert str(error).endswith(".") and ". " in str(error), image.shape  # cause and remedy
        else:
            assert not np.isnan(found).any() or name in ("burst.register", "view.window_step"), (
                image.shape
            )
            assert not any("encountered" in each for each in said), image.shape
