import pytest

from dip_teach.cli import main
from dip_teach.course import refreshing
from dip_teach.reading import read_notebook
from tests.teach.building import code, save

PICTURES = """
import ipywidgets, numpy as np, PIL.Image
print("before", flush=True); print("still before")
for side in (40, 300):
    display(PIL.Image.fromarray(np.random.default_rng(0).integers(0, 256, (side, side), "uint8")))
print("after")
ipywidgets.IntSlider()
"""
PNG_ONLY = "get_ipython().display_formatter.formatters['image/jpeg'].enabled = False"


def test_outputs_are_stored_small_in_order_and_the_same_every_time(tmp_path, monkeypatch):
    monkeypatch.setattr(refreshing, "_MAX_BYTES", 100_000)
    path = save(tmp_path / "lab.ipynb", code(PNG_ONLY), code(PICTURES))
    assert main(["refresh", str(path)]) == 0
    first = path.read_bytes()
    assert main(["refresh", str(path)]) == 0
    assert path.read_bytes() == first
    assert len(first) <= 100_000
    assert b"vnd.jupyter.widget" not in first
    before, small, large, after, _ = read_notebook(path).cells[1].outputs
    assert (before.text, after.text) == ("before\nstill before\n", "after\n")
    assert "image/png" in small.data
    assert sorted(large.data) == ["image/jpeg", "text/plain"]


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("1 / 0", "ZeroDivisionError"),
        ("import warnings; warnings.warn('careful')", "wrote to stderr"),
        ("import sys; print(sys.prefix)", "cell 1 (import sys; print(sys.prefix)) printed"),
    ],
)
def test_a_lab_with_a_fault_is_left_as_it_was(tmp_path, capsys, source, message):
    path = save(tmp_path / "lab.ipynb", code(source))
    before = path.read_bytes()
    assert main(["refresh", str(path)]) == 1
    assert message in capsys.readouterr().err
    assert path.read_bytes() == before
