"""Results that are the right ones after one more step: scaled, rounded, clipped, moved."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import product
from typing import TypeAlias

import numpy as np

from .._trials import Trial
from .._wire import Array
from ._findings import Finding
from ._known import also_border, scans

# Each trial, with what the solution gives under the border being tried.
_Pairs: TypeAlias = Sequence[tuple[Trial, Array]]

_ENOUGH_PIXELS = 12


def distorted(trials: Sequence[Trial]) -> Finding | None:
    if not all(trial.has_numbers for trial in trials):
        return None
    exercise = trials[0].exercise
    for scan in scans(exercise):
        pairs = [(trial, trial.predict(exercise.solution, scan).astype(float)) for trial in trials]
        finding = _transposed(pairs)
        if all(trial.got.shape == right.shape for trial, right in pairs):
            for detector in (_rounded, _scaled, _offset, _limited, _stops_early):
                finding = finding or detector(pairs)
        if finding:
            return replace(finding, nudge=finding.nudge + also_border(exercise, scan.border))
    return None


def shifted(trials: Sequence[Trial]) -> Finding | None:
    if not all(trial.has_form and trial.got.ndim in (1, 2) for trial in trials):
        return None
    # A window that starts or ends at its pixel, or a padding as wide as the whole window.
    for sign, extra in ((1, 0), (-1, 0), (1, 1), (-1, 1)) if trials[0].radius else ():
        if _moved(trials, [(sign * (trial.radius + extra),) * 2 for trial in trials]):
            return Finding(
                "off_center",
                "Your window is not centred on its pixel, so the whole result is moved.",
                "The window must reach equally far on every side. Remember that padding moves "
                "each pixel: where is `image[i, j]` in the padded array?",
            )
    for down, right in product((0, 1, -1), repeat=2):
        if (down or right) and _moved(trials, [(down, right)] * len(trials)):
            ways = [{1: "down", -1: "up"}.get(down), {1: "right", -1: "left"}.get(right)]
            return Finding(
                "shifted",
                f"Your values are correct, but moved one place {' and '.join(filter(None, ways))}.",
                "An index is off by one. Indices start at 0, and a range or a slice stops just "
                "before its end value.",
            )
    return None


def _moved(trials: Sequence[Trial], moves: Sequence[tuple[int, int]]) -> bool:
    compared = 0
    for trial, move in zip(trials, moves, strict=True):
        got, right, inside = np.atleast_2d(trial.got, trial.expected, trial.inside)
        target = np.argwhere(inside)
        source = target - move
        within = ((source >= trial.radius) & (source < np.array(got.shape) - trial.radius)).all(1)
        if not trial.same(got[*target[within].T], right[*source[within].T]):
            return False
        compared += within.sum()
    return compared >= _ENOUGH_PIXELS


def _all_become(pairs: _Pairs, change: Callable[[Array], Array]) -> bool:
    return all(trial.same(trial.got, change(right)) for trial, right in pairs)


def _joined(pairs: _Pairs) -> tuple[Array, Array]:
    got = np.concatenate([trial.got.ravel() for trial, _ in pairs])
    return got, np.concatenate([right.ravel() for _, right in pairs])


def _transposed(pairs: _Pairs) -> Finding | None:
    if not _all_become(pairs, np.transpose):
        return None
    return Finding(
        "transposed",
        "Your result is transposed: its rows are the columns of the right result.",
        "NumPy puts the row first, in `image[row, column]` and in `shape`. Look for an x and a y "
        "that have changed places.",
    )


def _is_rounding(got: Array, right: Array, step: float) -> bool:
    """Is `got` the right result on a grid of this step, rounded to the nearest or towards zero?"""
    slack = 1e-3
    lost = (right - got) * np.where(right < 0, -1, 1) / step
    on_grid = np.abs(got / step - np.rint(got / step)) < slack
    nearest, down = np.abs(lost) <= 0.5 + slack, (lost >= -slack) & (lost <= 1 + slack)
    return bool(on_grid.all() and (nearest.all() or down.all()))


def _rounded(pairs: _Pairs) -> Finding | None:
    got, right = _joined(pairs)
    if np.array_equal(right, np.rint(right)):
        return None
    if np.array_equal(got, np.rint(got)) and _is_rounding(got, right, 1):
        return Finding(
            "rounded",
            "Your result has lost its fractions: it holds only whole numbers.",
            "Look for `//`, `int` or `round`, or for a result array of an integer type. "
            "`np.zeros_like` copies the type of the array that you give it.",
        )
    if any(_is_rounding(got, right, step) for step in (0.1, 0.01, 0.001, 1 / 255)):
        return Finding(
            "rounded",
            "Your result is nearly right, but it has been rounded.",
            "Return the values as they are calculated, with no `round` and no step through uint8.",
        )
    return None


def _scaled(pairs: _Pairs) -> Finding | None:
    got, right = _joined(pairs)
    trial = pairs[0][0]
    factor = float(got @ right / (right @ right))
    if right.max() < 2 and _is_rounding(got, right * 255, 1):
        factor = 255
    elif not np.isfinite(factor) or factor == 0 or not trial.same(got / factor, right):
        return None
    if np.isclose(factor, 255, rtol=1e-3) or np.isclose(factor, 1 / 255, rtol=1e-3):
        return Finding(
            "scaled_255",
            f"Your values are 255 times too {'large' if factor > 1 else 'small'}.",
            "The 0-1 scale and the 0-255 scale are mixed up. Check which the exercise asks for.",
        )
    if np.isclose(factor, -1, rtol=1e-3):
        return Finding(
            "negated",
            "Your values have the wrong sign.",
            "Look for a missing minus, a subtraction in the wrong order, or an inverted ratio "
            "inside a logarithm.",
        )
    return Finding(
        "scaled",
        "Your values are the right ones multiplied by a constant.",
        f"The constant is {factor:.4g}. Look for a factor or a division that is missing or extra.",
    )


def _offset(pairs: _Pairs) -> Finding | None:
    got, right = _joined(pairs)
    offset = float(np.mean(got - right))
    if not np.isfinite(offset) or not pairs[0][0].same(got - offset, right):
        return None
    return Finding(
        "offset",
        f"Your values are all too {'large' if offset > 0 else 'small'} by the same amount.",
        f"The difference is {abs(offset):.4g}. Look for a term that is missing or extra.",
    )


def _limited(pairs: _Pairs) -> Finding | None:
    def changes() -> Iterator[tuple[str, Callable[[Array], Array]]]:
        for low, high in ((0, 1), (0, None), (None, 1), (0, 255)):
            yield "clipped", lambda right, low=low, high=high: np.clip(right, low, high)  # type: ignore[misc]
        for top in (1, 255) if pairs[0][1].ndim else ():
            yield "stretched", lambda right, top=top: top * (right - right.min()) / np.ptp(right)  # type: ignore[misc]
            yield "stretched", lambda right, top=top: top * right / right.max()  # type: ignore[misc]

    kind = next((name for name, change in changes() if _all_become(pairs, change)), None)
    if kind == "clipped":
        return Finding(
            "clipped",
            "Your result is clipped: values outside the range of an image are cut off.",
            "Here the result may leave that range. Return the values as they are calculated.",
        )
    if kind == "stretched":
        return Finding(
            "stretched",
            "Your result is stretched to fill the whole range of grey levels.",
            "That changes the brightness and the contrast. Return the values as they are "
            "calculated, without rescaling them by their minimum or maximum.",
        )
    return None


def _stops_early(pairs: _Pairs) -> Finding | None:
    def only_start(trial: Trial, right: Array, count: int) -> bool:
        got, first = trial.got.ravel(), np.ravel(trial.arguments[0])
        untouched = not got[count:].any() or np.array_equal(got[count:], first[count:])
        return untouched and trial.same(got[:count], right.ravel()[:count])

    mostly_blank = 2 * sum(not trial.got.any() for trial, _ in pairs) > len(pairs)
    if mostly_blank or any(right.ndim != 2 for _, right in pairs):
        return None
    if not any(
        all(only_start(trial, right, right.shape[1] if row else 1) for trial, right in pairs)
        for row in (True, False)
    ):
        return None
    return Finding(
        "stops_early",
        "Only the very beginning of your result is filled in.",
        "A `return` inside a loop ends the function in the first iteration. Check its indentation.",
    )
