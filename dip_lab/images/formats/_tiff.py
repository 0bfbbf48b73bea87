"""TIFF. No one library reads every kind, so each page goes to the one that keeps it whole."""

import io
import struct
from functools import cached_property
from typing import IO

import cv2
import numpy as np
import PIL.Image
import tifffile
from tifffile import EXTRASAMPLE, PHOTOMETRIC, PLANARCONFIG, TiffPage

from ._everyday import visible_pixels
from ._pages import (
    Pages,
    Pixels,
    UnusableFileError,
    over_white,
    unit_scale,
    unmultiplied,
    upright,
    upright_size,
)
from ._profiles import to_srgb

_CHANNELS = {PHOTOMETRIC.MINISWHITE: 1, PHOTOMETRIC.MINISBLACK: 1, PHOTOMETRIC.RGB: 3}
_INVERSE_ORIENTATION: dict[object, int] = {6: 8, 8: 6}


class Decoder(Pages):
    def __init__(self, file: IO[bytes], name: str) -> None:
        self.name, self._file = name, file
        self._tiff = tifffile.TiffFile(file, name="image")
        pages = [page.aspage() for page in self._tiff.pages]
        self._pages = [page for page in pages if not (page.is_reduced or page.is_mask)] or pages[:1]
        self.sizes = [
            upright_size(name, page.imagelength, page.imagewidth, _orientation(page))
            for page in self._pages
        ]
        self._check_complete()

    def close(self) -> None:
        self._tiff.close()

    def _check_complete(self) -> None:
        """tifffile would pass over the missing end of a stack."""
        handle, layout = self._tiff.filehandle, self._tiff.tiff
        ends = [max(np.add(page.dataoffsets, page.databytecounts)) for page in self._pages]
        if not ends or max(ends) > handle.size:
            raise ValueError("its pixels run past the end of the file")
        handle.seek(self._tiff.pages.next_page_offset or 0)
        if struct.unpack(layout.offsetformat, handle.read(layout.offsetsize))[0] >= handle.size:
            raise ValueError("its last pages are missing")

    def _decode(self, index: int) -> Pixels:
        page = self._pages[index]
        plain = page.photometric in _CHANNELS and page.bitspersample >= 8
        if plain and (samples := _with_tifffile(page)) is not None:
            return upright(_visible(samples, page), _orientation(page))
        if page.bitspersample <= 8 or page.photometric not in _CHANNELS:
            return self._with_pillow(page)
        return upright(_visible(self._with_opencv(page), page), _orientation(page))

    def _with_pillow(self, page: TiffPage) -> Pixels:
        """Palettes, CMYK, fax and JPEG. Pillow carries out the orientation itself."""
        self._file.seek(0)
        try:
            image = PIL.Image.open(self._file, formats=["TIFF"])
        except PIL.UnidentifiedImageError:
            raise self._unsupported() from None
        image.seek(page.index)
        return visible_pixels(image)

    def _with_opencv(self, page: TiffPage) -> Pixels:
        """Deep pixels in a compression, such as LZW, that tifffile needs a plug-in for."""
        if page.planarconfig == PLANARCONFIG.SEPARATE:  # OpenCV would scramble the planes
            files = (_one_plane(self._bytes, page, at) for at in range(page.samplesperpixel))
            samples = np.dstack([self._decoded(file, page.index) for file in files])
        else:
            samples = self._decoded(self._bytes, page.index)
        if samples.shape[2] != page.samplesperpixel:
            raise self._unsupported()
        # OpenCV has carried out the orientation; hand the samples back as they were stored.
        return upright(samples, _INVERSE_ORIENTATION.get(_orientation(page), _orientation(page)))

    def _decoded(self, file: bytes, index: int) -> Pixels:
        level = cv2.utils.logging.setLogLevel(cv2.utils.logging.LOG_LEVEL_SILENT)
        try:
            data = np.frombuffer(file, np.uint8)
            _, found = cv2.imdecodemulti(data, cv2.IMREAD_UNCHANGED, None, (index, index + 1))
        finally:
            cv2.utils.logging.setLogLevel(level)
        if not found:
            raise self._unsupported()
        samples = np.atleast_3d(found[0])
        return samples[..., [2, 1, 0, 3][: samples.shape[2]]] if samples.shape[2] > 2 else samples

    @cached_property
    def _bytes(self) -> bytes:
        self._file.seek(0)
        return self._file.read()

    def _unsupported(self) -> UnusableFileError:
        return UnusableFileError(
            f"{self.name} is damaged, or a kind of TIFF that is not supported. Save it again as "
            "a grey or RGB TIFF without compression, or as PNG."
        )


def _orientation(page: TiffPage) -> object:
    return page.tags.valueof("Orientation")


def _one_plane(file: bytes, page: TiffPage, plane: int) -> bytes:
    """A copy of the file in which the page is grey, and holds only that colour plane."""
    count, unit = (
        len(page.dataoffsets) // page.samplesperpixel,
        "Tile" if page.is_tiled else "Strip",
    )
    segments = slice(plane * count, (plane + 1) * count)
    changes = {
        "SamplesPerPixel": 1,
        "BitsPerSample": page.bitspersample,
        "SampleFormat": page.sampleformat,
        "ExtraSamples": (),
        "PhotometricInterpretation": PHOTOMETRIC.MINISBLACK,
        "PlanarConfiguration": PLANARCONFIG.CONTIG,
        f"{unit}Offsets": page.dataoffsets[segments],
        f"{unit}ByteCounts": page.databytecounts[segments],
    }
    copy = io.BytesIO(file)
    with tifffile.TiffFile(copy, name="image") as tiff:
        for tag in tiff.pages[page.index].aspage().tags.values():
            if tag.name in changes:
                tag.overwrite(changes[tag.name])
    return copy.getvalue()


def _with_tifffile(page: TiffPage) -> Pixels | None:
    """The samples as (rows, cols, channels), or None where tifffile lacks the codec."""
    if page.bitspersample not in (8, 16, 32, 64) or page.compression in (6, 7):
        return None
    try:
        planes = page.asarray(squeeze=False)[:, 0]
    except (ValueError, ImportError, NotImplementedError):
        return None
    return planes[0] if len(planes) == 1 else np.moveaxis(planes[..., 0], 0, -1)


def _visible(samples: Pixels, page: TiffPage) -> Pixels:
    if samples.dtype not in (np.uint8, np.uint16):
        samples = unit_scale(samples)
    channels = _CHANNELS[PHOTOMETRIC(page.photometric)]
    colors = samples[..., 0] if channels == 1 else samples[..., :3]
    # tifffile also says MINISWHITE of a file that does not say.
    if page.tags.valueof("PhotometricInterpretation") == PHOTOMETRIC.MINISWHITE:
        colors = 1 - unit_scale(colors)
    extra = page.extrasamples[0] if page.extrasamples else EXTRASAMPLE.UNASSALPHA
    has_alpha = samples.shape[2] > channels and extra != EXTRASAMPLE.UNSPECIFIED
    alpha = samples[..., channels] if has_alpha else None
    if alpha is not None and extra == EXTRASAMPLE.ASSOCALPHA:
        colors = unmultiplied(colors, alpha)
    return over_white(to_srgb(colors, page.tags.valueof("InterColorProfile")), alpha)
