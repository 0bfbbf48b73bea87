"""Finds out why an answer is wrong, from its behaviour alone."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from .._definitions import OpenExercise
from .._trials import Trial, failing, informative_trials
from .._wire import Reply
from . import _conduct, _distortions, _errors, _forms, _known, _patterns
from ._findings import Finding

_Detector = Callable[[Sequence[Trial]], Finding | None]

# The first finding wins, so those that explain every value come before those that see a symptom.
_COMPARISONS: tuple[_Detector, ...] = (
    _patterns.unchanged,
    _distortions.distorted,
    _patterns.square_only,
    _known.right_inside,
    _patterns.keeps_state,
    _distortions.shifted,
    _patterns.ignores_parameter,
    _patterns.one_size_only,
)
_SYMPTOMS: tuple[_Detector, ...] = (_errors.raises, _forms.wrong_shape, _forms.not_finite)


def diagnose(trials: Sequence[Trial], reply: Reply) -> Finding | None:
    """Return what is wrong with the answer, or None if it is right."""
    if stopped := _conduct.stopped(trials):
        return stopped
    if not failing(trials):
        return _conduct.changes_input(trials) or _forms.wrong_dtype(trials)
    finding = _cause(trials, reply)
    shown = finding.trial or failing(informative_trials(trials))[0]
    nudge = finding.nudge
    if any(trial.outcome.changed >= 0 for trial in trials) and finding.id != "returns_nothing":
        nudge += " Your function also changes its input, which must stay as it was."
    return replace(finding, trial=shown, nudge=nudge, detail=_errors.quoted(shown.outcome))


def _cause(trials: Sequence[Trial], reply: Reply) -> Finding:
    exercise, chosen = trials[0].exercise, informative_trials(trials)
    is_open = isinstance(exercise, OpenExercise)
    # Random results tell little apart, so there no call that gave a result may be set aside.
    fewer = [t for t in trials if t in chosen or (is_open and not t.outcome.error)]
    finding = (
        _conduct.parameter_order(exercise, reply)
        or _forms.wrong_type(chosen)
        or (None if is_open else _patterns.constant(chosen))
        or _known.modelled(trials)
        or (_known.modelled(fewer) if len(fewer) < len(trials) else None)
    )
    for detector in (*(() if is_open else _COMPARISONS), *_SYMPTOMS):
        finding = finding or detector(chosen)
    advice = "Work this example out by hand, and compare each step with your code."
    if is_open:
        advice = "Compare each step of your code with the statement of the exercise."
    return finding or Finding(
        None,
        "The result is not correct, and the checker cannot tell why.",
        f'{advice} For a hint, run `dl.hint("{exercise.id}")`.',
    )
