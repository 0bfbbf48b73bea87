"""Run a clone's first command with a given Python, and move a slider. For .ci/windows.

python -m tests.browser.first_run CLONE PYTHON...
"""

import re
import subprocess
import sys
import threading
from pathlib import Path

from dip_teach.reading import read_notebook
from tests.browser import driving
from tests.teach.watching import move_a_slider


def link_printed_by(process):
    for line in process.stdout:
        print(line, end="", flush=True)
        if link := re.search(r"http://127\.0\.0\.1:\d+\S*token=\w+", line):
            threading.Thread(
                target=sys.stdout.writelines, args=[process.stdout], daemon=True
            ).start()
            return link[0]
    sys.exit("The command ended without printing a link.")


def main(clone, *python):
    command = [*python, "run.py", "--no-browser", "--port", "0", "--expose-app-in-browser"]
    # Under Wine 8, Python does not start unless all three standard streams are pipes.
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
    process = subprocess.Popen(command, cwd=clone, **pipes, text=True, errors="replace")
    try:
        link = link_printed_by(process)
        cells = read_notebook(next(Path(clone, "my-labs").glob("03_*.ipynb"))).cells
        with driving.headless_chromium() as browser, driving.new_page(browser) as page:
            page.goto(link)
            page.get_by_role("link", name="Lab 03").click()
            driving.wait_until_idle(page)
            driving.run_all(page)
            driving.scroll_to_cell(page, ["dl.explore(" in c.source for c in cells].index(True))
            move_a_slider(page.locator(".dl-explorer").first)
            page.screenshot(path=Path(clone, "my-labs", "slider.png"))
            where = driving.in_kernel(page, "[__import__('sys').platform, dl.__file__]")
            driving.run_command(page, "docmanager:save")
            print(f"The picture followed the slider, in {where}.")
    finally:
        driving.stop_with_children(process)


if __name__ == "__main__":
    main(*sys.argv[1:])
