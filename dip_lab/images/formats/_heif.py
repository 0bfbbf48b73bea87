"""HEIC, as phones save it. libheif carries out the rotation itself."""

from typing import IO

import numpy as np
import pillow_heif

from ._pages import Pages, Pixels, over_white, split_alpha, too_large, unmultiplied, upright_size
from ._profiles import from_display_p3, to_srgb

_DISPLAY_P3 = 12


class Decoder(Pages):
    def __init__(self, file: IO[bytes], name: str) -> None:
        self.name, self._data = name, file.read()
        try:
            heif = self._open()
        except Exception as error:
            if "exceeds the maximum image size" in str(error):
                raise too_large(name) from None
            raise
        # Pictures of another size than the main one are previews.
        self._frames = [index for index, each in enumerate(heif) if each.size == heif.size]
        self.sizes = [upright_size(name, *heif.size[::-1])] * len(self._frames)

    def _open(self) -> pillow_heif.HeifFile:
        return pillow_heif.open_heif(self._data, convert_hdr_to_8bit=False)

    def _decode(self, index: int) -> Pixels:
        # Opened afresh, because an open file keeps every frame that it has decoded.
        image = self._open()[self._frames[index]]
        colors, alpha = split_alpha(np.array(image))
        if alpha is not None and image.premultiplied_alpha:
            colors = unmultiplied(colors, alpha)
        icc, named = image.info.get("icc_profile"), image.info.get("nclx_profile") or {}
        if not icc and colors.ndim == 3 and named.get("color_primaries") == _DISPLAY_P3:
            colors = from_display_p3(colors)
        return over_white(to_srgb(colors, icc), alpha)
