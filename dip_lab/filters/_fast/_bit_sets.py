"""Exact medians of wide rectangular windows, with one sort for a whole tile of windows.

Once a tile's values are sorted, a window is a set of bits: bit i is on if the i-th smallest value
lies in the window. That set is the AND of two others, one for the window's rows and one for its
columns. The median belongs to the middle one of the bits that are on.
"""

import math
from typing import Any, TypeAlias

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from ...images._pixels import Image
from .._windows import Neighborhood
from ._threads import checkpoint

Sets: TypeAlias = NDArray[np.uint64]

_VALUES_AT_ONCE = 80_000

# [byte, n] is the place of that byte's n-th bit that is on.
_BITS = np.unpackbits(np.arange(256, dtype=np.uint8)[:, np.newaxis], axis=1, bitorder="little")
_NTH_BIT = np.argsort(1 - _BITS, axis=1, kind="stable").astype(np.uint8)


def box_median(g: Image, window: Neighborhood) -> Image:
    """Return the median of every window that fits in `g`."""
    side = 16 if window.is_box_within(21) else 32  # A tile holds side x side windows.
    rows, cols = window.inside(g).shape
    if rows % side or cols % side:
        g = np.pad(g, ((0, -rows % side), (0, -cols % side)))
    shape = (side + window.rows - 1, side + window.cols - 1)
    tiles = sliding_window_view(g, shape)[::side, ::side]
    result = np.empty((tiles.shape[0], side, tiles.shape[1], side), g.dtype)
    count = max(_VALUES_AT_ONCE // math.prod(shape), 1)
    for first in range(0, math.prod(tiles.shape[:2]), count):
        checkpoint()
        stop = min(first + count, math.prod(tiles.shape[:2]))
        down, right = np.divmod(np.arange(first, stop), tiles.shape[1])
        result[down, :, right] = _medians(tiles[down, right], window, side).transpose(2, 0, 1)
    return result.reshape(len(result) * side, -1)[:rows, :cols]


def _medians(tiles: Image, window: Neighborhood, side: int) -> Image:
    """Return the medians as [row, col, tile]."""
    places = _sorted_places(tiles)
    in_rows = _sets((places >> 8).astype(np.uint8), window.rows, side)
    in_cols = _sets(places.astype(np.uint8), window.cols, side)
    word, skip = _word_of(window.count // 2, in_rows, in_cols)
    row, col, tile = (axis.astype(np.int32) for axis in np.ogrid[:side, :side, : len(tiles)])
    start = word * np.int32(len(tiles)) + tile
    bits = in_rows.take(start + row * in_rows[0].size)
    bits &= in_cols.take(start + col * in_cols[0].size)
    place = places.take(64 * word + _nth_bit(bits, skip) + tile * places.shape[1])
    return tiles.take((place >> 8) * tiles.shape[2] + (place & 255) + tile * tiles[0].size)


def _sorted_places(tiles: Image) -> NDArray[np.uint16]:
    """Return 256 * row + column for each tile's values, the smallest value first."""
    rows, cols = np.ogrid[: tiles.shape[1], : tiles.shape[2]]
    places, values = (256 * rows + cols).astype(np.uint16).ravel(), tiles.reshape(len(tiles), -1)
    if tiles.dtype != np.float32:
        return places[values.argsort()]
    # Quicker than argsort: sort integers that have the value above and the place below. A float's
    # bits sort as the float does, once those of the negative ones are flipped.
    bits = values.view(np.int32)
    keys = (bits ^ ((bits >> 31) & 0x7FFFFFFF)).astype(np.int64)
    keys <<= 16
    keys |= places
    keys.sort()
    return keys.astype(np.uint16)


def _sets(lines: NDArray[np.uint8], width: int, side: int) -> Sets:
    """Return [i, word, tile]: the set of the values that lie in the lines i to i + width - 1."""
    bit_is_off = np.zeros(
        ((side + width).bit_length(), len(lines), -(-lines.shape[1] // 64)), "<u8"
    )
    for bit, words in enumerate(bit_is_off):
        packed = np.packbits(lines & (1 << bit), axis=1, bitorder="little")
        words.view(np.uint8)[:, : packed.shape[1]] = ~packed
    bit_is_off = bit_is_off.transpose(0, 2, 1).copy()
    # A line's number is taken as two digits in base 16, which keeps the tables small.
    units, sixteens = _table_below(bit_is_off[:4]), _table_below(bit_is_off[4:])

    def below(line: NDArray[np.intp]) -> Sets:
        return sixteens[line // 16] | (sixteens[line // 16 + 1] & units[line % 16])

    return below(np.arange(side) + width) ^ below(np.arange(side))


def _table_below(bit_is_off: Sets) -> Sets:
    """Return [n]: the set of the numbers below n, given the sets in which each bit is off."""
    table = np.zeros_like(bit_is_off[:1])
    for is_off in bit_is_off:
        table = np.concatenate([is_off & table, is_off | table])
    return np.concatenate([table, ~table[:1]])


def _word_of(rank: int, in_rows: Sets, in_cols: Sets) -> tuple[NDArray[Any], NDArray[Any]]:
    """Return which 64-bit word holds each window's `rank`, and how many bits to skip in it."""
    side, words, tiles = in_rows.shape
    order: Any = "C" if tiles >= side else "F"  # NumPy is quickest along a long axis.
    left = np.full((side, side, tiles), rank, np.int16, order)
    word, skip = np.zeros_like(left, np.uint16), left.astype(np.uint16)
    for index in range(words - 1):
        bits = np.bitwise_and(in_rows[:, np.newaxis, index], in_cols[:, index], order=order)
        left -= np.bitwise_count(bits)
        word += left >= 0
        np.minimum(skip, left.view(np.uint16), out=skip)  # Unsigned, a negative number is huge.
    return word, skip.astype(np.uint8)


def _nth_bit(bits: NDArray[Any], skip: NDArray[Any]) -> NDArray[Any]:
    """Return the place of the bit that is on after `skip` others, by halving the word."""
    place = np.zeros_like(skip)
    for width, half in ((32, np.uint32), (16, np.uint16), (8, np.uint8)):
        below = np.bitwise_count(bits.astype(half))
        is_above = below <= skip
        shift = is_above * np.uint8(width)
        bits, skip, place = (bits >> shift).astype(half), skip - below * is_above, place + shift
    return place + _NTH_BIT.take(bits * np.uint16(8) + skip)
