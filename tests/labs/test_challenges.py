"""benchmarks/challenges.py does the same for 200 IDs."""

import pytest

from tests.labs.solutions import naive_answers, solution_of, verdict
from tests.shipped import CHALLENGES


@pytest.mark.parametrize("challenge", CHALLENGES)
@pytest.mark.parametrize(("student", "seed"), [("student-01", None), ("007", 2), ("学生02", 3)])
def test_the_labs_own_answer_passes(challenge, student, seed):
    assert verdict(challenge, solution_of(challenge), student, seed)


@pytest.mark.parametrize("challenge", CHALLENGES)
def test_a_naive_answer_fails_even_with_the_slack_of_grading_and_is_told_why(challenge):
    answers = naive_answers(challenge)
    assert len(answers) >= 3 and len(CHALLENGES[challenge].hints) >= 2
    for answer in answers:
        result = verdict(challenge, answer, "student-01", 2)
        assert result.status == "failed" and result.mistake not in (None, "raises"), result
