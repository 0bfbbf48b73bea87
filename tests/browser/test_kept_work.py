"""What a student does stays in the notebook, in a real JupyterLab."""

import json

import pytest

from dip_lab.display.work import Cover, read_work
from tests.browser import driving

pytestmark = pytest.mark.slow

PREDICTIONS = (
    "import dip_lab as dl",
    '# Predict\ndl.predict("What is 200 + 100 in `uint8`?", [300, 255, 44], answer=44,\n'
    '    why="It wraps round.", tempting={255: "OpenCV stops there."})',
    '# Predict\ndl.predict("What do four frames gain?", answer=6.02, tolerance=0.5, unit="dB")',
)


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
