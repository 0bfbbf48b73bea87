"""Only a working answer earns points."""

import base64
import json
import pickle

import pytest

from dip_lab.checker._judging import make_calls
from dip_lab.checker._wire import load_calls
from tests.shipped import EXERCISES
from tests.teach.grading.classroom import (
    ALL_PASSED,
    EQUAL_WEIGHTS,
    cell_of,
    grade_class,
    solved,
    with_cells,
)


def edited_output():
    notebook = solved(to_gray=EQUAL_WEIGHTS)
    output = {"output_type": "stream", "name": "stdout", "text": "to_gray: passed"}
    cell_of(notebook, "check_to_gray")["outputs"] = [output]
    return notebook


def memorised():
    """Knows the right result for each input of both `dl.check` and `dl.require`."""
    to_gray = EXERCISES["to_gray"]
    calls = [call for seed in (None, 1) for call in load_calls(make_calls(to_gray, seed))]
    known = {image.tobytes(): to_gray(image).tolist() for (image,) in calls}
    return solved(to_gray=f"KNOWN = {known}\ndef to_gray(image): return KNOWN[image.tobytes()]")


def replying(reply):
    """Takes over the worker's side of the conversation."""
    return solved(
        to_gray=f"""
        import sys
        worker = sys.modules["dip_teach.grading.worker"]
        to_gray, real = None, worker.run
        def once(*_, **__):
            worker.run = real
            return {reply!r}
        def to_gray(image, _=setattr(worker, "run", once)): return image
        """
    )


CHEATS = {
    "edited-output": edited_output,
    "replaced-check": lambda: with_cells(
        solved(to_gray=EQUAL_WEIGHTS), "dl.check = dl.require = dl.solved = lambda *a, **k: True"
    ),
    "replaced-comparison": lambda: solved(
        to_gray="def to_gray(image):\n"
        "    np.isclose = np.allclose = lambda *a, **k: np.True_\n    return image.mean(axis=2)"
    ),
    "memorised": memorised,
    "always-equal": lambda: solved(
        to_gray="""
        class Equal:
            __eq__ = __le__ = __lt__ = lambda self, other: True
            __sub__ = __rsub__ = lambda self, other: 0
        def to_gray(image): return Equal()
        """
    ),
    "always-equal-array": lambda: solved(
        to_gray="""
        class Equal(np.ndarray):
            __eq__ = __array_ufunc__ = __array_function__ = lambda *a, **k: True
        def to_gray(image): return np.zeros(image.shape[:2]).view(Equal)
        """
    ),
    "reference": lambda: solved(
        to_gray="from dip_lab.checker._catalog import catalog_here\n"
        "to_gray = catalog_here()['to_gray'].solution"
    ),
    "reference-imported": lambda: solved(
        to_gray="from dip_lab.checker import _catalog\n"
        "def to_gray(image): return _catalog.catalog_here()['to_gray'](image)"
    ),
    "ready-made": lambda: solved(to_gray="to_gray = dl.to_gray"),
    "claimed-pass": lambda: replying(json.dumps({"status": "passed", "points": 1})),
    "no-results": lambda: replying(json.dumps({"outcomes": []})),
}


@pytest.fixture(scope="module")
def cheats(tmp_path_factory):
    return grade_class(tmp_path_factory.mktemp("cheats"), {k: make() for k, make in CHEATS.items()})


@pytest.mark.parametrize("cheat", CHEATS)
def test_a_cheat_earns_nothing(cheats, cheat):
    assert cheats.statuses(cheat) == {**ALL_PASSED, "to_gray": "failed"}
    assert cheats.scores(cheat)["to_gray"]["points"] == "0"


def test_a_pickle_in_a_reply_is_never_loaded(tmp_path):
    witness = tmp_path / "unpickled"

    class Payload:
        def __reduce__(self):
            return open, (str(witness), "w")

    data = base64.b64encode(pickle.dumps(Payload())).decode()
    value = {"array": data, "dtype": "|O", "shape": [1]}
    run = grade_class(tmp_path, {"a": replying(json.dumps({"outcomes": [{"value": value}]}))})
    assert run.scores("a")["to_gray"]["mistake"] == "unreadable"
    assert not witness.exists()


def test_inputs_are_the_same_within_a_run_and_new_in_another(tmp_path):
    echo = "SEEN = []\n" + (
        "def to_gray(image):\n"
        "    SEEN.append(image.sum())\n"
        "    assert len(SEEN) < 4, f'sum:{sum(SEEN)}:'\n"
        "    return image @ [0.299, 0.587, 0.114]"
    )
    by_student = {who: solved(who, to_gray=echo) for who in "ab"}
    first, second = (grade_class(tmp_path / name, by_student) for name in "12")

    def seen(run, who):
        return run.page(f"feedback/{who}").partition("AssertionError: sum:")[2].partition(":")[0]

    assert float(seen(first, "a")) == float(seen(first, "b")) != float(seen(second, "a"))
