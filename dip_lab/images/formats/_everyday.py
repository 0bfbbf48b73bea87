"""JPEG, PNG, GIF, BMP, WebP and AVIF, through Pillow."""

from typing import IO

import numpy as np
import PIL.Image
from PIL.ExifTags import Base

from ._pages import Pages, Pixels, over_white, split_alpha, upright, upright_size
from ._profiles import from_cmyk, to_srgb

_FORMATS = ("JPEG", "PNG", "GIF", "BMP", "WEBP", "AVIF", "PPM", "JPEG2000")
_GRAY_MODES = ("1", "L", "LA", "La")


class Decoder(Pages):
    def __init__(self, file: IO[bytes], name: str) -> None:
        self.name, self._file = name, file
        head = file.read(26)
        self._png_bits, self._png_color = head[24:] if head.startswith(b"\x89PNG") else (0, 0)
        if self._png_bits:
            self._open().verify()  # checksums: damage may decode without complaint
        self._image = image = self._open()
        self._orientation = _orientation(image)
        # The further pictures in a phone's JPEG (MPO) are previews and depth or gain maps.
        count = 1 if image.format == "MPO" else getattr(image, "n_frames", 1)
        self.sizes = [upright_size(name, image.height, image.width, self._orientation)] * count

    def _open(self) -> PIL.Image.Image:
        self._file.seek(0)
        return PIL.Image.open(self._file, formats=_FORMATS)

    def _decode(self, index: int) -> Pixels:
        image = self._image
        image.seek(index)
        if self._png_bits == 16 and len(self.sizes) == 1:
            return upright(self._deep_png(), self._orientation)
        if self._png_bits in (2, 4) and image.mode == "L" and "transparency" in image.info:
            # Pillow stretches these greys to 0-255, but not the one that is transparent.
            top = 2**self._png_bits - 1
            image.info["transparency"] = (image.info["transparency"] & top) * 255 // top
        return upright(visible_pixels(image), self._orientation)

    def _deep_png(self) -> Pixels:
        """Pillow would keep only 8 of the 16 bits of a colour PNG."""
        import cv2  # Here, so that other photos open without OpenCV.

        self._file.seek(0)
        stored = cv2.imdecode(np.frombuffer(self._file.read(), np.uint8), cv2.IMREAD_UNCHANGED)
        if stored is None:
            raise ValueError("its pixels cannot be decoded")
        colors, alpha = split_alpha(stored)
        if colors.ndim == 3:
            colors = colors[..., ::-1] if self._png_color & 2 else colors[..., 0]
        elif "transparency" in self._image.info:
            alpha = colors != self._image.info["transparency"]
        return over_white(to_srgb(colors, self._image.info.get("icc_profile")), alpha)


def visible_pixels(image: PIL.Image.Image) -> Pixels:
    """A Pillow image of any mode as grey or sRGB, over white."""
    icc = image.info.get("icc_profile")
    if image.mode == "CMYK":
        return from_cmyk(image, icc)
    if image.mode.startswith("I"):
        return np.asarray(image).astype(np.uint16)
    mode = "L" if image.mode in _GRAY_MODES else "RGB"
    mode += "A" if image.has_transparency_data else ""
    colors, alpha = split_alpha(np.asarray(image if image.mode == mode else image.convert(mode)))
    return over_white(to_srgb(colors, icc), alpha)


def _orientation(image: PIL.Image.Image) -> object:
    try:
        # The PNG plugin's own getexif decodes all the pixels to look behind them.
        return PIL.Image.Image.getexif(image).get(Base.Orientation)
    except Exception:  # broken metadata does not spoil the picture
        return None
