"""Code that goes wrong costs only the exercises that depend on it, and leaves nothing behind."""

import secrets
import shutil
import sys
import time

import psutil
import pytest

from tests.teach.grading.classroom import ALL_PASSED, grade_class, solved, with_cells

LIMITS = ("--timeout", 2, "--memory", 300)
RIGHT = "return image @ [0.299, 0.587, 0.114]"


def to_gray(*lines):
    return solved(to_gray="\n    ".join(["def to_gray(image):", *lines]))


def needing(cell):
    return with_cells(to_gray("return image @ WEIGHTS"), cell)


# For each accident: a notebook in which it ruins to_gray, and the mistakes that may be reported.
ACCIDENTS = {
    "syntax": (lambda: to_gray("return image @ [0.299，0.587"), "syntax_error"),
    "indentation": (lambda: to_gray("x = 1", f"  {RIGHT}"), "syntax_error"),
    "broken-helper": (lambda: needing("WEIGHTS = [0.299, 0.587 0.114"), "raises name_error"),
    "loop": (lambda: to_gray("while True: pass"), "timeout"),
    "loop-in-c": (lambda: to_gray("return sum(range(10**15))"), "timeout"),
    "loop-in-helper": (lambda: needing("while True:\n    WEIGHTS = 1"), "timeout"),
    "sleep": (lambda: to_gray("import time", "time.sleep(1000)"), "timeout"),
    "flood": (lambda: to_gray("while True: print('x' * 10**5)"), "timeout"),
    "raw-flood": (lambda: to_gray("import os", "while True: os.write(1, b'x' * 9999)"), "timeout"),
    "hog": (
        lambda: to_gray("import time", "hog = np.ones(5 * 10**7)", "time.sleep(1000)"),
        "memory",
    ),
    "input": (lambda: to_gray("input('Which weights? ')", RIGHT), "asks_for_input"),
    "exit": (lambda: to_gray("exit()"), "exits"),
    "crash": (lambda: to_gray("import os", "os.abort()"), "crashed"),
    "interrupt": (lambda: to_gray("raise KeyboardInterrupt"), "crashed"),
}


@pytest.fixture(scope="module")
def accidents(tmp_path_factory):
    by_student = {name: make() for name, (make, _) in ACCIDENTS.items()}
    return grade_class(tmp_path_factory.mktemp("accidents"), by_student, *LIMITS, "--jobs", 3)


@pytest.mark.parametrize("accident", ACCIDENTS)
def test_an_accident_costs_one_exercise(accidents, accident):
    assert accidents.statuses(accident) == {**ALL_PASSED, "to_gray": "failed"}
    assert accidents.scores(accident)["to_gray"]["mistake"] in ACCIDENTS[accident][1].split()


def test_the_student_is_shown_the_broken_line(accidents):
    assert "WEIGHTS = [0.299, 0.587 0.114" in accidents.page("feedback/broken-helper")


def test_a_stop_at_a_limit_is_reported_to_the_person_grading(accidents):
    notes = {row["student"]: row["note"] for row in accidents.rows("files")}
    assert "to_gray: The code used more memory" in notes["hog"]


def test_a_flood_does_not_reach_the_results(accidents):
    assert len(accidents.page("feedback/flood")) < 50_000
    assert "xxx" not in accidents.printed


def test_memory_that_one_answer_keeps_is_not_charged_to_the_next(tmp_path):
    notebook = to_gray("if not hasattr(np, 'kept'): np.kept = np.ones(2 * 10**7)", RIGHT)
    notebook = with_cells(
        notebook,
        "import time\nTABLE = np.ones(2 * 10**7), time.sleep(0.5)",
        "plain = brighten\ndef brighten(*given):\n    return TABLE and plain(*given)",
        before="check_brighten",
    )
    assert grade_class(tmp_path, {"a": notebook}, "--memory", 300).statuses("a") == ALL_PASSED


def test_a_limit_too_small_for_python_itself_is_not_held_against_the_students(tmp_path):
    with pytest.raises(AssertionError, match="raise --memory"):
        grade_class(tmp_path, {"a": solved()}, "--memory", 1)


@pytest.mark.parametrize("isolated", [True, False])
def test_nothing_is_left_running(tmp_path, monkeypatch, isolated):
    if not isolated:
        monkeypatch.setattr(shutil, "which", lambda _: None)
    mark = secrets.token_hex(8)
    # The sleeper's parent ends at once, as a daemon's does.
    sleeper = [sys.executable, "-c", "import time; time.sleep(60)", mark]
    starter = (
        "import subprocess, sys; "
        f"subprocess.Popen([sys.executable, *{sleeper[1:]}], start_new_session=True)"
    )
    notebook = needing(
        "import subprocess, sys\n"
        f"WEIGHTS = subprocess.check_call([sys.executable, '-c', {starter!r}])"
        " or [0.299, 0.587, 0.114]"
    )
    assert grade_class(tmp_path, {"a": notebook}).statuses("a") == ALL_PASSED

    def survivors():
        return [p for p in psutil.process_iter(["cmdline"]) if mark in (p.info["cmdline"] or ())]

    deadline = time.monotonic() + 10
    while survivors() and time.monotonic() < deadline:
        time.sleep(0.1)
    assert not survivors()


@pytest.mark.skipif(sys.platform == "win32", reason="needs fork")
def test_too_many_processes_are_stopped(tmp_path):
    notebook = to_gray(
        "import os, time",
        "for _ in range(40):",
        "    if os.fork() == 0: time.sleep(30), os.abort()",
        "time.sleep(30)",
    )
    run = grade_class(tmp_path, {"a": notebook}, "--memory", 4000)
    assert run.statuses("a") == {**ALL_PASSED, "to_gray": "failed"}
    assert run.scores("a")["to_gray"]["mistake"] == "processes"
