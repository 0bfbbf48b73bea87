"""The explorer in a real JupyterLab."""

import json
import time

import pytest

from tests.browser import driving
from tests.teach.watching import move_a_slider, requests_elsewhere

SETUP = """
import time
import numpy as np
import dip_lab as dl
clean = dl.sample("camera")[:256, 100:356]
noisy = dl.noise.gaussian(clean, 0.1, rng=0)
"""
BILATERAL = """
e = dl.explore(
    dl.filters.bilateral, noisy, reference=clean, sigma_range=(0.05, 0.5, 0.05), sigma_space=2
)"""
CENTRE = """canvas => canvas.getContext("2d").getImageData(
    canvas.width / 2, canvas.height / 2, 1, 1).data[0]"""


@pytest.fixture
def explore(page, run_notebook):
    """Run the cells, and return the first explorer once it has been painted."""

    def run(*cells):
        run.path = run_notebook(SETUP, *cells)
        explorer = page.locator(".dl-explorer").first
        explorer.locator(".dl-cell canvas").first.wait_for()
        explorer.scroll_into_view_if_needed()
        return explorer

    return run


def canvas(explorer, title):
    return explorer.locator(f'canvas[aria-label^="{title}"]')


def pixels(explorer, title):
    return canvas(explorer, title).evaluate("canvas => canvas.toDataURL()")


def wait_for_grey(explorer, level):
    picture = canvas(explorer, "Result").element_handle()
    explorer.page.wait_for_function(f"canvas => ({CENTRE})(canvas) === {level}", arg=picture)


def test_sliders_zoom_values_and_weights(page, lab_server, explore):
    elsewhere = requests_elsewhere(page, lab_server.url)
    explorer = explore(BILATERAL)
    height, whole = explorer.bounding_box()["height"], pixels(explorer, "Input")
    assert height < driving.LAPTOP["height"] - 150
    move_a_slider(explorer)
    assert explorer.get_by_role("slider").get_attribute("aria-label") == "sigma_range"
    psnr = driving.in_kernel(page, "dl.metrics.psnr(clean, e.result)")
    explorer.get_by_text(f"PSNR {psnr:.2f} dB").wait_for()

    level = explorer.locator(".dl-level")
    before = level.text_content()
    canvas(explorer, "Result").hover(position={"x": 100, "y": 100})
    page.keyboard.down("Control")
    page.mouse.wheel(0, -120)
    page.keyboard.up("Control")
    level.filter(has_not_text=before).wait_for()
    zoomed = pixels(explorer, "Input")
    assert zoomed != whole
    move_a_slider(explorer)
    assert pixels(explorer, "Input") == zoomed
    assert explorer.bounding_box()["height"] == height

    canvas(explorer, "Result").hover(position={"x": 150, "y": 120})
    readings = explorer.locator(".dl-readout b")
    readings.last.filter(has_text="0.").wait_for()
    row, col, *values = map(float, readings.all_text_contents())
    at = f"{row:.0f}, {col:.0f}"
    exact = driving.in_kernel(page, f"[float(noisy[{at}]), float(e.result[{at}])]")
    assert values == pytest.approx(exact, abs=1e-3)

    width = canvas(explorer, "Result").bounding_box()["width"]
    canvas(explorer, "Result").click(position={"x": 150, "y": 120})
    canvas(explorer, "Weights").wait_for()
    assert canvas(explorer, "Result").bounding_box()["width"] == width
    for view in ("Removed", "Spectrum", "Histogram", "Profile"):
        explorer.get_by_role("button", name=view).click()
        canvas(explorer, view).wait_for()
    assert elsewhere == []


def test_the_curtain_wipes_and_a_plain_wheel_scrolls_the_page(page, explore):
    explorer = explore("dl.explore(lambda image: 0 * image, np.ones((64, 64)))", *["pass"] * 30)
    explorer.get_by_role("button", name="Curtain").click()
    for key, grey in (("End", 255), ("Home", 0)):
        explorer.get_by_label("Curtain position").press(key)
        wait_for_grey(explorer, grey)
    canvas(explorer, "Input").hover()
    top = explorer.bounding_box()["y"]
    page.mouse.wheel(0, 100)
    moved = f"box => box.getBoundingClientRect().y < {top} - 20"
    page.wait_for_function(moved, arg=explorer.element_handle())


def test_a_fast_drag_skips_stale_values_shows_work_and_ends_right(page, explore):
    explorer = explore(
        "calls = []\n"
        "def slow(image, level=0):\n"
        "    calls.append(level), time.sleep(0.5)\n"
        "    return np.full(image.shape, level / 255)\n"
        "dl.explore(slow, noisy, level=(0, 200))"
    )
    track = explorer.locator(".noUi-base").bounding_box()
    explorer.get_by_role("slider").hover()
    start = time.monotonic()
    page.mouse.down()
    page.mouse.move(track["x"] + track["width"] + 20, track["y"], steps=60)
    page.mouse.up()
    calls_during_the_drag = (time.monotonic() - start) / 0.5
    explorer.locator(".dl-working").wait_for()
    wait_for_grey(explorer, 200)
    calls = driving.in_kernel(page, "calls")
    assert calls[-1] == 200 and len(calls) < calls_during_the_drag + 5
    explorer.locator(".dl-working").wait_for(state="detached")


