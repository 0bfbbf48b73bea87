import os
import subprocess
import time
from pathlib import Path

import pytest

from dip_lab.display._report_button import ReportButton


@pytest.fixture
def button(monkeypatch, tmp_path):
    """A button in the folder `root/labs`, whose command makes a page named as its notebook."""

    def command(words, **_):
        Path(words[-1]).mkdir(exist_ok=True)
        Path(words[-1], f"{Path(words[-3]).stem}.html").touch()
        return subprocess.CompletedProcess(words, 0, "A caption is missing.")

    (tmp_path / "labs").mkdir()
    monkeypatch.chdir(tmp_path / "labs")
    monkeypatch.setenv("JPY_SESSION_NAME", str(tmp_path / "labs" / "old name.ipynb"))
    monkeypatch.setattr(subprocess, "run", command)
    return ReportButton()


def press(button, **request):
    button._on_request(None, {"type": "report", **request}, None)
    return button.outcome


def test_a_renamed_notebook_is_told_from_its_copy(button):
    for name in ("old name", "实验 1"):
        Path(f"{name}.ipynb").write_text(button.anchor)
    outcome = press(button, saved="labs/实验 1.ipynb")
    assert outcome["page"] == "reports/实验 1.html" and "missing" in outcome["printed"]


def test_another_notebook_of_the_same_name_is_not_reported(button):
    Path("lab.ipynb").write_text("{}")
    assert "not found" in press(button, saved="elsewhere/lab.ipynb")["message"]
    assert "not found" in press(button, saved="labs/lab.ipynb")["message"]


def test_an_editor_that_the_page_cannot_save_in_is_asked_to_save(button):
    notebook = Path("lab.ipynb")
    notebook.write_text(button.anchor)
    os.utime(notebook, (0, time.time() - 60))
    assert "Save the notebook now" in press(button)["message"]
    assert "not saved yet" in press(button)["message"]
    os.utime(notebook, (0, time.time() + 1))
    assert press(button)["page"] == "reports/lab.html"
