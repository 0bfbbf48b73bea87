"""Measures a window filter by calling it on images that are made for the purpose."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from .._definitions import WindowFilter
from .._examples import grids, number
from .._trials import Case, Trial
from .._wire import Array
from ..diagnosis._findings import Finding, first_of
from ..diagnosis._measures import missing_part
from ..diagnosis._suspects import DOUBLE, IN_PLACE, SHORT
from ._repairs import Runner


def probed(answer: Callable[..., Any], run: Runner, trials: Sequence[Trial]) -> Finding | None:
    if not isinstance(trials[0].exercise, WindowFilter):
        return None
    pixels = np.concatenate([np.ravel(trial.arguments[0]) for trial in trials])

    def on(levels: Array, like: Trial) -> Trial:
        """Call the answer on an image whose `levels` are shares of the usual range."""
        image = (pixels.min() + levels * np.ptp(pixels)).astype(pixels.dtype)
        return run(answer, replace(like, case=Case((image, *like.arguments[1:]))))

    wrong = next((trial for trial in trials if not trial.passed), trials[0])
    return _impulse(on, wrong) or _flat(on, wrong)


def _impulse(on: Callable[[Array, Trial], Trial], like: Trial) -> Finding | None:
    """The results that change with one pixel are the window, turned by half a turn."""
    radius = like.radius
    middle = 4 * radius + 2
    # A median passes a change on only now and then, so several images are tried.
    images = np.random.default_rng(0).uniform(0.4, 0.6, (3, 2 * middle + 1, 2 * middle + 1))
    pairs = []
    for levels in images[: 3 if radius == 1 else 1]:
        dark, bright = levels.copy(), levels.copy()
        dark[middle, middle], bright[middle, middle] = 0.33, 0.7
        pairs.append((on(dark, like), on(bright, like)))
    if not all(one.has_form and np.isfinite(one.got).all() for pair in pairs for one in pair):
        return None
    least = 1e-6 * np.abs(pairs[0][0].expected).max()
    used = np.flip(np.max([np.abs(a.got - b.got) for a, b in pairs], axis=0) > least)
    change = np.flip(np.max([np.abs(a.expected - b.expected) for a, b in pairs], axis=0))
    needed, allowed = change > 100 * least, change > 0
    window = np.s_[middle - radius : middle + radius + 1, middle - radius : middle + radius + 1]
    allowed[window] = True
    lacking, extra = needed & ~used, used & ~allowed
    if not used.any() or not (lacking.any() or extra.any()):
        return None
    around = (slice(middle - radius - 2, middle + radius + 3),) * 2
    tables = grids("pixels that count in yours", used[around], marked=(lacking | extra)[around])
    tables += grids("pixels that should", (change > least)[around])
    nudge = "The tables show which pixels decide the result for the one in the middle."
    # A filter that works in place depends only on pixels that it has passed: above, or to the left.
    behind = not extra[middle + radius + 1 :].any() or not extra[:, middle + radius + 1 :].any()
    is_rectangle = used.sum() == used.any(axis=0).sum() * used.any(axis=1).sum()
    if extra.sum() > lacking.sum() and behind and not is_rectangle:
        finding = first_of([IN_PLACE], complete=False)
    elif "size" in like.named and is_rectangle and used.sum() == (4 * radius + 3) ** 2:
        finding = first_of([DOUBLE], complete=False)
    elif is_rectangle and used.sum() == needed.sum():
        cause = "Your window is not centred on its pixel."
        finding = Finding("off_center", cause, f"{nudge} It must reach equally far on every side.")
    elif extra.any():
        cause = "Your result depends on pixels outside the window."
        finding = Finding("wrong_window", cause, f"{nudge} Check your indices.")
    elif used[window][:-1, :-1].all() and not (used[window][-1].any() or used[window][:, -1].any()):
        finding = first_of([SHORT], complete=False)
    else:
        cause = missing_part(used[window], needed[window])
        finding = Finding("wrong_window", cause, f"{nudge} Check your indices.")
    return replace(finding, measured=tables)


def _flat(on: Callable[[Array, Trial], Trial], like: Trial) -> Finding | None:
    middle = like.radius + 2
    trial = on(np.full((2 * middle + 1,) * 2, 0.5), like)
    if not trial.has_form or not trial.wrong[middle, middle] or not np.isfinite(trial.got).all():
        return None
    given, got, right = (
        number(values[middle, middle], 3)
        for values in (trial.arguments[0], trial.got, trial.expected)
    )
    return Finding(None, f"On a flat image of {given}, your function gives {got}, not {right}.", "")