def test_a_setting_seen_before_is_painted_at_once_and_then_renewed(page, explore):
    explorer = explore(
        "import pathlib\nextra, gate = 0, pathlib.Path('closed')\n"
        "def gated(image, n=0):\n"
        "    while gate.exists(): time.sleep(0.02)\n"
        "    return np.full(image.shape, (n + extra) / 255)\n"
        "dl.explore(gated, noisy, n=(0, 5))"
    )
    for grey in (1, 2):
        explorer.get_by_role("slider").press("ArrowRight")
        wait_for_grey(explorer, grey)
    driving.in_kernel(page, "globals().update(extra=100) or gate.touch()")
    explorer.get_by_role("slider").press("ArrowLeft")
    wait_for_grey(explorer, 1)
    explore.path.with_name("closed").unlink()
    wait_for_grey(explorer, 101)


def test_prints_and_figures_follow_the_slider(page, explore):
    explorer = explore(
        "import matplotlib.pyplot as plt\n"
        "def chatty(image, n=0):\n"
        "    print(f'<b>n is {n}'), plt.plot([0, n]), plt.show(), plt.plot([n, 0])\n"
        "    return image\n"
        "dl.explore(chatty, noisy, n=(0, 5))"
    )
    before = pixels(explorer, "Figure 2")
    explorer.get_by_role("slider").press("ArrowRight")
    explorer.get_by_text("<b>n is 1").wait_for()
    assert pixels(explorer, "Figure 2") != before and pixels(explorer, "Figure 1")
    assert page.locator(".jp-OutputArea-child:visible").count() == 1


def test_arrow_keys_move_a_slider_in_notebook_7(page, tmp_path):
    pytest.importorskip("notebook")
    driving.write_notebook(
        tmp_path / "a.ipynb", SETUP, "dl.explore(lambda g, n=0: 0 * g + n / 255, noisy, n=(0, 5))"
    )
    with driving.jupyter_lab(tmp_path, "--JupyterNotebookApp.expose_app_in_browser=True") as server:
        page.goto(f"{server.url}/notebooks/a.ipynb?token={server.token}")
        driving.wait_until_idle(page)
        driving.run_all(page)
        explorer = page.locator(".dl-explorer")
        explorer.get_by_role("slider").click()
        for key, grey in (("ArrowRight", 1), ("ArrowUp", 2), ("ArrowLeft", 1)):
            page.keyboard.press(key)
            wait_for_grey(explorer, grey)
        explorer.get_by_role("button", name="Keep").click()
        page.locator(".jp-MarkdownCell img").wait_for()


def test_an_error_shows_as_text_and_the_next_move_recovers(explore):
    explorer = explore(
        "def fragile(image, n=0):\n"
        "    if n == 1: raise ValueError('<b>not one</b>')\n"
        "    return np.full(image.shape, n / 255)\n"
        "dl.explore(fragile, noisy, n=(0, 5))"
    )
    height = explorer.bounding_box()["height"]
    explorer.get_by_role("slider").press("ArrowRight")
    assert "ValueError: <b>not one</b>" in explorer.get_by_role("alert").text_content()
    assert explorer.bounding_box()["height"] == height
    explorer.get_by_role("slider").press("ArrowRight")
    wait_for_grey(explorer, 2)
    assert explorer.get_by_role("alert").is_hidden()


def test_a_menu_follows_the_arrow_keys(explore):
    explorer = explore(
        "words = ['a very long first choice', 'and an even longer second choice']\n"
        "dl.explore(lambda g, word: 0 * g + len(word) / 255, noisy, word=words)"
    )
    explorer.get_by_role("combobox").press("ArrowDown")
    wait_for_grey(explorer, 32)


def test_the_region_of_a_12_megapixel_photo_is_moved_on_its_thumbnail(explore):
    explorer = explore(
        "photo = np.zeros((3000, 4000, 3), np.uint8)\nphoto[:600, :600] = 77\n"
        "dl.explore(dl.filters.mean, photo, size=[3, 5])"
    )
    canvas(explorer, "Whole photo").click(position={"x": 3, "y": 3})
    wait_for_grey(explorer, 77)


def test_a_reopened_notebook_shows_the_stored_picture(page, lab_server, explore):
    explore(BILATERAL)
    assert page.locator(".jp-RenderedImage img").is_hidden()
    driving.run_command(page, "docmanager:save")
    text = explore.path.read_text("utf-8")
    assert "dip_lab" not in json.loads(text)["cells"][1]["metadata"]
    assert "widgets" not in json.loads(text)["metadata"] and "widget-view" not in text
    driving.shut_down_kernel(page)
    driving.open_notebook(page, lab_server, explore.path.name)
    page.locator(".jp-RenderedImage img").wait_for()
    assert page.locator(".dl-explorer").count() == 0
