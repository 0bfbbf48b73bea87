"""Drive a lab's explorers, in its kernel. Their errors show in place, where nbval misses them."""

import gc

import ipywidgets
import numpy as np

from dip_lab.display.explorer._explorer import Explorer


def open_explorers():
    found = [item for item in gc.get_objects() if type(item) is Explorer]
    explorers = [explorer for explorer in found if repr(explorer) != "Explorer: closed"]
    assert len(explorers) >= 3, explorers
    return explorers


def drive_all():
    """Move every control to both its ends, after the whole lab has run."""
    for explorer in open_explorers():
        drive(explorer)


def assert_all_work():
    assert not [explorer for explorer in open_explorers() if explorer.error is not None]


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
