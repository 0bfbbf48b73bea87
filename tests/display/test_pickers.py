"""The pickers without a browser: a real IPython shell, and the requests that the page sends."""

import shutil

import numpy as np
import pytest
import tifffile
from IPython.core.interactiveshell import InteractiveShell
from traitlets.config import Config

import dip_lab as dl
from dip_lab.display import _lifetime, pickers

SAMPLE = np.zeros((8, 12), np.float32)
PHOTO = np.random.default_rng(0).integers(0, 256, (30, 40, 3), np.uint8)


class Notebook:
    def __init__(self, shell):
        self.shell, self.shown = shell, []

    def run(self, code="dl.pick_photo(SAMPLE)", cell="one"):
        """Return the value of `code`, and keep the last picker and its stored line."""
        self.shell.run_cell(f"result = {code}", cell_id=cell).raise_error()
        self.picker, self.line = self.shown[-1]
        return self.shell.user_ns["result"]

    def ask(self, action, *buffers, **details):
        self.picker._handle_custom_msg({"id": 0, "action": action, **details}, buffers)
        return self.picker.state

    def choose(self, path):
        return self.ask("path", path=str(path))

    def upload(self, *files):
        self.ask("begin", names=[name for name, _ in files])
        for index, (_, data) in enumerate(files):
            self.ask("piece", data[:50], index=index)
            self.ask("piece", data[50:], index=index)
        return self.ask("finish")


@pytest.fixture
def notebook(tmp_path, monkeypatch):
    (tmp_path / "labs").mkdir()
    monkeypatch.chdir(tmp_path / "labs")
    shell = InteractiveShell(
        config=Config(HistoryManager={"enabled": False}),
        ipython_dir=str(tmp_path),
        user_ns={"dl": dl, "np": np, "SAMPLE": SAMPLE},
    )
    shell.restore_sys_module_state()
    result = Notebook(shell)
    monkeypatch.setattr(_lifetime, "get_ipython", lambda: shell)
    monkeypatch.setattr(pickers, "show_live", lambda *shown: result.shown.append(shown))
    _lifetime.current_run()
    return result


@pytest.fixture
def photo(tmp_path):
    dl.save(tmp_path / "夜景.png", PHOTO)
    return tmp_path / "夜景.png"


def uploads(tmp_path):
    return sorted(
        path.name for path in (tmp_path / "labs/uploads").iterdir() if path.name != ".choices"
    )


def test_outside_a_notebook_the_default_comes_back():
    frames = [SAMPLE, SAMPLE]
    assert dl.pick_photo(SAMPLE) is SAMPLE
    assert dl.pick_burst(frames) is frames


def test_an_untouched_picker_gives_the_sample_and_writes_nothing(notebook, tmp_path):
    assert notebook.run() is SAMPLE
    assert notebook.line == "Using the sample photo. Run this cell to choose your own."
    assert not list((tmp_path / "labs").iterdir())


def test_a_region_starts_in_the_middle_moves_and_stays_inside(notebook, photo):
    gray = dl.to_gray(PHOTO)
    notebook.run()
    assert notebook.choose(photo)["pending"]
    np.testing.assert_array_equal(notebook.run(), gray[11:19, 14:26])
    assert not notebook.picker.state["pending"]
    notebook.picker.corner = [2, 99]
    assert notebook.picker.state["pending"]
    np.testing.assert_array_equal(notebook.run(), gray[2:10, 28:])


def test_whole_gives_the_photo_as_loaded(notebook, photo):
    notebook.run("dl.pick_photo(SAMPLE, whole=True)")
    notebook.choose(photo)
    np.testing.assert_array_equal(notebook.run("dl.pick_photo(SAMPLE, whole=True)"), dl.load(photo))


def test_a_small_photo_is_mirrored_and_takes_the_type_of_the_default(notebook):
    dl.save("small.png", PHOTO[:4, :, 0])
    notebook.run(code := "dl.pick_photo(np.zeros((20, 40, 3)))")
    assert "mirrored" in notebook.choose("small.png")["remark"]
    result = notebook.run(code)
    assert (result.shape, result.dtype) == ((20, 40, 3), np.float64)
    np.testing.assert_allclose(result[8:12, :, 2], PHOTO[:4, :, 0] / 255, atol=1e-7)
    np.testing.assert_array_equal(result[4:8], result[11:7:-1])


