"""Embedded colour profiles. Phones record Display P3, which looks dull if taken for sRGB."""

import io

import numpy as np
import PIL.Image
from PIL import ImageCms

from ._pages import Pixels, unit_scale

_SRGB = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB"))


def to_srgb(colors: Pixels, icc: bytes | None) -> Pixels:
    """Convert grey or RGB pixels. Like a viewer, ignore a profile that is broken or unsuitable."""
    profile = _profile(icc, "GRAY" if colors.ndim == 2 else "RGB")
    if profile is None or icc is None:
        return colors
    if colors.dtype == np.uint8:
        converted = _convert(PIL.Image.fromarray(colors), profile)
    else:
        converted = _convert_deep(colors, icc)
    if converted is None:
        return colors
    return converted[..., 1] if colors.ndim == 2 else converted


def from_cmyk(image: PIL.Image.Image, icc: bytes | None) -> Pixels:
    profile = _profile(icc, "CMYK")
    converted = None if profile is None else _convert(image, profile)
    return np.asarray(image.convert("RGB")) if converted is None else converted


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


def _convert_deep(colors: Pixels, icc: bytes) -> Pixels | None:
    """Pillow converts 8 bits only."""
    import imagecodecs

    if colors.dtype != np.uint16:
        colors = np.rint(unit_scale(colors).clip(0, 1) * 65535).astype(np.uint16)
    try:
        return imagecodecs.cms_transform(
            np.ascontiguousarray(colors),
            icc,
            _SRGB.tobytes(),
            colorspace="gray" if colors.ndim == 2 else "rgb",
            outcolorspace="rgb",
            flags=int(ImageCms.Flags.NOOPTIMIZE),  # The shortcut is 6% out in strong colours.
        )
    except imagecodecs.CmsError:
        return None
