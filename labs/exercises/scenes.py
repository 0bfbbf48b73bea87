"""Clean scenes for the challenges. Each call draws a new one, so that none can be memorised."""

from functools import cache

import numpy as np
import PIL.Image
import PIL.ImageDraw
import PIL.ImageFont

import dip_lab as dl
from dip_lab.checker import Array, Rng

# Squares of 256 pixels that have edges and flat parts all over: name, top, left.
_SUBJECTS = (("camera", 56, 150), ("astronaut", 16, 96), ("coffee", 100, 200), ("chelsea", 30, 90))
_LETTERS = list("ABCDEFGHJKLMNPRSTUVWXYZ23456789")


@cache
def _subject(index: int) -> Array:
    name, top, left = _SUBJECTS[index]
    return dl.sample(name, gray=True)[top : top + 256, left : left + 256].astype(float)


def photo(rng: Rng, side: int = 128) -> Array:
    """A part of a sample photo, between 0.1 and 0.9, so that only damage is black or white."""
    top, left = rng.integers(0, 257 - side, 2)
    part = _subject(int(rng.integers(len(_SUBJECTS))))[top : top + side, left : left + side]
    return rng.uniform(0.1, 0.15) + rng.uniform(0.68, 0.75) * part[:, :: rng.choice([1, -1])]


def cells(rng: Rng, side: int = 128, count: int = 9) -> Array:
    """Bright cells, which never touch, on a dark slide."""
    rows, cols = np.indices((side, side))
    scene, centers = np.full((side, side), 0.3), list[Array]()
    while len(centers) < count:
        center = rng.uniform(13, side - 13, 2)
        if any(np.hypot(*(center - other)) < 24 for other in centers):
            continue
        centers.append(center)
        offset = (cols - center[1] + 1j * (rows - center[0])) * np.exp(1j * rng.uniform(0, np.pi))
        distance = np.hypot(offset.real, offset.imag * rng.uniform(1, 1.4))
        scene += rng.uniform(0.26, 0.32) * np.clip(rng.uniform(7, 10) - distance, 0, 1)
        scene += 0.12 * np.clip(3 - np.abs(offset - 2), 0, 1)  # The nucleus.
    return scene


def text(rng: Rng, shape: tuple[int, int] = (128, 128), height: int = 20) -> Array:
    """Lines of dark capitals and digits on light paper."""
    page = PIL.Image.new("L", shape[::-1], 215)
    pen, font = PIL.ImageDraw.Draw(page), PIL.ImageFont.load_default(height)
    for top in range(4, shape[0] - height, round(1.3 * height)):
        line = "".join(rng.choice(_LETTERS, int((shape[1] - 8) / (0.7 * height))))
        pen.text((6, top), line, fill=45, font=font)
    return np.asarray(page) / 255
