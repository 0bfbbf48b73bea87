"""Embedded colour profiles. Phones record Display P3, which looks dull if taken for sRGB."""

import io
import struct

import numpy as np
import PIL.Image
from numpy.typing import NDArray
from PIL import ImageCms

from ._pages import Pixels, unit_scale

_SRGB = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB"))
_SRGB_CURVE = (2.4, 1 / 1.055, 0.055 / 1.055, 1 / 12.92, 0.04045, 0, 0)
_P3_TO_SRGB = np.array(
    [[1.22494, -0.22494, 0], [-0.04206, 1.04206, 0], [-0.01964, -0.07864, 1.09828]]
)
_LEVELS = np.linspace(0, 1, 65536)


def to_srgb(colors: Pixels, icc: bytes | None) -> Pixels:
    """Convert grey or RGB pixels. Like a viewer, ignore a profile that is broken or unsuitable."""
    profile = _profile(icc, "GRAY" if colors.ndim == 2 else "RGB")
    if profile is None or icc is None:
        return colors
    if colors.dtype != np.uint8:
        try:
            return _convert_deep(colors, _tags(icc))
        except (KeyError, ValueError, IndexError, ZeroDivisionError, struct.error):
            pass  # not made of curves and a matrix, so only the 8-bit converter can follow it
    shallow = colors if colors.dtype == np.uint8 else np.rint(unit_scale(colors).clip(0, 1) * 255)
    converted = _convert(PIL.Image.fromarray(shallow.astype(np.uint8, copy=False)), profile)
    if converted is None:
        return colors
    return converted[..., 1] if colors.ndim == 2 else converted


def from_cmyk(image: PIL.Image.Image, icc: bytes | None) -> Pixels:
    profile = _profile(icc, "CMYK")
    converted = None if profile is None else _convert(image, profile)
    return np.asarray(image.convert("RGB")) if converted is None else converted


def from_display_p3(colors: Pixels) -> Pixels:
    """For files that name their colour space instead of embedding its profile."""
    return _through(colors, [_parametric(*_SRGB_CURVE)] * 3, _P3_TO_SRGB)


def _profile(icc: bytes | None, space: str) -> ImageCms.ImageCmsProfile | None:
    try:
        profile = ImageCms.ImageCmsProfile(io.BytesIO(icc or b""))
        description = profile.profile.profile_description or ""
        suits = profile.profile.xcolor_space.strip() == space
    except (OSError, TypeError, ValueError):
        return None
    # Converting sRGB to itself would only add rounding errors.
    is_srgb = description.startswith("sRGB") and "linear" not in description.lower()
    return profile if suits and not is_srgb else None


def _convert(image: PIL.Image.Image, profile: ImageCms.ImageCmsProfile) -> Pixels | None:
    # LittleCMS's shortcut for grey is several levels out in the shadows.
    flags = ImageCms.Flags.NOOPTIMIZE if image.mode == "L" else ImageCms.Flags.NONE
    try:
        result = ImageCms.profileToProfile(image, profile, _SRGB, outputMode="RGB", flags=flags)
    except ImageCms.PyCMSError:
        return None
    return np.asarray(result)


def _convert_deep(colors: Pixels, tags: dict[bytes, bytes]) -> Pixels:
    """Pillow converts 8 bits only, so deeper pixels follow the profile's curves and matrix here."""
    if colors.ndim == 2:
        return _through(colors[..., np.newaxis], [_curve(tags[b"kTRC"])], np.eye(1))[..., 0]
    matrix = np.linalg.solve(_primaries(_tags(_SRGB.tobytes())), _primaries(tags))
    return _through(colors, [_curve(tags[name]) for name in (b"rTRC", b"gTRC", b"bTRC")], matrix)


def _through(colors: Pixels, curves: list[NDArray[np.float64]], matrix: np.ndarray) -> Pixels:
    """To linear light, on to sRGB's primaries, and back through sRGB's curve."""
    tables, mix = np.array(curves, np.float32), matrix.T.astype(np.float32)
    result = np.empty(colors.shape, np.float32)
    for top in range(0, len(colors), 64):
        codes = np.rint(unit_scale(colors[top : top + 64]).clip(0, 1) * 65535).astype(np.uint16)
        light = (tables[np.arange(len(tables)), codes] @ mix).clip(0, 1)
        bright = 1.055 * light ** (1 / 2.4) - 0.055
        result[top : top + 64] = np.where(light < 0.0031308, 12.92 * light, bright)
    return result


def _tags(icc: bytes) -> dict[bytes, bytes]:
    (count,) = struct.unpack_from(">I", icc, 128)
    entries = struct.iter_unpack(">4sII", icc[132 : 132 + 12 * min(count, 100)])
    return {name: icc[start : start + size] for name, start, size in entries}


def _primaries(tags: dict[bytes, bytes]) -> NDArray[np.float64]:
    columns = [struct.unpack_from(">3i", tags[name], 8) for name in (b"rXYZ", b"gXYZ", b"bXYZ")]
    return np.transpose(columns) / 65536


def _curve(tag: bytes) -> NDArray[np.float64]:
    """The linear light of each 16-bit level, from a curveType or parametricCurveType tag."""
    if tag.startswith(b"curv"):
        points = np.frombuffer(tag, ">u2", struct.unpack_from(">I", tag, 8)[0], 12)
        if len(points) < 2:
            return _LEVELS ** (points[0] / 256 if len(points) else 1)
        return np.interp(_LEVELS, np.linspace(0, 1, len(points)), points / 65535)
    (form,) = struct.unpack_from(">H", tag, 8)
    numbers = np.frombuffer(tag, ">i4", (1, 3, 4, 5, 7)[form], 12) / 65536
    g, a, b, c, d, e, f = np.append(numbers, [1, 1, 0, 0, 0, 0, 0][len(numbers) :]).tolist()
    return _parametric(g, a, b, 0, 0, c, c) if form < 3 else _parametric(g, a, b, c, d, e, f)


def _parametric(*numbers: float) -> NDArray[np.float64]:
    g, a, b, c, d, e, f = numbers
    return np.where(d <= _LEVELS, (a * _LEVELS + b).clip(min=0) ** g + e, c * _LEVELS + f)
