"""The coordinates in which noise is measured and removed: opponent colours, and a patch's DCT."""

import numpy as np

from ._pixels import Image

SIDE = 8

# Luminance, red against blue, and green against purple. The rows are orthonormal, so noise that is
# independent in R, G and B has the same sigma in all three.
_OPPONENT = (np.array([[1, 1, 1], [1, 0, -1], [1, -2, 1]]) / np.sqrt([[3], [2], [6]])).astype("f4")

# The orthonormal DCT as a matrix: one cosine in each row.
_COSINES = np.cos(np.outer(np.arange(SIDE), np.arange(SIDE) + 0.5) * np.pi / SIDE)
_COSINES /= np.linalg.norm(_COSINES, axis=1, keepdims=True)
# Row 8 u + v is the wave of u half-cycles down and v across. The transpose is the inverse.
DCT = np.kron(_COSINES, _COSINES).astype(np.float32)


def to_opponent(image: Image) -> Image:
    """Return float32 planes along the first axis: one for a grey image, three for a colour one."""
    pixels = image.astype(np.float32, order="C", copy=False)
    if image.ndim == 2:
        return pixels[np.newaxis]
    return np.einsum("pc,yxc->pyx", _OPPONENT, pixels, order="C")


def from_opponent(planes: Image) -> Image:
    if len(planes) == 1:
        return planes[0]
    return np.einsum("pc,pyx->yxc", _OPPONENT, planes, order="C")
