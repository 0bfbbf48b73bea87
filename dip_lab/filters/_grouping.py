"""BM3D's machinery: group alike patches, shrink each group's transform, put the patches back."""

from collections.abc import Callable
from itertools import product
from typing import TypeAlias

import numpy as np
import scipy
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from .._system import CORES
from ..images._patches import DCT, SIDE
from ..images._pixels import Image
from ._fast._threads import run

Indexes: TypeAlias = NDArray[np.intp]
# From the guide's coefficients and the noise's variance in them, the share of each to keep.
Gain: TypeAlias = Callable[[Image, Image], Image]
# From each group's brightness, the noise's variance as (planes, groups, 64).
Variance: TypeAlias = Callable[[Image], Image]

_MEMBERS = 16
_STEP = 3  # A group is built round every third patch, down and across.
_TILE = 8  # So many groups, down and across, are filtered together and share a search window,
_REACH = 16  # which extends so many pixels beyond them.

_KAISER = np.kaiser(SIDE, 2).astype(np.float32)


def _haar(size: int) -> Image:
    if size == 1:
        return np.ones((1, 1), np.float32)
    sums, differences = np.kron(_haar(size // 2), [1, 1]), np.kron(np.eye(size // 2), [1, -1])
    return (np.vstack([sums, differences]) / np.sqrt(2)).astype(np.float32)


_HAAR = _haar(_MEMBERS)
_FORWARD = np.ascontiguousarray(DCT.T)
# The window fades each patch towards its rim, where its estimate is poorest.
_BACKWARD = DCT * np.outer(_KAISER, _KAISER).ravel()


def filter_groups(
    noisy: Image, guide: Image, variance: Variance, gain: Gain, advance: Callable[[int], None]
) -> Image:
    """Run one of BM3D's two passes over planes of at least 16 x 16, and return the new planes.

    `guide` decides which patches are alike and what to keep of them; `noisy` gives the values.
    """
    planes, _, width = noisy.shape
    total, weight = np.zeros_like(noisy), np.zeros_like(noisy)
    within_patch = (np.arange(SIDE)[:, None] * width + np.arange(SIDE)).ravel()

    def filter_tile(tile: tuple[Indexes, Indexes]) -> int:
        # 1. Group. `pixels` holds places in the flattened plane, as (groups, members, 64).
        corners = _most_alike(guide[0], *tile)
        pixels = corners[..., None] + within_patch
        brightness = guide[0].take(pixels[:, 0]).mean(axis=1) / planes**0.5
        for plane, noise in enumerate(variance(brightness)):
            # 2. Transform: the DCT within each patch, and Haar's from patch to patch.
            groups = _HAAR @ noisy[plane].take(pixels) @ _FORWARD
            guides = groups if guide is noisy else _HAAR @ guide[plane].take(pixels) @ _FORWARD
            # 3. Shrink, all but the group's mean, and transform back.
            kept = gain(guides, noise[:, None])
            kept[:, 0, 0] = 1
            groups *= kept
            # 4. Put back. The less noise a group still holds, the more it counts.
            trust = 1 / (np.einsum("gmk,gmk->gk", kept, kept) * noise).sum(axis=1)
            patches = (trust[:, None, None] * _HAAR.T) @ groups @ _BACKWARD
            np.add.at(total[plane].ravel(), pixels.ravel(), patches.ravel())
            np.add.at(weight[plane].ravel(), corners.ravel(), trust.repeat(_MEMBERS))
        return len(corners)

    down, across = (_pieces(_starts(length), _TILE) for length in noisy.shape[1:])
    # Tiles three apart touch no pixel in common, so threads need no lock and the sums no luck.
    for i, j in np.ndindex(3, 3):
        run(filter_tile, list(product(down[i::3], across[j::3])), CORES, advance)
    for axis in (1, 2):  # Spread each patch's weight from its corner over its window.
        scipy.ndimage.correlate1d(weight, _KAISER, axis, weight, "constant", origin=SIDE // 2 - 1)
    total /= weight
    return total


def count_groups(planes: Image) -> int:
    return len(_starts(planes.shape[1])) * len(_starts(planes.shape[2]))


def _most_alike(plane: Image, rows: Indexes, cols: Indexes) -> Indexes:
    """For the patch at each row and column, the corners of its group, with its own first."""
    top, left = max(rows[0] - _REACH, 0), max(cols[0] - _REACH, 0)
    area = plane[top : rows[-1] + _REACH + SIDE, left : cols[-1] + _REACH + SIDE]
    height, width = area.shape[0] - SIDE + 1, area.shape[1] - SIDE + 1
    # One patch a column. Without its mean, float32 keeps the small differences.
    patches = sliding_window_view(area - area[0, 0], (height, width)).reshape(SIDE**2, -1)
    own = ((rows - top)[:, None] * width + cols - left).ravel()
    # |a - b|^2 = |a|^2 + |b|^2 - 2 a.b. Row by row, or BLAS would start threads of its own.
    distance = np.empty((len(own), height * width), np.float32)
    np.matmul(
        -2 * patches.T[own],
        patches.reshape(-1, height, width).swapaxes(0, 1),
        out=distance.reshape(-1, height, width).swapaxes(0, 1),
    )
    squares = np.einsum("kp,kp->p", patches, patches)
    distance += squares
    distance += squares[own, None]
    down, across = np.divmod(_smallest(distance, own), width)
    return (top + down) * plane.shape[1] + left + across


def _smallest(distance: Image, first: Indexes) -> Indexes:
    """The places of each row's smallest values, in order after `first`; rows are under 4096 long.

    Positive floats sort as their bits do. With the place written into the last 12 bits, a plain
    partition finds it in a third of argpartition's time.
    """
    keys = distance.view(np.int32)
    keys[np.arange(len(first)), first] = np.iinfo(np.int32).min
    keys &= ~4095
    keys |= np.arange(keys.shape[1], dtype=np.int32)
    keys.partition(_MEMBERS - 1)
    return (np.sort(keys[:, :_MEMBERS]) & 4095).astype(np.intp)


def _starts(length: int) -> Indexes:
    return np.append(np.arange(0, length - SIDE, _STEP), length - SIDE)


def _pieces(starts: Indexes, count: int) -> list[Indexes]:
    return [starts[i : i + count] for i in range(0, len(starts), count)]
