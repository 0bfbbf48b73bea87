"""What all decoders share: their shape, their errors, rotation and transparency."""

import warnings
from abc import ABC, abstractmethod
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, TypeAlias

import numpy as np
import PIL.Image
from numpy.typing import NDArray

from ._signatures import quiet_tifffile

# (H, W) or (H, W, 3); uint8, uint16 or float32. Integers stay small until the last moment.
Pixels: TypeAlias = NDArray[Any]

MOST_PIXELS = 250_000_000


class UnusableFileError(ValueError):
    """A file that cannot be used, with the cause and the remedy."""


class Pages(ABC):
    """An open file. `sizes` has the upright (rows, cols) of each picture in it."""

    name: str
    sizes: list[tuple[int, int]]

    def read(self, index: int) -> Pixels:
        with explained(self.name):
            return self._decode(index)

    @abstractmethod
    def _decode(self, index: int) -> Pixels: ...

    def close(self) -> None:  # noqa: B027
        """Let go of the decoder's resources. The file itself belongs to the caller."""


@contextmanager
def explained(name: str) -> Iterator[None]:
    """Run a decoder quietly and under our size limit, and put its failures into plain words."""
    # Pillow's own limit would refuse a 200-megapixel phone photo.
    pillows_limit, PIL.Image.MAX_IMAGE_PIXELS = PIL.Image.MAX_IMAGE_PIXELS, MOST_PIXELS
    try:
        with warnings.catch_warnings(), quiet_tifffile():
            warnings.simplefilter("ignore")
            warnings.simplefilter("error", PIL.Image.DecompressionBombWarning)
            yield
    except (UnusableFileError, MemoryError):
        raise
    except (PIL.Image.DecompressionBombError, PIL.Image.DecompressionBombWarning):
        raise too_large(name) from None
    except Exception as error:  # on a broken file, decoders raise errors of every type
        unhelpful = isinstance(error, PIL.UnidentifiedImageError)
        detail = "its header cannot be read" if unhelpful else " ".join(str(error).split())
        raise UnusableFileError(
            f"{name} is truncated or damaged ({detail:.120}). Copy or download it again from the "
            "original, or open it in a viewer and save a new copy."
        ) from None
    finally:
        PIL.Image.MAX_IMAGE_PIXELS = pillows_limit


def too_large(name: str) -> UnusableFileError:
    return UnusableFileError(
        f"{name} is too large: its header claims more than {MOST_PIXELS // 10**6} megapixels. If "
        "it really is that large, crop it in a photo editor; otherwise the file is damaged."
    )


def upright_size(name: str, rows: int, cols: int, orientation: object = 1) -> tuple[int, int]:
    """The size that `upright` will give, refused if it is beyond the limit."""
    if rows * cols > MOST_PIXELS:
        raise too_large(name)
    if rows * cols == 0:
        raise ValueError("it has no pixels")
    return (cols, rows) if orientation in (5, 6, 7, 8) else (rows, cols)


def upright(pixels: Pixels, orientation: object) -> Pixels:
    """Carry out an EXIF orientation, 1 to 8. Like a viewer, ignore any other value."""
    if orientation in (5, 6, 7, 8):
        pixels = pixels.swapaxes(0, 1)
    if orientation in (2, 3, 6, 7):
        pixels = pixels[:, ::-1]
    return pixels[::-1] if orientation in (3, 4, 7, 8) else pixels


def unit_scale(pixels: Pixels) -> NDArray[np.float32]:
    """Integers of any width over their largest value."""
    top = np.iinfo(pixels.dtype).max if pixels.dtype.kind in "iu" else 1
    return np.divide(pixels, top, dtype=np.float32)


def unmultiplied(colors: Pixels, alpha: Pixels) -> Pixels:
    """Recover the colours from ones that were stored multiplied by their opacity."""
    opacity = _opacity(colors, alpha)
    return np.minimum(unit_scale(colors) / np.where(opacity > 0, opacity, 1), 1)


def over_white(colors: Pixels, alpha: Pixels | None) -> Pixels:
    if alpha is None or (opacity := _opacity(colors, alpha)).min() == 1:
        return colors
    return unit_scale(colors) * opacity + (1 - opacity)


def split_alpha(pixels: Pixels) -> tuple[Pixels, Pixels | None]:
    """Separate grey, grey + alpha, RGB or RGB + alpha into the colours and the alpha."""
    pixels = np.atleast_3d(pixels)
    alpha = pixels[..., -1] if pixels.shape[2] in (2, 4) else None
    return pixels[..., 0] if pixels.shape[2] < 3 else pixels[..., :3], alpha


def _opacity(colors: Pixels, alpha: Pixels) -> NDArray[np.float32]:
    return unit_scale(alpha if colors.ndim == 2 else alpha[..., np.newaxis])
