"""What a file is, going by its content."""

import logging
import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO

import tifffile

_SIGNATURES = {
    "empty": rb"\Z",
    "raw": rb"II\*\0....CR|IIR[OS]|MMOR|IIU\0|FUJIFILMCCD|FOVb|\0MRM|II.{4}HEAPCCDR|....ftypcrx ",
    "tiff": rb"II[*+]\0|MM\0[*+]",
    "picture": rb"\xff\xd8\xff|\x89PNG|GIF8[79]a|BM.{12}[\x0c-\x7c]\0\0\0|RIFF....WEBP"
    rb"|P[1-6]\s+[#\d]|....ftyp(....){0,8}avi[fs]|\0\0\0\x0cjP  ",
    "heif": rb"....ftyp(hei[cxms]|hev[cxms]|m[is]f1)",
    "video": rb"....(ftyp|moov|mdat)|\0\0..(wide|free|skip)|RIFF....AVI |\x1a\x45\xdf\xa3",
    "zip": rb"PK(\x03\x04|\x05\x06)",
}
_DNG_VERSION = 50706
_SENSOR_DATA = (tifffile.PHOTOMETRIC.CFA, tifffile.PHOTOMETRIC.LINEAR_RAW)


def kind_of(file: IO[bytes]) -> str:
    """Return a key of `_SIGNATURES`, or "unknown"."""
    file.seek(0)
    head = file.read(64)
    kind = next((k for k, start in _SIGNATURES.items() if re.match(start, head, re.S)), "unknown")
    if kind == "tiff" and _holds_sensor_data(file):
        kind = "raw"
    file.seek(0)
    return kind


@contextmanager
def quiet_tifffile() -> Iterator[None]:
    """tifffile logs every oddity of a file; the ones that matter are raised as errors instead."""
    logger = logging.getLogger("tifffile")
    before, logger.disabled = logger.disabled, True
    try:
        yield
    finally:
        logger.disabled = before


def _holds_sensor_data(file: IO[bytes]) -> bool:
    """DNG, NEF and ARW files are TIFFs whose first page is only a small preview."""
    file.seek(0)
    try:
        with quiet_tifffile(), tifffile.TiffFile(file, name="image") as tiff:
            first = tiff.pages.first
            pages = [first, *(first.pages or ())]
            return _DNG_VERSION in first.tags or any(
                page.keyframe.photometric in _SENSOR_DATA for page in pages if page.keyframe
            )
    except Exception:  # a damaged TIFF, which its decoder will report
        return False
