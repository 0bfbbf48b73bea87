import numpy as np
import pytest

import dip_lab as dl
from dip_lab.display import _live, _predict


@pytest.fixture
def ask(monkeypatch):
    """`ask(...)` predicts, and returns the widget, with the stored output as `.output`."""
    ballots = []

    def note(ballot, **output):
        ballot.output = output
        ballots.append(ballot)

    monkeypatch.setattr(_predict, "show_with_output", note)
    return lambda *arguments, **keywords: dl.predict(*arguments, **keywords) or ballots[-1]


def commit(ballot, choice):
    ballot._on_request(None, {"type": "commit", "choice": choice}, None)
    return ballot.state


def test_the_answer_comes_after_the_commit_and_the_first_choice_stands(ask):
    ballot = ask("`a` <b>?", ["x", "y"], answer="y", why="Because.", tempting={"x": "It is first."})
    assert ballot.state["question"] == "<code>a</code> &lt;b&gt;?"
    assert "Because" not in str(ballot.state) + ballot.output["data"]["text/plain"]
    assert "Because" not in ballot.output["data"]["text/html"].partition("<details>")[0]
    commit(ballot, 0)
    assert commit(ballot, 1)["output"]["data"]["text/plain"].splitlines()[-3:] == [
        "You predicted “x”. The answer is “y”.",
        "It is first.",
        "Because.",
    ]


@pytest.mark.parametrize(
    ("typed", "right"),
    [
        *[(text, True) for text in ("0.4", " 0,25 ", "１／４", "0。3", "2e-1", "0,250")],
        *[(text, False) for text in ("0.41", "−0.3")],
        *[(text, None) for text in ("", "nan", "1/0", "a third", "1,000", "1e999")],
    ],
)
def test_a_number_is_read_as_people_type_it(ask, typed, right):
    ballot = ask("How much?", answer=np.float64(0.3), tolerance=0.1)
    assert commit(ballot, typed).get("right") is right


def test_a_rerun_finds_the_choice_only_for_the_same_question(ask, monkeypatch):
    metadata = commit(ask("Q", [1, 2], answer=2), 0)["output"]["metadata"]
    monkeypatch.setattr(_live, "execute_request", lambda: {"metadata": metadata})
    assert "You predicted “1”" in ask("Q", [1, 2], answer=2).output["data"]["text/plain"]
    assert "verdict" not in ask("Q", [3, 2], answer=2).state


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({}, "no answer"),
        ({"options": "ab", "answer": "a"}, "Give a list"),
        ({"options": [1, 1], "answer": 1}, "different choices"),
        ({"options": ["a", "b"], "answer": 0}, "one of the options"),
        ({"options": ["a", "b"], "answer": "a", "tempting": {"c": ""}}, "key of tempting"),
        ({"answer": "five"}, "finite number"),
        ({"answer": 1, "tolerance": -1}, "0 or more"),
        ({"sealed": "e30x!"}, "has been changed"),
    ],
)
def test_a_wrong_call_names_the_remedy(arguments, words):
    with pytest.raises(ValueError, match=words):
        dl.predict("Q", **arguments)
