"""What a student does stays in the notebook, in a real JupyterLab."""

import base64
import io
import json

import nbclient
import nbformat
import numpy as np
import PIL.Image
import pytest

from dip_lab.display.work import Cover, read_work
from tests.browser import driving

PREDICTIONS = (
    "import dip_lab as dl",
    '# Predict\ndl.predict("What is 200 + 100 in `uint8`?", [300, 255, 44], answer=44,\n'
    '    why="It wraps round.", tempting={255: "OpenCV stops there."})',
    '# Predict\ndl.predict("What do four frames gain?", answer=6.02, tolerance=0.5, unit="dB")',
)
EXPLORER = (
    "import numpy as np, dip_lab as dl\n"
    "def level(image, n=10):\n"
    "    return np.full(image.shape, n / 255) + np.pad(np.ones((8, 8)), (0, 56))",
    "e = dl.explore(level, np.zeros((64, 64)), reference=np.ones((64, 64)), n=(10, 90, 10))",
)


def grey_of(png):
    """The commonest grey in a figure's right half, and whether its white corner is in view."""
    half = np.asarray(PIL.Image.open(io.BytesIO(png)).convert("L"))[100:500, 560:1000]
    return np.bincount(half.ravel()).argmax(), bool(half[10, 10] == 255)


def stored_view(notebook):
    data = notebook["cells"][1]["outputs"][-1]["data"]
    return grey_of(base64.b64decode(data["image/png"])), "".join(data["text/plain"])


def step(page, psnr):
    page.get_by_role("slider").press("ArrowRight")
    page.locator(".dl-explorer").get_by_text(f"PSNR {psnr} dB").wait_for()


def save(page, path):
    driving.run_command(page, "docmanager:save")
    return json.loads(path.read_text("utf-8"))


def restart_and_run_all(page):
    page.evaluate("() => { window.jupyterapp.commands.execute('notebook:restart-run-all'); }")
    page.locator(".jp-Dialog .jp-mod-accept").click()
    page.wait_for_selector(".dl-live > *", state="detached")
    page.wait_for_selector(".dl-live > *")
    driving.wait_until_idle(page)


def rename(page, path, name):
    page.evaluate("name => window.jupyterapp.shell.currentWidget.context.rename(name)", name)
    return path.with_name(name)


def test_predictions_outlive_clearing_restarting_renaming_and_reopening(
    page, lab_server, run_notebook
):
    path = run_notebook(*PREDICTIONS)
    choice, number = page.locator(".dl-ballot").nth(0), page.locator(".dl-ballot").nth(1)
    choice.get_by_text("255").click()
    assert "wraps" not in page.locator(".jp-Notebook").inner_text()
    choice.get_by_role("button", name="Commit").click()
    choice.get_by_text("OpenCV stops there.").wait_for()

    def choices():
        return [each.choice for each in read_work(save(page, path)).predictions]

    assert choices() == [1, None]
    page.reload()
    number.get_by_label("Your number").fill("6,3")
    number.get_by_label("Your number").press("Enter")
    number.get_by_text("counts as right").wait_for()
    assert "You predicted 6.3 dB" in str(save(page, path)["cells"][2]["outputs"])

    driving.run_command(page, "notebook:clear-all-cell-outputs")
    assert choices() == [1, 6.3]
    path = rename(page, path, "实验 副本.ipynb")
    driving.run_all(page)
    choice.wait_for()
    restart_and_run_all(page)
    choice.get_by_text("OpenCV stops there.").wait_for()
    assert choices() == [1, 6.3]

    driving.shut_down_kernel(page)
    driving.open_notebook(page, lab_server, path.name)
    page.locator(".dl-prediction").get_by_text("OpenCV stops there.").wait_for()


def test_the_report_button_saves_and_finds_its_renamed_notebook(page, run_notebook):
    path = run_notebook(
        "import dip_lab as dl, pathlib, subprocess\n"
        "def command(words, **_):\n"
        "    pathlib.Path(words[-1]).mkdir(exist_ok=True)\n"
        "    pathlib.Path(words[-1], '报告 #1.html').write_text('<h1>Made</h1>')\n"
        "    return subprocess.CompletedProcess(words, 0, f'<b>{words[-3]}')\n"
        "subprocess.run = command",
        "dl.report_button()",
    )
    page.get_by_label("Name", exact=True).fill("student-01")
    path = rename(page, path, "改名.ipynb")
    page.get_by_label("Class", exact=True).fill("2 班")
    page.get_by_role("button", name="Save and make my report").click()
    with page.expect_popup() as popup:
        page.get_by_role("link", name="Open the report").click()
    assert popup.value.locator("h1").text_content() == "Made"
    assert page.locator(".dl-report pre").text_content() == f"<b>{path}"
    assert read_work(json.loads(path.read_text("utf-8"))).cover == Cover("student-01", "2 班")
    restart_and_run_all(page)
    assert page.get_by_label("Class", exact=True).input_value() == "2 班"