@pytest.mark.filterwarnings("ignore:This file holds floating-point")
def test_a_region_of_a_float_file_is_brought_to_the_labs_scale(notebook):
    tifffile.imwrite("counts.tif", np.linspace(-5, 900, 96, dtype=np.float32).reshape(8, 12))
    notebook.run()
    assert "rescaled" in notebook.choose("counts.tif")["remark"]
    np.testing.assert_allclose(notebook.run().ravel(), np.linspace(0, 1, 96), atol=1e-6)


def test_each_picker_has_a_choice_of_its_own(notebook, photo):
    notebook.run(both := "dl.pick_photo(SAMPLE), dl.pick_photo(SAMPLE)")
    notebook.choose(photo)
    assert [each is SAMPLE for each in notebook.run(both)] == [True, False]
    assert [each is SAMPLE for each in notebook.run(both, cell="two")] == [True, True]


def test_an_upload_survives_moving_the_folder(notebook, photo, tmp_path, monkeypatch):
    notebook.run()
    notebook.upload((photo.name, photo.read_bytes()))
    expected = notebook.run()
    monkeypatch.chdir(tmp_path)
    monkeypatch.chdir(shutil.move("labs", "moved"))
    np.testing.assert_array_equal(notebook.run(), expected)
    assert expected.any()


def test_an_upload_replaces_nothing_and_stays_in_its_folder(notebook, photo, tmp_path):
    notebook.run()
    for name, tail in (("a.png", b"1"), ("a.png", b"2"), ("../a: b?.png", b"3")):
        assert not notebook.upload((name, photo.read_bytes() + tail))["error"]
    assert uploads(tmp_path) == [".._a_ b_.png", "a (2).png", "a.png"]
    assert (tmp_path / "labs/uploads/a.png").read_bytes().endswith(b"1")


def test_a_bad_upload_is_explained_and_the_earlier_choice_stands(notebook, photo, tmp_path):
    notebook.run()
    notebook.upload(("a.png", photo.read_bytes()))
    assert "truncated" in notebook.upload(("a.png", photo.read_bytes()[:500]))["error"]
    assert uploads(tmp_path) == ["a.png"]
    assert notebook.run().any()


def test_running_the_cell_during_an_upload_leaves_no_half_file(notebook, tmp_path):
    notebook.run()
    notebook.ask("begin", names=["a.png"])
    notebook.ask("piece", b"half", index=0)
    first = notebook.picker
    assert notebook.run() is SAMPLE
    assert uploads(tmp_path) == []
    assert first.comm is None


def test_a_photo_that_has_gone_is_reported_until_the_student_goes_back(notebook, photo):
    notebook.run()
    notebook.choose(photo)
    photo.unlink()
    assert notebook.run() is SAMPLE
    assert "can no longer be used" in notebook.line
    assert notebook.picker.state["own"]
    notebook.ask("sample")
    notebook.run()
    assert not notebook.picker.state["error"]


@pytest.mark.parametrize("content", ["", "[]", '{"format": 1}', '{"format": 2, "path": "a"}'])
def test_an_unreadable_choice_counts_as_none(notebook, photo, tmp_path, content):
    notebook.run()
    notebook.choose(photo)
    next(tmp_path.rglob("*.json")).write_text(content, "utf-8")
    assert notebook.run() is SAMPLE


def test_a_burst_by_upload_and_by_pattern(notebook, photo, tmp_path):
    data = photo.read_bytes()
    notebook.run(code := "dl.pick_burst([SAMPLE])")
    assert "at least two" in notebook.upload(("1.png", data))["error"]
    for _ in range(2):
        notebook.upload(("1.png", data), ("1.png", data), ("1.AAE", b"<plist/>"))
    assert uploads(tmp_path) == ["burst", "burst (2)"]
    assert notebook.run(code).names == ("1.png", "1 (2).png")
    notebook.choose("uploads/*/1.png")
    assert len(notebook.run(code)) == 2
