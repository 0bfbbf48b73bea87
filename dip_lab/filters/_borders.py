"""What lies beyond the image's edge."""

from collections.abc import Sequence

import cv2
import numpy as np

from ..images._arguments import one_of
from ..images._pixels import Image

BORDERS = ("symmetric", "reflect", "edge", "constant", "wrap", "keep")

OPENCV = {
    "symmetric": cv2.BORDER_REFLECT,
    "reflect": cv2.BORDER_REFLECT_101,
    "edge": cv2.BORDER_REPLICATE,
    "constant": cv2.BORDER_CONSTANT,
    "keep": cv2.BORDER_REPLICATE,
    "shrink": cv2.BORDER_CONSTANT,
}
_OTHER_NAMES = {"replicate": "edge", "nearest": "edge", "mirror": "reflect", "circular": "wrap"}


def check_border(border: str, choices: Sequence[str]) -> None:
    if isinstance(border, str) and border in _OTHER_NAMES:
        raise ValueError(f"border is {border!r}. Here that is called {_OTHER_NAMES[border]!r}.")
    one_of("border", border, choices)


def padded(image: Image, band: tuple[slice, slice], reach: tuple[int, int], border: str) -> Image:
    """Return the band with a margin: real neighbours where there are any, else the border."""
    height, width = image.shape[:2]
    top, bottom = band[0].start - reach[0], band[0].stop + reach[0]
    left, right = band[1].start - reach[1], band[1].stop + reach[1]
    missing = max(-top, 0), max(bottom - height, 0), max(-left, 0), max(right - width, 0)
    if border == "wrap" and any(missing):
        return image[np.ix_(np.arange(top, bottom) % height, np.arange(left, right) % width)]
    inside = image[max(top, 0) : bottom, max(left, 0) : right]
    if not any(missing):
        return inside
    # "shrink" puts values so far from any pixel's that a range weight gives them exactly 0.
    fill = float(np.finfo(image.dtype).max) / 4 if border == "shrink" else 0.0
    return np.asarray(cv2.copyMakeBorder(inside, *missing, OPENCV[border], value=(fill,) * 3))


def keep_frame(result: Image, image: Image, reach: tuple[int, int]) -> None:
    """Put back the pixels whose window does not fit."""
    rows, cols = reach
    if rows:
        result[:rows], result[-rows:] = image[:rows], image[-rows:]
    if cols:
        result[:, :cols], result[:, -cols:] = image[:, :cols], image[:, -cols:]