def test_the_view_and_kept_figures_outlive_reloading_restarting_and_a_batch_run(
    page, lab_server, run_notebook
):
    path = run_notebook(*EXPLORER)
    page.locator(".dl-score").first.wait_for()
    step(page, 0.78)
    assert stored_view(save(page, path))[0] == (20, True)
    page.get_by_role("button", name="Keep").click()
    page.keyboard.type("Darker, a b d d 灰")
    page.keyboard.press("Enter")
    save(page, path)

    page.reload()
    page.locator(".dl-score").first.wait_for()
    step(page, 1.15)
    page.locator('canvas[aria-label="Result"]').click()
    page.get_by_role("button", name="Clear pixel").wait_for()
    page.get_by_label("Zoom in").click()
    driving.wait_until_idle(page)
    page.get_by_role("button", name="Keep").click()
    picture, text = stored_view(save(page, path))
    assert picture == (30, False) and "n = 30" in text and "pixel at row" in text

    restart_and_run_all(page)
    page.locator(".dl-explorer").get_by_text("PSNR 1.15 dB").wait_for()
    assert driving.in_kernel(page, "e.values") == {"n": 30}
    saved = save(page, path)
    assert stored_view(saved) == (picture, text)

    first, second = read_work(saved).figures
    assert (first.caption, first.parameters) == ("Darker, a b d d 灰", (("n", "20"),))
    assert first.scores[-1].psnr == pytest.approx(0.78, abs=0.005)
    assert (grey_of(first.png), grey_of(second.png)) == ((20, True), (30, False))

    driving.shut_down_kernel(page)
    batch = nbclient.execute(nbformat.read(path, 4))
    assert "n = 10" in batch.cells[1].outputs[-1].data["text/plain"]
    nbformat.write(batch, path := path.with_name("an untrusted copy.ipynb"))
    driving.open_notebook(page, lab_server, path.name)
    driving.run_all(page)
    assert driving.in_kernel(page, "e.values") == {"n": 30}
    assert read_work(save(page, path)).figures == (first, second)

    driving.scroll_to_cell(page, 1)
    page.get_by_role("button", name="Reset").click()
    page.locator(".dl-explorer").get_by_text("PSNR 0.42 dB").wait_for()
    assert stored_view(save(page, path))[0] == (10, True)


def test_another_editor_keeps_what_it_can_in_the_outputs_and_says_so(page, run_notebook):
    elsewhere = "dl.display._live._is_from_jupyterlab = lambda _: False"
    path = run_notebook(
        f"{EXPLORER[0]}\ndl.explore\n{elsewhere}", EXPLORER[1], PREDICTIONS[1], "dl.report_button()"
    )
    driving.scroll_to_cell(page, 1)
    page.locator(".dl-score").first.wait_for()
    step(page, 0.78)
    page.get_by_role("button", name="Keep").click()
    page.get_by_text("This editor cannot keep figures").wait_for()
    page.keyboard.type("Darker")
    page.keyboard.press("Enter")
    page.locator(".dl-ballot").get_by_text("44").click()
    page.get_by_role("button", name="Commit").click()
    page.get_by_text("This editor forgets your choice").wait_for()
    page.get_by_label("Name", exact=True).fill("student-01")
    page.get_by_role("button", name="Make my report").click()
    page.get_by_text("Save the notebook now").wait_for()
    work = read_work(save(page, path))
    assert [(figure.caption, grey_of(figure.png)[0]) for figure in work.figures] == [("Darker", 20)]
    assert work.predictions[0].is_right and work.cover.name == "student-01"


def test_a_figure_goes_to_its_own_notebook_when_a_copy_is_open_too(page, lab_server, run_notebook):
    path = run_notebook(*EXPLORER)
    page.locator(".dl-score").first.wait_for()
    step(page, 0.78)
    copy = path.with_name("copy.ipynb")
    copy.write_text(json.dumps(save(page, path)), "utf-8")
    driving.run_command(page, "docmanager:open", path=copy.name)
    page.wait_for_function("jupyterapp.shell.currentWidget.context.path === 'copy.ipynb'")
    driving.wait_until_idle(page)
    driving.run_all(page)
    explorer = page.locator(".dl-explorer:visible")
    explorer.get_by_text("PSNR 0.78 dB").wait_for()
    explorer.get_by_role("slider").press("ArrowRight")
    explorer.get_by_text("PSNR 1.15 dB").wait_for()
    explorer.get_by_role("button", name="Keep").click()
    assert [figure.parameters for figure in read_work(save(page, copy)).figures] == [(("n", "30"),)]

    driving.shut_down_kernel(page)
    driving.run_command(page, "docmanager:open", path=path.name)
    page.wait_for_function("jupyterapp.shell.currentWidget.context.path !== 'copy.ipynb'")
    original = save(page, path)
    assert not read_work(original).figures and stored_view(original)[0] == (20, True)
