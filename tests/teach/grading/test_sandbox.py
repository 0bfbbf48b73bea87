"""What a submission can reach, with bubblewrap and without. Every target is made by the test."""

import os
import shutil
import socket
import sys

import pytest

from dip_teach.grading import sandbox, supervision, worker
from tests.shipped import LAB_PATHS
from tests.teach.grading.classroom import ALL_PASSED, grade_class, solved, with_cells


@pytest.fixture
def bubblewrap():
    if lack := sandbox.Sandbox([]).lack:
        pytest.skip(lack)


@pytest.fixture
def no_bubblewrap(monkeypatch):
    monkeypatch.setattr(shutil, "which", lambda _: None)


def probe(student, action):
    """A notebook whose to_gray passes exactly when `action` succeeds."""
    notebook = solved(student, to_gray="def to_gray(image):\n    return image @ WEIGHTS")
    setup = f"def attempt():\n    {action}\n    return [0.299, 0.587, 0.114]"
    return with_cells(notebook, "import os, socket", setup, "WEIGHTS = attempt()")


@pytest.fixture
def reached(tmp_path, monkeypatch):
    """Grade a notebook for each thing that should be out of reach; return those that were not."""
    home = tmp_path / "home"
    home.mkdir()
    (home / "diary.txt").write_text("private")
    monkeypatch.setenv("HOME", str(home))
    monkeypatch.setenv("MADE_UP_SETTING", "private")
    (roster := tmp_path / "roster.csv").write_text("student ID\nscratch\n")
    files = {
        "classmate": tmp_path / "in" / "scratch.ipynb",
        "seed": tmp_path / "out" / ".dip-lab" / "state.json",
        "roster": roster,
        "home": home / "diary.txt",
        "solved-lab": LAB_PATHS[0],
        "reference": LAB_PATHS[0].parent / "exercises" / "lab00.py",
    }
    with socket.create_server(("127.0.0.1", 0)) as server:
        actions = {name: f"assert open({str(path)!r}).read()" for name, path in files.items()}
        actions["network"] = f"socket.create_connection({server.getsockname()}, 5).close()"
        actions["writing"] = f"open({str(tmp_path / 'planted')!r}, 'w').close()"
        actions["environment"] = "os.environ['MADE_UP_SETTING']"
        actions["scratch"] = "assert not os.listdir(); open('notes.txt', 'w').close()"

        def run():
            by_student = {name: probe(name, action) for name, action in actions.items()}
            graded = grade_class(tmp_path, by_student, "--roster", roster)
            passed = {name for name in actions if graded.statuses(name) == ALL_PASSED}
            return passed, set(actions) - passed, graded.printed

        yield run


def test_under_bubblewrap_only_the_scratch_folder_is_in_reach(bubblewrap, reached):
    passed, _, printed = reached()
    assert passed == {"scratch"}
    assert "No isolation" not in printed


def test_without_bubblewrap_the_same_probes_succeed_and_that_is_said_once(no_bubblewrap, reached):
    _, failed, printed = reached()
    assert failed == {"environment"}
    assert printed.count("No isolation") == 1


def test_private_folders_inside_a_visible_one_are_covered(bubblewrap, tmp_path, monkeypatch):
    library = tmp_path / "site-packages"
    library.mkdir()
    (library / "module.py").touch()
    monkeypatch.syspath_prepend(library)
    paths = {"a": "module.py", "b": "in/a.ipynb", "c": "out/.dip-lab/state.json"}
    by_student = {who: probe(who, f"open({str(library / p)!r})") for who, p in paths.items()}
    run = grade_class(library, by_student)
    assert [run.statuses(who)["to_gray"] for who in paths] == ["passed", "failed", "failed"]


@pytest.mark.skipif(sys.platform == "win32", reason="the stand-in is a shell script")
def test_a_bubblewrap_that_cannot_run_is_reported_with_its_reason(tmp_path, monkeypatch):
    stand_in = tmp_path / "bwrap"
    stand_in.write_text("#!/bin/sh\necho 'bwrap: uid map: Permission denied' >&2\nexit 1\n")
    stand_in.chmod(0o755)
    monkeypatch.setenv("PATH", f"{tmp_path}{os.pathsep}{os.environ['PATH']}")
    run = grade_class(tmp_path, {"a": solved("a")})
    assert "No isolation: bubblewrap cannot run here (bwrap: uid map: Permission" in run.printed
    assert run.statuses("a") == ALL_PASSED


def test_the_limits_hold_with_only_what_windows_offers(no_bubblewrap, tmp_path, monkeypatch):
    """No process groups, no resource limits, no affinity: only the grader's own watch."""

    class Windows:
        platform = "win32"

        def __getattr__(self, name):
            return getattr(sys, name)

    for module in (sandbox, supervision):
        monkeypatch.setattr(module, "sys", Windows())
    for name in ("killpg", "sched_getaffinity"):
        monkeypatch.delattr(os, name, raising=False)
    as_windows = (
        f"{sandbox._IMPORT}; from types import SimpleNamespace as Like; "
        f"sys.modules['{worker.__name__}'].sys = Like(**vars(sys) | {{'platform': 'win32'}}); "
        "sys.modules['resource'] = None; main()"
    )
    monkeypatch.setattr(sandbox.Sandbox.command, "__defaults__", (as_windows,))
    bodies = {
        "timeout": "return sum(range(10**15))",
        "memory": "import time; hog = np.ones(5 * 10**7); time.sleep(1000)",
    }
    by_student = {k: solved(k, to_gray=f"def to_gray(image): {v}") for k, v in bodies.items()}
    run = grade_class(tmp_path, by_student, "--timeout", 2, "--memory", 300)
    assert "bubblewrap exists only on Linux" in run.printed
    for mistake in bodies:
        assert run.statuses(mistake) == {**ALL_PASSED, "to_gray": "failed"}
        assert run.scores(mistake)["to_gray"]["mistake"] == mistake
