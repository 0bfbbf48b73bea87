"""The stored format. SAVED is format 1 as it was released: add to it, never change it."""

import base64
import copy
import json
import subprocess
import sys

import nbformat
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import dip_lab as dl
from dip_lab.display import _predict
from dip_lab.display.work import (
    Cover,
    KeptFigure,
    PanelScore,
    read_work,
    remove_work,
    seal_predictions,
)

PNG = b"\x89PNG\r\n\x1a\n and the rest"
QUESTION = {
    "question": "200 + 100?",
    "options": ["300", "44"],
    "answer": 1,
    "tolerance": 0,
    "unit": "",
    "why": "It wraps.",
    "tempting": [[0, "School says so."]],
    "choice": None,
}
NUMBER = {"question": "Gain?", "options": [], "answer": 6.0206, "tolerance": 0.5, "unit": "dB"}


def stored(**content):
    return {"dip_lab": {"format": 1, **content}}


def code_cell(metadata, *outputs):
    shown = [{"output_type": "display_data", "data": {}, "metadata": each} for each in outputs]
    cell = {"cell_type": "code", "source": "", "execution_count": None}
    return {**cell, "metadata": metadata, "outputs": shown}


SAVED = {
    "cells": [
        code_cell(
            stored(predictions=[{**QUESTION, "choice": 0}]),
            stored(predictions=[QUESTION]),
            stored(predictions=[NUMBER]),
        ),
        {
            "cell_type": "markdown",
            "source": ["![mean: size = 3](attachment:kept.png)\n", "\n", "边缘 is *soft*."],
            "attachments": {"kept.png": {"image/png": base64.b64encode(PNG).decode()}},
            "metadata": stored(
                figure={
                    "attachment": "kept.png",
                    "function": "mean",
                    "parameters": [["size", "3"]],
                    "scores": [["Result", 25.5, 0.75], ["Tiny", 20, None]],
                    "view": "zoom 2×",
                }
            ),
        },
        code_cell(stored(cover={"name": " student-01 ", "class": "2 班"})),
        code_cell({}, stored(predictions=[{**NUMBER, "choice": 6.5}])),
    ]
}


def test_format_1_is_read_whole():
    work = read_work(SAVED)
    scores = (PanelScore("Result", 25.5, 0.75), PanelScore("Tiny", 20, None))
    assert work.figures == (
        KeptFigure(1, PNG, "边缘 is *soft*.", "mean", (("size", "3"),), scores, "zoom 2×"),
    )
    voted, skipped, near = work.predictions
    assert (voted.words(voted.choice), voted.answer_in_words) == ("300", "44")
    assert not voted.is_right and voted.temptation == "School says so."
    assert skipped.choice is None and not skipped.is_right
    assert near.is_right and near.cell == 3 and near.answer_in_words == "6.02 dB"
    assert work.cover == Cover("student-01", "2 班") and work.unreadable == ()


def test_a_damaged_or_later_record_is_reported_and_the_rest_is_read():
    notebook = copy.deepcopy(SAVED)
    notebook["cells"][0]["metadata"]["dip_lab"]["predictions"][0]["choice"] = -1
    notebook["cells"][1]["attachments"]["kept.png"]["image/png"] = "PHN2Zz4="
    notebook["cells"][2]["metadata"]["dip_lab"]["format"] = 2
    work = read_work(notebook)
    assert work.unreadable == (0, 1, 2) and not work.figures
    assert [prediction.choice for prediction in work.predictions] == [None, None, 6.5]


def places(node):
    for key in list(node) if isinstance(node, dict) else range(len(node)):
        yield node, key
        if isinstance(node[key], dict | list):
            yield from places(node[key])


ODD = [None, True, -1, 7, 10**400, 1e308, 5e-324, float("nan"), "", "\ud800", [], [[]], {}, [1, 2]]


@settings(derandomize=True, max_examples=300, deadline=None)
@given(st.integers(0, len(list(places(SAVED))) - 1), st.sampled_from(ODD))
def test_whatever_a_file_holds_the_result_can_be_put_in_words(place, value):
    notebook = copy.deepcopy(SAVED)
    node, key = list(places(notebook))[place]
    node[key] = value
    work = read_work(notebook)
    texts = [work.cover.name, *(figure.caption for figure in work.figures)]
    for each in work.predictions:
        texts += [
            each.question,
            each.answer_in_words,
            each.words(each.choice or 0),
            each.temptation,
        ]
    assert isinstance("".join(texts).encode("utf-8"), bytes)


def test_a_copy_for_students_holds_nobodys_work():
    notebook = nbformat.from_dict(copy.deepcopy(SAVED))
    remove_work(notebook)
    work = read_work(notebook)
    assert len(notebook.cells) == 3 and not work.figures and work.cover == Cover()
    assert [prediction.choice for prediction in work.predictions] == [None] * 3
    assert "You predicted" not in json.dumps(notebook)


@pytest.mark.parametrize(
    ("source", "is_folded"),
    [
        ('# 预测\ndl.predict("问?", ["是", "no"], answer="是", why="secret")  # end', True),
        ('dl.predict(\r\n"Q",\r\nanswer=(2), tempting={-3: "secret"},\r\nunit=("a" "b"))', True),
        ('n = 4\nif n: dl.predict(f"{n}?", answer=n / 2, why="secret"); n = 5', False),
        ('dl.predict("A", answer=1, why="secret"); dl.predict("B", answer=2, why="secret")', True),
        ('dl.predict(("Two "\n    "lines"), answer=1, why="secret")', True),
    ],
)
def test_a_sealed_prediction_asks_the_same_and_shows_no_answer(monkeypatch, source, is_folded):
    shown = []
    monkeypatch.setattr(_predict, "show_with_output", lambda _, **output: shown.append(output))
    cell = nbformat.v4.new_code_cell(source)
    seal_predictions({"cells": [cell]})
    assert "secret" not in cell.source
    assert cell.metadata.get("jupyter", {}).get("source_hidden", False) == is_folded
    for code in (source, cell.source):
        exec(code, {"dl": dl})
    assert shown[: len(shown) // 2] == shown[len(shown) // 2 :]


def test_the_reader_needs_only_the_standard_library():
    code = "import sys, dip_lab.display.work; sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
