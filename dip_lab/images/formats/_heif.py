"""HEIC, as phones save it. libheif carries out the rotation itself."""

from typing import IO

import numpy as np
import pillow_heif

from ._color_spaces import from_named_space
from ._pages import Pages, Pixels, over_white, split_alpha, unmultiplied, upright_size
from ._profiles import to_srgb


class Decoder(Pages):
    def __init__(self, file: IO[bytes], name: str) -> None:
        super().__init__(name)
        self._data = file.read()
        heif = self._open()
        sizes = [upright_size(*each.size[::-1]) for each in heif]
        self._frames = self._of_size(sizes[heif.primary_index], range(len(sizes)), sizes)
        self.sizes = [sizes[index] for index in self._frames]

    def _open(self) -> pillow_heif.HeifFile:
        return pillow_heif.open_heif(self._data, convert_hdr_to_8bit=False)

    def _decode(self, index: int) -> Pixels:
        # Opened afresh, because an open file keeps every frame that it has decoded.
        image = self._open()[self._frames[index]]
        colors, alpha = split_alpha(np.array(image))
        if alpha is not None and image.premultiplied_alpha:
            colors = unmultiplied(colors, alpha)
        icc, named = image.info.get("icc_profile"), image.info.get("nclx_profile") or {}
        if not icc:
            codes = named.get("color_primaries"), named.get("transfer_characteristics")
            colors = from_named_space(colors, *codes)
        return over_white(to_srgb(colors, icc), alpha)
