"""Hints and mistakes that several labs use."""

from collections.abc import Callable
from typing import Any

import numpy as np

from dip_lab.checker import Array, Exercise

PAD_HINT = (
    'Pad first: `np.pad(image, size // 2, mode="symmetric")`. The window of pixel (i, j) is then '
    "`padded[i : i + size, j : j + size]`."
)

# Ways to get exp(-x^2 / (2 sigma^2)) wrong: id, cause, nudge, and the exponents that they give.
BELL_MISTAKES: list[tuple[str, str, str, Callable[[Any, float], Any]]] = [
    (
        "two_missing",
        "The 2 in the exponent is missing, so the weights fall off too quickly.",
        "Compare the denominator of your exponent with the formula.",
        lambda x, sigma: -(x**2) / sigma**2,
    ),
    (
        "sigma_not_squared",
        "Sigma is not squared in the exponent.",
        "The numerator is a squared value, so the denominator must be one too.",
        lambda x, sigma: -(x**2) / (2 * sigma),
    ),
    (
        "times_sigma_squared",
        "The exponent is multiplied by sigma squared, but it should be divided by it.",
        "Python reads `a / 2 * b` as `(a / 2) * b`. Put brackets around the whole denominator.",
        lambda x, sigma: -(x**2) / 2 * sigma**2,
    ),
    (
        "two_squared",
        "The 2 in the exponent is squared together with sigma.",
        "`(2 * sigma) ** 2` is 4 times sigma squared. Check your brackets.",
        lambda x, sigma: -(x**2) / (2 * sigma) ** 2,
    ),
    (
        "distance_not_squared",
        "The distance or difference in the exponent is not squared.",
        "A Gaussian falls off with the square. If you took a root, you do not need it.",
        lambda x, sigma: -np.abs(x) / (2 * sigma**2),
    ),
    (
        "minus_missing",
        "The exponent is positive, so the weights grow where they should fall.",
        "Check the minus sign. It must be outside the square: `(-x) ** 2` is positive.",
        lambda x, sigma: x**2 / (2 * sigma**2),
    ),
]


def bell(x: Any, sigma: float) -> Array:
    return np.exp(-(x**2) / (2 * sigma**2))


def normalized(weights: Array) -> Array:
    return weights / weights.sum()


def add_decibel_mistakes(exercise: Exercise) -> None:
    """Declare the slips that any formula of the form 10 log10(ratio of powers) invites."""
    exercise.mistake(
        "twenty_log",
        "Your result is twice the right one, as when 20 log10 is taken of squared values.",
        "20 log10 is for amplitudes. A ratio of squares already contains that factor of 2.",
        lambda *images: 2 * exercise(*images),
    )
    exercise.mistake(
        "natural_log",
        "You use the natural logarithm, but decibels use base 10.",
        "`np.log` has base e. NumPy has another function for base 10.",
        lambda *images: np.log(10) * exercise(*images),
    )
    exercise.mistake(
        "no_log",
        "You return the plain ratio, not decibels.",
        "One step is left: the logarithm, with its factor.",
        lambda *images: 10 ** (exercise(*images) / 10),
    )


def filters_other_than(allowed: str) -> str:
    """A challenge's `ready_made`: of `dl.filters`, only those that this pattern names are allowed.

    Other libraries' ready-tuned denoisers are refused too.
    """
    return rf"dl\.filters\.(?!({allowed})$).*|skimage\.restoration\..*|cv2\.fastNlMeans.*"
