"""Small random inputs whose numbers are easy to read and to work with by hand."""

from collections.abc import Callable, Iterator, Sequence
from itertools import cycle
from typing import Any, TypeAlias

import numpy as np

from ._wire import Array

Rng: TypeAlias = np.random.Generator
Shape: TypeAlias = tuple[int, ...]

# Square, wide and tall, odd and even: faults that depend on the shape show up as a pattern.
SHAPES = ((2, 2), (2, 3), (3, 2), (3, 3), (4, 7), (8, 5))
_WINDOW_CASES = (((3, 3), 3), ((3, 4), 3), ((4, 3), 3), ((5, 5), 5), ((7, 9), 5), ((9, 7), 3))


def gray_image(rng: Rng, shape: Shape) -> Array:
    """Values strictly between 0 and 1: different tenths if there are few, else hundredths."""
    count = int(np.prod(shape))
    if count <= 9:
        return rng.permutation(np.arange(1, 10))[:count].reshape(shape) / 10
    return rng.integers(5, 96, shape) / 100


def gray_bytes(rng: Rng, shape: Shape) -> Array:
    """uint8 values, many of them bright enough for a sum to overflow."""
    return np.minimum(
        255, np.rint(gray_image(rng, shape) * 250) + rng.integers(0, 26, shape)
    ).astype(np.uint8)


def between(rng: Rng, low: float, high: float, digits: int = 2) -> float:
    return round(float(rng.uniform(low, high)), digits)


def window_inputs(
    *choices: Sequence[float],
    pixels: Callable[[Rng, Shape], Array] | None = None,
    by_radius: bool = False,
) -> Callable[[Rng], Iterator[tuple[Any, ...]]]:
    """Inputs `(image, size, *others)`, where each of the others takes all of its `choices`."""

    make = pixels or gray_image

    def inputs(rng: Rng) -> Iterator[tuple[Any, ...]]:
        others = [cycle(rng.permutation(values).tolist()) for values in choices]

        def case(image: Array, size: int) -> tuple[Any, ...]:
            return (image, size // 2 if by_radius else size, *map(next, others))

        for shape, size in _WINDOW_CASES:
            yield case(make(rng, shape), size)
        yield case(make(rng, (7, 7)), 7)
        base = case(make(rng, (6, 6)), 3)
        yield from one_at_a_time(base, case(base[0], 5))

    return inputs


def one_at_a_time(base: tuple[Any, ...], other: tuple[Any, ...]) -> Iterator[tuple[Any, ...]]:
    """Give `base`, then `base` with each number taken from `other`: an ignored one shows."""
    yield base
    for position, value in enumerate(other):
        if isinstance(value, int | float):
            yield (*base[:position], value, *base[position + 1 :])
