"""Matches an answer against models of known mistakes, under every treatment of the border."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from .._definitions import Exercise, Mistake, Model, OpenExercise, WindowFilter
from .._trials import Trial, failing
from .._windows import BORDERS, Scan
from ._findings import Finding

# Plain Python raises these where NumPy gives nan.
_NAN_ERRORS = re.compile(r"ZeroDivisionError|StatisticsError")

_AT_THE_BORDER = {
    "edge": 'it repeats the outermost pixel, as `mode="edge"` does',
    "reflect": 'it mirrors without repeating the outermost pixel, as `mode="reflect"` does',
    "constant": 'it pads with zeros, as `mode="constant"`, the default of `np.pad`, does',
    "wrap": 'it takes pixels from the opposite side, as `np.roll` and `mode="wrap"` do',
    "shrink": "it cuts the window off and uses only the pixels inside the image",
    "keep": "it leaves the pixels as they were",
    "blank": "it leaves zeros",
    "crop": "it leaves the pixels out, so the result is smaller than the input",
}

_IN_PLACE = Mistake(
    "in_place",
    "Your filter writes into the array that it is still reading, so later windows contain pixels "
    "that are already filtered.",
    "Read from one array, and write the results into another.",
)
_SHORT = Mistake(
    "window_too_short",
    "Your window lacks its last row and its last column.",
    "A slice or a range stops just before its end value: `a[i - 1 : i + 1]` has only two values.",
)
_DOUBLE = Mistake(
    "size_as_radius",
    "Your window is too large: it reaches `size` pixels to each side.",
    "`size` is the whole width of the window. How far is it from the centre to one side?",
)
_HALF = Mistake(
    "radius_as_size",
    "Your window is too small: it uses `radius` as its whole width.",
    "`radius` is the distance from the centre to one side. How wide is the window then?",
)


def modelled(trials: Sequence[Trial]) -> Finding | None:
    """Name the one mistake, or the border, that explains every result."""
    exercise = trials[0].exercise
    for scan in scans(exercise)[1:]:
        if all(trial.fits(exercise.solution, scan) for trial in trials):
            return _wrong_border(exercise, scan.border)
    matches: dict[str, Finding] = {}
    for mistake, model, scan in _suspects(exercise):
        if mistake.id not in matches and all(_shows(t, mistake, model, scan) for t in trials):
            matches[mistake.id] = _named(trials, mistake, scan.border)
    # An open exercise's tests each state a fact. Two formulas that both fit are only a guess.
    if len(matches) == 1 or (matches and isinstance(exercise, OpenExercise)):
        return next(iter(matches.values()))
    return None


def right_inside(trials: Sequence[Trial]) -> Finding | None:
    """Look only at the pixels away from the border, which is wrong in a way that has no name."""
    exercise = trials[0].exercise
    if not isinstance(exercise, WindowFilter) or not all(trial.has_form for trial in trials):
        return None

    def fits(model: Model, scan: Scan) -> bool:
        return all(
            (predicted := trial.predict(model, scan)).shape == trial.got.shape
            and trial.same(trial.got[trial.inside], predicted[trial.inside])
            for trial in trials
        )

    if all(trial.special for trial in failing(trials)):
        return None
    if fits(exercise.solution, Scan()):
        return _wrong_border(exercise, "unknown")
    matches = {
        mistake.id: mistake
        for mistake, model, scan in _suspects(exercise)
        if scan.border == "symmetric" and fits(model, scan)
    }
    return _named(trials, matches.popitem()[1], "unknown") if len(matches) == 1 else None


def scans(exercise: Exercise) -> list[Scan]:
    """The right way to scan an image, then the same with each wrong border."""
    return [Scan(border) for border in BORDERS] if isinstance(exercise, WindowFilter) else [Scan()]


def also_border(exercise: Exercise, border: str) -> str:
    """The sentences to add when the border is wrong as well."""
    if border == "symmetric" or not isinstance(exercise, WindowFilter):
        return ""
    how = f" There, {_AT_THE_BORDER[border]}." if border in _AT_THE_BORDER else ""
    return f" Your function is also wrong at the border.{how} {exercise.border_rule}"


def _suspects(exercise: Exercise) -> Iterator[tuple[Mistake, Model, Scan]]:
    for scan in scans(exercise):
        for mistake in exercise.mistakes:
            for model in mistake.models:
                yield mistake, model, scan
        if not isinstance(exercise, WindowFilter):
            continue
        for by_columns in (False, True):
            in_place = replace(scan, by_columns=by_columns, in_place="padded")
            yield _IN_PLACE, exercise.solution, in_place
            yield _IN_PLACE, exercise.solution, replace(in_place, in_place="image")
        if "size" in exercise.parameters:
            yield _DOUBLE, exercise.solution, replace(scan, reach="double")
        if "radius" in exercise.parameters:
            yield _HALF, exercise.solution, replace(scan, reach="half")
        if {"size", "radius"} & set(exercise.parameters):
            yield _SHORT, exercise.solution, replace(scan, reach="short")


def _shows(trial: Trial, mistake: Mistake, model: Model, scan: Scan) -> bool:
    error = trial.outcome.error
    if not error:
        return trial.mimics(model, scan)
    declared = bool(mistake.error and re.search(mistake.error, error))
    if not _NAN_ERRORS.search(error) or isinstance(trial.exercise, OpenExercise):
        return declared
    return trial.special and (declared or bool(np.isnan(trial.predict(model, scan)).any()))


def _named(trials: Sequence[Trial], mistake: Mistake, border: str) -> Finding:
    note = also_border(trials[0].exercise, border)
    # With two faults, show a call where the named one is to be seen away from the border.
    clear = [t for t in failing(trials) if note and t.has_form and t.wrong[t.inside].any()]
    return Finding(mistake.id, mistake.cause, mistake.nudge + note, clear[0] if clear else None)


def _wrong_border(exercise: Exercise, border: str) -> Finding:
    assert isinstance(exercise, WindowFilter)
    how = f" There, {_AT_THE_BORDER[border]}." if border in _AT_THE_BORDER else ""
    return Finding(
        "cropped" if border == "crop" else "wrong_border",
        f"Your function is wrong only at the border of the image.{how}",
        exercise.border_rule,
    )
