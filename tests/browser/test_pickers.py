"""The pickers in real JupyterLab, as ``dip-lab start`` serves it."""

import nbformat
import numpy as np
import pytest

import dip_lab as dl
from tests.browser import driving
from tests.teach.building import serving

IMPORTS = "import numpy as np, dip_lab as dl"
PICK_PHOTO = "photo = dl.pick_photo(np.zeros((100, 150), np.float32))"


@pytest.fixture(scope="module")
def lab_server(browser, tmp_path_factory):
    root = tmp_path_factory.mktemp("labs")
    with serving("start", root, "--expose-app-in-browser") as running:
        yield driving.Server(running.origin, running.token, root)


def upload(page, *paths):
    with page.expect_file_chooser() as dialogue:
        page.click(".dl-picker .upload")
    dialogue.value.set_files(paths)


def wait_for_headline(page, text):
    page.wait_for_selector(f".dl-picker:has(.busy[hidden]) .headline:has-text({text!r})")


def test_a_25_mb_photo_is_uploaded_placed_kept_and_put_back(page, run_notebook, tmp_path):
    original = tmp_path / "夜景 1.PNG"
    dl.save(original, np.random.default_rng(0).random((2600, 3400, 3), np.float32))
    assert original.stat().st_size > 25e6
    notebook = run_notebook(IMPORTS, PICK_PHOTO, "below = photo")
    wait_for_headline(page, "Using the sample photo")

    upload(page, original)
    wait_for_headline(page, "You have chosen a region of your photo")
    assert (notebook.parent / "uploads" / original.name).read_bytes() == original.read_bytes()

    before = page.get_attribute(".dl-picker .region", "src")
    page.click(".dl-picker .map", position={"x": 1, "y": 1})
    page.wait_for_function(
        "src => document.querySelector('.dl-picker .region').src != src", arg=before
    )
    before = page.get_attribute(".dl-picker .region", "src")
    page.press(".dl-picker .box", "ArrowRight")
    page.wait_for_function(
        "src => document.querySelector('.dl-picker .region').src != src", arg=before
    )
    page.click(".dl-picker .run")
    wait_for_headline(page, "Using a region")
    expected = dl.load(original, gray=True)[:100, 16:166]
    np.testing.assert_array_equal(driving.in_kernel(page, "below.tolist()"), expected)

    driving.run_command(page, "docmanager:save")
    driving.shut_down_kernel(page)
    stored = nbformat.read(notebook, 4).cells[1].outputs[-1].data
    assert list(stored) == ["text/plain"]
    assert "from row 0 and column 16" in stored["text/plain"]

    server = driving.Server(page.url.partition("/lab")[0], "", notebook.parent)
    driving.open_notebook(page, server, notebook.name)
    assert page.locator(".dl-picker").count() == 0
    driving.run_all(page)
    np.testing.assert_array_equal(driving.in_kernel(page, "below.tolist()"), expected)

    page.click(".dl-picker .sample")
    wait_for_headline(page, "You have chosen the sample")
    driving.run_all(page)
    assert driving.in_kernel(page, "float(below.max())") == 0


def test_errors_show_in_place_and_a_pasted_path_works(page, run_notebook, tmp_path):
    dl.save(tmp_path / "night.png", np.full((20, 30, 3), 0.2))
    run_notebook(IMPORTS, "photo = dl.pick_photo(np.zeros((9, 9)), whole=True)")
    page.fill(".dl-picker .path", str(tmp_path / "<b>night.png"))
    page.press(".dl-picker .path", "Enter")
    message = page.wait_for_selector(".dl-picker .error:has-text('Did you mean')").inner_text()
    assert "<b>night.png" in message

    page.fill(".dl-picker .path", "")
    page.type(".dl-picker .path", f'"{tmp_path / "night.png"}"')
    page.click(".dl-picker .open")
    wait_for_headline(page, "30 × 20 pixels")
    assert not page.is_visible(".dl-picker .error")
    driving.run_all(page)
    assert driving.in_kernel(page, "photo.shape") == [20, 30, 3]


def test_several_photos_are_uploaded_as_a_burst(page, run_notebook, tmp_path):
    paths = [tmp_path / f"IMG_{number}.png" for number in (10, 8, 9)]
    for path in paths:
        dl.save(path, np.full((20, 30), 0.2))
    run_notebook(IMPORTS, "frames = dl.pick_burst([])")
    upload(page, *paths)
    wait_for_headline(page, "3 frames")
    driving.run_all(page)
    assert driving.in_kernel(page, "frames.names") == ["IMG_8.png", "IMG_9.png", "IMG_10.png"]
