"""One pass over frames given in any form, one frame in memory at a time."""

import os
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, TypeAlias

import numpy as np

from .._progress import track
from ..images._pixels import Image, as_float
from ._frames import Burst, check_same_shape
from ._loading import load

Frames: TypeAlias = Iterable[Any] | str | os.PathLike[str]

_FILE = str | bytes | os.PathLike


def stream(frames: Frames, label: str) -> Iterator[tuple[str, Image]]:
    """Yield each frame's name and pixels, checked against the first, under a progress bar."""
    images = as_images(frames)
    first = None
    for index, frame in enumerate(track(images, label)):
        name = images.names[index] if isinstance(images, Burst) else f"frame {index + 1}"
        try:
            pixels = as_float(frame)
        except ValueError as error:
            raise ValueError(f"In {name}: {error}") from None
        first = first or (name, pixels.shape)
        check_same_shape(name, pixels.shape, *first)
        yield name, pixels
    if first is None:
        raise ValueError(
            "There are no frames. Check the slice that chose them; and a generator can be used "
            "only once."
        )


def as_images(frames: Any) -> Iterable[Any]:
    """Open `frames` if it names files."""
    listed = isinstance(frames, Sequence) and not isinstance(frames, Burst) and len(frames) > 0
    if isinstance(frames, _FILE) or (listed and isinstance(frames[0], _FILE)):
        return load(frames)
    if not isinstance(frames, Iterable):
        raise ValueError(f"frames is {frames!r:.60}. Give a burst, or a list of images.")
    if isinstance(frames, np.ndarray) and _is_one_image(frames.shape):
        raise ValueError(
            f"An array of shape {frames.shape} is one image, not a burst. Give a list of images, "
            "or the result of dl.burst.load or dl.burst.simulate."
        )
    return frames


def _is_one_image(shape: tuple[int, ...]) -> bool:
    # A few typed-in matrices with three columns are still a stack.
    return len(shape) < 3 or (len(shape) == 3 and shape[2] == 3 and shape[1] > 8)
