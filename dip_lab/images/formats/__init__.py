"""Decoders. Each turns a file into pages of upright sRGB pixels; the content picks which."""

from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from typing import IO

from ._pages import Pages, Pixels, UnusableFileError, explained
from ._signatures import kind_of

__all__ = ["Pages", "Pixels", "UnusableFileError", "kind_of", "open_pages"]

_DECODERS = {"heif": "heif", "tiff": "tiff", "video": "video", "picture": "everyday"}

_REFUSALS = {
    "empty": "is empty (0 bytes). Copy or download it again; if it is kept in a cloud folder, open "
    "it once so that it is fetched.",
    "raw": "is a camera raw file, which is not a picture until it has been developed. Export it "
    "from a photo program as a 16-bit TIFF or a JPEG.",
    "zip": "is a zip archive. Unpack it, or read the frames in it with dl.burst.load.",
    "unknown": "is not an image in a supported format. Open it in a photo viewer, and save or "
    "export it as JPEG, PNG, TIFF, HEIC, WebP, BMP or GIF.",
}


@contextmanager
def open_pages(file: IO[bytes], name: str) -> Iterator[Pages]:
    """Read a file's header. `name` is what error messages call the file."""
    kind = kind_of(file)
    if kind in _REFUSALS:
        raise UnusableFileError(f"{name} {_REFUSALS[kind]}")
    decoder = import_module(f"._{_DECODERS[kind]}", __name__).Decoder
    with explained(name):
        pages = decoder(file, name)
    try:
        yield pages
    finally:
        pages.close()
