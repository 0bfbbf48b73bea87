"""Faults in how an answer is written or behaves, whatever values it gives."""

from collections.abc import Sequence

from .._definitions import Exercise
from .._libraries import first_ready_made
from .._trials import Trial
from .._wire import Reply
from ._errors import own_line
from ._findings import Finding

_STOPS = {
    "timeout": (
        "Your function took too long, so the checker stopped it.",
        "The test inputs are small, so look for a loop that never ends. In a `while` loop, does "
        "the variable in the condition change in every iteration?",
    ),
    "asks_for_input": (
        "Your function waits for someone to type, as `input()` does.",
        "Remove that line. Everything that the function needs arrives in its parameters.",
    ),
    "exits": (
        "Your function calls `exit()` or `quit()`, which would close Python.",
        "To leave a function, use `return` with the result.",
    ),
}


def not_attempted(exercise: Exercise, reply: Reply) -> Finding | None:
    untouched = bool(reply.outcomes) and all(
        outcome.error.startswith("NotImplementedError") and outcome.function in (reply.name, "")
        for outcome in reply.outcomes
    )
    if not untouched and reply.problem != "empty":
        return None
    step = "Write your code in the function"
    if untouched:
        step = "Replace the line `raise NotImplementedError()` with your code"
    return Finding(
        None,
        "There is no answer yet.",
        f'{step}, run that cell, then check again. For a hint, run `dl.hint("{exercise.id}")`.',
    )


def before_any_call(exercise: Exercise, reply: Reply) -> Finding | None:
    if reply.problem == "not_a_function":
        return Finding(
            "not_a_function",
            "The checker needs your function itself, but it was given something else.",
            f"It received a value of type `{reply.name}`. Write the function's name with no "
            f'brackets after it: `dl.check("{exercise.id}", {exercise.id})`. If you did, then a '
            "variable has taken that name: rename it, and run the cell with your `def` again.",
        )
    if reply.problem == "wrong_signature":
        return Finding(
            "wrong_signature",
            "Your function does not take the parameters that the exercise gives it.",
            f"Yours takes `({', '.join(reply.parameters)})`. Its first line must be "
            f"`def {exercise.signature}:`.",
        )
    return None


def ready_made(exercise: Exercise, reply: Reply) -> Finding | None:
    name = first_ready_made(reply.library_calls, exercise.ready_made, exercise.any_library)
    if name is None:
        return None
    return Finding(
        "ready_made",
        "Your answer lets a ready-made function do the work.",
        f"It calls `{name}`. That is a good choice in real work, but here the aim is to write "
        "the steps out yourself. You may use all of NumPy, and your own earlier functions.",
    )


def stopped(trials: Sequence[Trial]) -> Finding | None:
    for trial in trials:
        if trial.outcome.stopped in _STOPS:
            reason = trial.outcome.stopped
            return Finding(reason, *_STOPS[reason], trial, lines=own_line(trial.outcome))
    return None


def parameter_order(exercise: Exercise, reply: Reply) -> Finding | None:
    wanted = list(exercise.parameters)
    if reply.parameters == wanted or sorted(reply.parameters) != sorted(wanted):
        return None
    return Finding(
        "parameter_order",
        "Your function takes its parameters in a different order from the exercise.",
        f"Its first line must be `def {exercise.signature}:`.",
    )


def changes_input(trials: Sequence[Trial]) -> Finding | None:
    for trial in trials:
        if 0 <= trial.outcome.changed < len(trial.arguments):
            name = trial.exercise.parameters[trial.outcome.changed]
            return Finding(
                "changes_input",
                f"The result is right, but your function changes its input `{name}`.",
                "Whoever calls it would lose the original. In Python, `a = b` makes no copy, and "
                "`a += ...` and `a[...] = ...` write into the same array. Work on a `.copy()`.",
                trial,
            )
    return None
