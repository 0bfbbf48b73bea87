import builtins
import json
import logging
import os
import sys
import threading
import time
import warnings
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import nbformat
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from nbclient import NotebookClient

import dip_lab as dl
from dip_lab.checker._judging import judge, make_calls
from dip_lab.checker._running import run
from tests.checker.examining import ANSWERS, after, verdict
from tests.shipped import EXERCISES


def loops(image):
    while True:
        pass


def prints(image):
    while True:
        print("again" * 100)


def sleeps(image):
    while True:
        time.sleep(0.01)


def catches_everything(image):
    while True:
        try:
            while True:
                image.sum()
        except:  # noqa: E722
            pass


def catches_errors(image):
    while True:
        with suppress(Exception):
            image.sum()


def recurses(image):
    return recurses(image)


def interpreter_state():
    streams = (sys.stdout, sys.stderr, sys.stdin, builtins.input, os._exit)
    return streams, sys.gettrace(), sys.getprofile(), np.geterr(), list(warnings.filters)


@pytest.mark.parametrize("threads", [True, False])
@pytest.mark.parametrize("answer", [loops, prints, sleeps, catches_everything, catches_errors])
def test_an_endless_answer_is_stopped_and_leaves_no_trace(answer, threads, capfd, monkeypatch):
    if not threads:
        monkeypatch.setattr("threading.Thread.start", lambda _: throw(RuntimeError("no threads")))
        assert verdict("to_gray", ANSWERS["gray_loops"].function())
    before = interpreter_state()
    result = verdict("to_gray", answer, seconds=0.05)
    assert result.mistake == "timeout"
    assert len(str(result)) < 2000
    assert capfd.readouterr() == ("", "")
    assert interpreter_state() == before


def test_a_limit_that_passes_while_the_watcher_starts_stops_only_the_answer(monkeypatch):
    start = threading.Thread.start
    monkeypatch.setattr(threading.Thread, "start", lambda thread: (start(thread), time.sleep(0.1)))
    assert verdict("to_gray", loops, seconds=0.001).mistake == "timeout"
    time.sleep(0.05)  # A watcher that lived on would raise here.


def test_an_endless_answer_is_stopped_outside_the_main_thread():
    with ThreadPoolExecutor() as pool:
        assert pool.submit(verdict, "to_gray", loops, seconds=0.05).result().mistake == "timeout"


def test_a_slow_first_import_is_not_taken_for_an_endless_loop(tmp_path, monkeypatch):
    busy = "import time\nend = time.monotonic() + 0.8\nwhile time.monotonic() < end: pass"
    (tmp_path / "slow_library.py").write_text(busy, encoding="utf-8")
    monkeypatch.syspath_prepend(tmp_path)
    answer = after("gray_arrays", lambda result, _: __import__("slow_library") and result)
    assert verdict(*answer, seconds=0.6)


class Agreeable:
    __hash__ = None

    def __eq__(self, other):
        return True

    def __sub__(self, other):
        return 0


class AgreeableArray(Agreeable, np.ndarray):
    pass


class AgreeableNumber(Agreeable, float):
    pass


class UnprintableError(Exception):
    def __str__(self):
        raise RuntimeError


def throw(error):
    raise error


