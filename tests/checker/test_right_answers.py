import numpy as np
import pytest

import dip_lab as dl
from dip_lab.checker._trials import cases
from tests.checker.answers import RIGHT
from tests.checker.examining import verdict, verdict_on
from tests.shipped import EXERCISES


def single(value):
    is_double = isinstance(value, np.ndarray) and value.dtype == np.float64
    return value.astype(np.float32) if is_double else value


def test_every_exercise_has_several_right_answers():
    counts = {name: sum(answer.exercise == name for answer in RIGHT) for name in EXERCISES}
    assert min(counts.values()) >= 2


@pytest.mark.parametrize("answer", RIGHT, ids=str)
def test_a_right_answer_passes_on_shown_and_hidden_inputs(answer):
    result = dl.check(answer.exercise, answer.function())
    assert (bool(result), result.status, result.mistake) == (True, "passed", None), result
    for seed in range(4):
        assert verdict_on(answer, seed), seed


@pytest.mark.parametrize("answer", RIGHT, ids=str)
def test_working_in_float32_is_right_too(answer):
    function = answer.function()
    assert verdict(answer.exercise, lambda *given: single(function(*map(single, given))))


@pytest.mark.parametrize("exercise", EXERCISES.values(), ids=list(EXERCISES))
def test_the_inputs_are_small_enough_for_plain_loops(exercise):
    """Count the steps of the slowest honest answer: one for each pixel of each window."""
    steps = 0
    for case in cases(exercise, None):
        first = case.arguments[0] if case.arguments else 0
        pixels = np.prod(first) if isinstance(first, tuple) else np.size(first)
        steps += pixels * (2 * exercise.radius(case.arguments) + 1) ** 2
    assert steps < 250_000
