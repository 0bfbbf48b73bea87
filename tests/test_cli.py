import os
import subprocess
import sys

import pytest

from dip_teach import server
from dip_teach.cli import main


@pytest.fixture
def served(tmp_path, monkeypatch):
    """What JupyterLab would have been started with."""
    calls = []
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(server, "serve", lambda page, options: calls.append((page, options)))
    return calls


@pytest.mark.parametrize(
    ("words", "page", "options"),
    [
        ("start", "my-labs/Contents.md", []),
        ("start --solutions", "my-labs-solutions/Contents-solved.md", []),
        ("start --port 8890 --no-browser", "my-labs/Contents.md", ["--port=8890", "--no-browser"]),
        ("start --no-browser term", "term/Contents.md", ["--no-browser"]),
        ("start --ServerApp.port 1 term", "term/Contents.md", ["--ServerApp.port=1"]),
    ],
)
def test_start_tells_its_folder_from_jupyterlabs_options(served, tmp_path, words, page, options):
    assert main(words.split()) == 0
    assert served == [(tmp_path.resolve() / page, options)]


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("start --ip 0.0.0.0", "this computer only"),
        ("start --IdentityProvider.token=", "keeps its token"),
        ("present 42", "neither a notebook file nor a lab"),
        ("copy file", "is a file"),
        ("export 0 --out file", "is a file"),
    ],
)
def test_a_mistake_gets_a_message_and_changes_nothing(served, tmp_path, capsys, words, message):
    (tmp_path / "file").touch()
    assert main(words.split()) == 1
    assert message in capsys.readouterr().err
    assert not served
    assert [path.name for path in tmp_path.iterdir()] == ["file"]


@pytest.mark.parametrize("words", ["copy a --port 1", "start a b", "export", "teach"])
def test_wrong_usage_exits_with_2(served, words):
    with pytest.raises(SystemExit, match="2"):
        main(words.split())


def test_a_chinese_folder_works_under_a_western_code_page(tmp_path):
    command = [sys.executable, "-m", "dip_lab", "copy", tmp_path / "实验"]
    environment = os.environ | {"PYTHONIOENCODING": "cp1252"}
    assert b"11 added" in subprocess.check_output(command, env=environment)