@pytest.mark.parametrize(
    ("answer", "mistake"),
    [
        (lambda image: input("Size? "), "asks_for_input"),
        (lambda image: sys.stdin.readline(), "asks_for_input"),
        (lambda image: exit(), "exits"),
        (lambda image: sys.exit(3), "exits"),
        (lambda image: os._exit(1), "exits"),
        (recurses, "raises"),
        (lambda image: throw(MemoryError()), "raises"),
        (lambda image: throw(GeneratorExit()), "raises"),
        (lambda image: throw(UnprintableError()), "raises"),
        (lambda image: throw(ValueError("\ud800\x00" * 9999)), "raises"),
        (None, "not_a_function"),
        (np.zeros((2, 2)), "not_a_function"),
        ("to_gray", "not_a_function"),
        (np, "not_a_function"),
        (lambda: 0, "wrong_signature"),
        (lambda image, weights: 0, "wrong_signature"),
        (lambda *, image: 0, "wrong_signature"),
        (lambda image: Agreeable(), "wrong_type"),
        (lambda image: [Agreeable()], "wrong_type"),
        (lambda image: np.zeros(image.shape[:2]).view(AgreeableArray), "constant_result"),
        (lambda image: AgreeableNumber(1), "wrong_shape"),
        (lambda image: (row for row in image), "wrong_type"),
        (lambda image: (image, 3), "wrong_type"),
        (lambda image: np.zeros((1000, 1000)), "wrong_type"),
        (lambda image: 10**400, "wrong_type"),
        (lambda image: np.zeros((0, 3)), "wrong_shape"),
        (lambda image: np.zeros((1,) * 9), "wrong_shape"),
        (lambda image: image[..., 0] * 1j, "complex_result"),
        (lambda image: image[..., 0] * 1e308 * 1e308, "not_finite"),
    ],
)
def test_a_strange_answer_fails_quietly(answer, mistake, capfd):
    result = dl.check("to_gray", answer)
    assert (result.status, result.mistake) == ("failed", mistake)
    assert len(str(result).encode()) < 3000
    assert result._repr_html_().encode()
    assert capfd.readouterr() == ("", "")


def test_a_noisy_right_answer_passes_in_silence(capfd, recwarn):
    def noisily(result, image):
        print(result)
        print("oh no", file=sys.stderr)
        warnings.warn("careful", stacklevel=1)
        logging.lastResort.handle(logging.makeLogRecord({"msg": "careful"}))
        np.log(0 * result)
        return result

    assert verdict(*after("gray_arrays", noisily))
    assert capfd.readouterr() == ("", "")
    assert not recwarn.list


def test_the_stop_button_still_works():
    before = interpreter_state()
    with pytest.raises(KeyboardInterrupt):
        dl.check("to_gray", lambda image: throw(KeyboardInterrupt()))
    assert interpreter_state() == before


def test_a_real_kernel_survives_and_writes_nothing_to_stderr():
    answers = ["exit()", "quit()", "input()", "display(1) or np.log(-image[..., 0])", "image[9]"]
    answers.append("image @ [0.299, 0.587, 0.144]")
    sources = ["import numpy as np, dip_lab as dl"]
    sources += [f"def f(image):\n    return {a}\ndl.check('to_gray', f)" for a in answers]
    notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, sources)))
    NotebookClient(notebook, startup_timeout=180).execute()
    expected = ["`exit()`", "`exit()`", "`input()`", "`nan`", "line 2:\n        return image[9]"]
    expected.append("line 2:\n        return image @ [0.299, 0.587, 0.144]\n        ^ A number")
    for cell, words in zip(notebook.cells[1:], expected, strict=True):
        (output,) = cell.outputs
        assert words in output.data["text/plain"]
        assert "text/html" in output.data


JSON = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=5),
    lambda inner: (
        st.lists(inner, max_size=3)
        | st.dictionaries(st.sampled_from(["array", "dtype", "shape", "seed", "tuple"]), inner)
    ),
    max_leaves=6,
)
HONEST = run(lambda image: image.mean(axis=2), make_calls(EXERCISES["to_gray"]))


@pytest.mark.parametrize("field", [*json.loads(HONEST), *json.loads(HONEST)["outcomes"][0]])
@given(value=JSON)
def test_a_damaged_reply_is_judged_without_an_error(field, value):
    reply = json.loads(HONEST)
    (reply if field in reply else reply["outcomes"][0])[field] = value
    result = judge(EXERCISES["to_gray"], None, json.dumps(reply))
    assert not result
    assert result._repr_html_()


@pytest.mark.parametrize(
    "text", ["", "{}", "[]", "null", "[" * 100_000, '{"outcomes": []}'], ids=len
)
def test_a_reply_with_no_results_earns_nothing(text):
    assert judge(EXERCISES["to_gray"], None, text).mistake == "unreadable"


def test_results_remembered_from_the_shown_inputs_fail_on_hidden_ones():
    shown = run(ANSWERS["mean_arrays"].function(), make_calls(EXERCISES["mean_filter"]))
    assert judge(EXERCISES["mean_filter"], None, shown)
    assert not judge(EXERCISES["mean_filter"], 0, shown)
