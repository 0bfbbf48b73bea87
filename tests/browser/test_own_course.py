"""docs/instructors.md, followed to the letter: a new exercise, from declaration to grade."""

import json
import re
import subprocess
from pathlib import Path

from dip_teach.reading import read_notebook
from tests.browser import driving
from tests.teach.building import COMMAND, code, serving
from tests.teach.course.authoring import editing
from tests.teach.grading.classroom import read_csv

MANUAL = (Path(__file__).parents[2] / "docs" / "instructors.md").read_text("utf-8")


def type_into(page, index, text):
    driving.scroll_to_cell(page, index)
    page.evaluate("at => { jupyterapp.shell.currentWidget.content.activeCellIndex = at; }", index)
    page.locator(".jp-Cell.jp-mod-active .cm-content").click()
    page.keyboard.press("ControlOrMeta+A")
    page.keyboard.insert_text(text)


def test_a_new_exercise_is_handed_out_answered_in_the_browser_and_graded(page, tmp_path):
    def run(line):
        done = subprocess.run([*COMMAND, *line.split()], cwd=tmp_path, capture_output=True)
        assert done.returncode == 0, done

    section = MANUAL.partition("### Add an exercise")[2]
    declaration, *blocks = re.findall(r"(?s)```\w+\n(.*?)\n```", section)[:5]
    run("new course")
    (tmp_path / "course" / "exercises" / "mine.py").write_text(declaration, "utf-8")
    lab = next(tmp_path.glob("course/00_*.ipynb"))
    with editing(lab) as notebook:
        at = 1 + ["import dip_lab" in cell.source for cell in notebook.cells].index(True)
        notebook.cells[at:] = [code(blocks[i], **json.loads(blocks[i + 2])) for i in (0, 1)]
    run("verify 0 --course course")
    run("copy handout --course course")

    with serving("start", tmp_path / "handout", "--expose-app-in-browser") as server:
        page.goto(server.address)
        page.get_by_role("link", name="Lab 00").click()
        driving.wait_until_idle(page)
        cells = read_notebook(tmp_path / "handout" / lab.name).cells
        id_cell = [cell.cell_type for cell in cells].index("code")
        type_into(page, id_cell, 'STUDENT_ID = "student-01"')
        for white, words in ((255, "You subtract from 255"), (1, "negative: passed")):
            type_into(page, at, f"def negative(image):\n    return {white} - image")
            driving.run_all(page)
            page.locator(".jp-OutputArea").get_by_text(words).wait_for()
        driving.run_command(page, "docmanager:save")

    run(f"grade handout/{lab.name} --out marks --course course")
    (row,) = read_csv(tmp_path / "marks" / "scores.csv")
    assert list(row.values())[:6] == ["student-01", "00", "negative", "2", "2", "passed"]
