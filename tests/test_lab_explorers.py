"""Drive every explorer of every lab. Its errors show in place, where nbval misses them."""

import ipywidgets
import numpy as np
import pytest

import dip_lab as dl
from dip_teach import notebooks


def run_lab(path, monkeypatch, **replacements):
    """Run a lab in this process, without drawing, and return its explorers."""
    explorers, explore = [], dl.explore

    def collect(*arguments, **options):
        explorers.append(explore(*arguments, **options))

    monkeypatch.setattr("dip_lab.display._figures.png", lambda *_: b"")
    for name, function in {"explore": collect, **replacements}.items():
        monkeypatch.setattr(dl, name, function)
    namespace = {"__name__": "__main__"}
    for cell in notebooks.read(path).cells:
        if cell.cell_type == "code":
            exec(compile(cell.source, cell.id, "exec"), namespace)
    return explorers


def positions(control):
    """The trait to set, and both ends of a slider or every choice of anything else."""
    if isinstance(control, ipywidgets.Checkbox):
        return "value", [False, True]
    if hasattr(control, "options"):
        return "index", range(len(control.options))
    return "value", [control.min, control.max]


def state(explorer):
    result = explorer.result
    panels = result.values() if isinstance(result, dict) else [result]
    return repr(explorer), [np.array(getattr(p, "values", p)) for p in panels if is_picture(p)]


def is_picture(panel):
    return isinstance(getattr(panel, "values", panel), np.ndarray)


def drive(explorer):
    def assert_works():
        assert explorer.error is None, f"{explorer!r}"
        assert not explorer.warning, f"{explorer!r}"

    assert explorer.controls
    assert_works()
    text, pictures = state(explorer)
    moves = [(control, *positions(control)) for control in explorer.controls.values()]
    starts = [getattr(control, trait) for control, trait, _ in moves]
    for (control, trait, values), start in zip(moves, starts, strict=True):
        for value in (*values, start):
            setattr(control, trait, value)
            assert_works()
    # A later cell must not have reused a name that this explorer depends on.
    assert state(explorer)[0] == text
    for before, after in zip(pictures, state(explorer)[1], strict=True):
        np.testing.assert_allclose(after, before, atol=1e-5, err_msg=text)
    for end in (0, -1):
        for control, trait, values in moves:
            setattr(control, trait, values[end])
        assert_works()
    explorer.close()


@pytest.mark.parametrize("path", notebooks.lab_paths(), ids=lambda path: path.name[:2])
def test_every_control_works_at_both_ends_after_the_whole_lab_has_run(path, monkeypatch):
    explorers = run_lab(path, monkeypatch)
    assert len(explorers) >= 3
    for explorer in explorers:
        drive(explorer)


@pytest.mark.parametrize("path", notebooks.lab_paths(), ids=lambda path: path.name[:2])
def test_the_lab_runs_on_a_students_own_photo(path, monkeypatch):
    """A night shot: in colour, large, 8-bit, with parts that are pure black and pure white."""
    night = np.tile(dl.sample("rocket"), (2, 2, 1))[:820, :800] * 3 - 0.6
    night = dl.as_float(np.rint(dl.noise.gaussian(night, 0.02, rng=0) * 255).astype(np.uint8))

    def pick_photo(default, whole=False):
        return night if whole else dl.to_gray(night[170:426, 150:406])

    explorers = run_lab(path, monkeypatch, pick_photo=pick_photo)
    assert [explorer.error for explorer in explorers] == [None] * len(explorers)
