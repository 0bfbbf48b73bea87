"""Finds out why an answer is wrong, from its behaviour alone."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from ..definitions import OpenExercise
from ..trials import Trial, failing, telling
from ..wire import Reply
from . import conduct, distortions, errors, forms, known, patterns
from .findings import Finding

_Detector = Callable[[Sequence[Trial]], Finding | None]

# The first finding wins, so those that explain every value come before those that see a symptom.
_COMPARISONS: tuple[_Detector, ...] = (
    patterns.unchanged,
    distortions.distorted,
    patterns.square_only,
    known.right_inside,
    patterns.keeps_state,
    distortions.shifted,
    patterns.ignores_parameter,
    patterns.one_size_only,
)
_SYMPTOMS: tuple[_Detector, ...] = (errors.raises, forms.wrong_shape, forms.not_finite)


def diagnose(trials: Sequence[Trial], reply: Reply) -> Finding | None:
    """Return what is wrong with the answer, or None if it is right."""
    if stopped := conduct.stopped(trials):
        return stopped
    if not failing(trials):
        return conduct.changes_input(trials) or forms.wrong_dtype(trials)
    finding = _cause(trials, reply)
    shown = finding.trial or failing(telling(trials))[0]
    nudge = finding.nudge
    if any(trial.outcome.changed >= 0 for trial in trials) and finding.id != "returns_nothing":
        nudge += " Your function also changes its input, which must stay as it was."
    return replace(finding, trial=shown, nudge=nudge, detail=errors.quoted(shown.outcome))


def _cause(trials: Sequence[Trial], reply: Reply) -> Finding:
    exercise, chosen = trials[0].exercise, telling(trials)
    is_open = isinstance(exercise, OpenExercise)
    # Random results tell little apart, so there no call that gave a result may be set aside.
    fewer = [t for t in trials if t in chosen or (is_open and not t.outcome.error)]
    finding = (
        conduct.parameter_order(exercise, reply)
        or forms.wrong_type(chosen)
        or (None if is_open else patterns.constant(chosen))
        or known.modelled(trials)
        or (known.modelled(fewer) if len(fewer) < len(trials) else None)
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
