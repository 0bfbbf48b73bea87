"""From a slider's move to the painted picture, in JupyterLab in headless Chromium.

    python benchmarks/explorer.py [interact] [labs]

Needs the `benchmark` extra and Chromium. The clock starts at the key press or click, and stops
when the browser has finished the frame that shows the new picture.
"""

import shutil
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from statistics import median
from typing import Any

from timing import machine, print_table

sys.path.insert(0, str(Path(__file__).parents[1]))
from dip_teach.reading import read_notebook
from tests.browser import driving
from tests.shipped import LAB_PATHS

MOST_MILLISECONDS = 150
SETUP = """
import ipywidgets, matplotlib.pyplot as plt, dip_lab as dl
from scipy import ndimage
clean = dl.sample("camera")
noisy = dl.noise.gaussian(clean, 0.1, rng=0)
"""
CONTESTANTS = {
    "interact, three matplotlib panels": """
@ipywidgets.interact(sigma=(0.5, 3.5, 0.1))
def panels(sigma):
    result = ndimage.gaussian_filter(noisy, sigma)
    figure, axes = plt.subplots(1, 3, figsize=(12, 4))
    for ax, image in zip(axes, (clean, noisy, result)):
        ax.imshow(image, cmap="gray", vmin=0, vmax=1)
        ax.set_title(f"PSNR {dl.metrics.psnr(clean, image):.1f} dB")
        ax.set_axis_off()
    plt.show()
""",
    "dl.explore, three panels with PSNR and SSIM": """
def panels(image, sigma):
    return {"Clean": clean, "Noisy": image, "Result": dl.filters.gaussian(image, sigma)}
dl.explore(panels, noisy, reference=clean, sigma=(0.5, 3.5, 0.1))
""",
}
STOPWATCH = """box => {
    window.stopwatch = new Promise((resolve, reject) => {
        setTimeout(() => reject("Nothing was painted."), 20000);
        let start;
        for (const type of ["keydown", "click"]) {
            addEventListener(type, (e) => (start ??= e.timeStamp), {capture: true, once: true});
        }
        const afterThisFrame = () => setTimeout(() => resolve(performance.now() - start));
        const old = box.querySelector("img")?.src;
        box.addEventListener("load", (event) => {
            if (event.target.src !== old) requestAnimationFrame(afterThisFrame);
        }, {capture: true, once: true});
        // The explorer draws inside a frame, and starts by clearing its canvases.
        const context = CanvasRenderingContext2D.prototype, clear = context.clearRect;
        context.clearRect = function (...area) {
            if (start && box.contains(this.canvas)) {
                context.clearRect = clear;
                afterThisFrame();
            }
            clear.apply(this, area);
        };
    });
}"""
PICTURES = """box => [...box.querySelectorAll("canvas, .jp-RenderedImage img")]
    .map((node) => node.src ?? node.toDataURL()).join()"""


def timed(box: Any, target: Any, key: str) -> float:
    """Press a key on a control, and return the milliseconds until the picture was new."""
    page, before = box.page, box.evaluate(PICTURES)
    target.focus()
    page.wait_for_timeout(120)
    box.evaluate(STOPWATCH)
    page.keyboard.press(key)
    milliseconds: float = page.evaluate("window.stopwatch")
    driving.wait_until_idle(page)
    if box.evaluate(PICTURES) == before:
        raise SystemExit("The picture did not change, so the time means nothing.")
    return milliseconds


def away_and_back(box: Any, rounds: int) -> list[float]:
    """Time the first control's return to its default, after a step away from it."""
    control = box.locator(".widget-slider, .widget-toggle-buttons, .widget-dropdown").first
    kind = control.get_attribute("class")
    if "toggle" in kind:
        buttons = control.locator("button").all()
        home = next(b for b in buttons if "mod-active" in b.get_attribute("class"))
        moves = [(next(b for b in buttons if b is not home), "Enter"), (home, "Enter")]
    else:
        target = control.locator("select, [role=slider]")
        keys = ("ArrowDown", "ArrowUp") if "dropdown" in kind else ("ArrowRight", "ArrowLeft")
        moves = [(target, key) for key in keys]
    return [[timed(box, *move) for move in moves][1] for _ in range(rounds + 1)][1:]


def opened(browser: Any, server: Any, name: str) -> Iterator[Any]:
    with driving.new_page(browser) as page:
        driving.open_notebook(page, server, name)
        driving.run_all(page)
        yield page
        driving.shut_down_kernel(page)


def race(browser: Any, server: Any) -> Iterator[list[str]]:
    medians = []
    for index, (name, source) in enumerate(CONTESTANTS.items()):
        driving.write_notebook(server.root / f"{index}.ipynb", SETUP, source)
        for page in opened(browser, server, f"{index}.ipynb"):
            box = page.locator(".widget-interact, .dl-explorer")
            box.scroll_into_view_if_needed()
            times = sorted(away_and_back(box, 30))
        medians.append(median(times))
        yield [name, f"{medians[-1]:.0f}", f"{times[26]:.0f}", f"{medians[0] / medians[-1]:.1f}"]


def labs(browser: Any, server: Any) -> Iterator[list[str]]:
    for path in LAB_PATHS:
        shutil.copy(path, server.root)
        cells, times = read_notebook(path).cells, []
        for page in opened(browser, server, path.name):
            for index in (at for at, cell in enumerate(cells) if "dl.explore(" in cell.source):
                driving.scroll_to_cell(page, index)
                box = page.locator(f'.jp-Cell[data-windowed-list-index="{index}"] .dl-explorer')
                box.locator(".dl-cell canvas").first.scroll_into_view_if_needed()
                times.append(median(away_and_back(box, 5)))
        verdict = "met" if max(times) <= MOST_MILLISECONDS else "**missed**"
        yield [path.name[:2], ", ".join(f"{each:.0f}" for each in times), verdict]


def main() -> None:
    tables = sys.argv[1:] or ["interact", "labs"]
    print(machine("jupyterlab", "ipywidgets", "matplotlib"))
    with (
        tempfile.TemporaryDirectory() as folder,
        driving.headless_chromium() as browser,
        driving.jupyter_lab(folder) as server,
    ):
        if "interact" in tables:
            header = ["Gaussian filter, 512 x 512", "Median ms", "90th percentile", "Times quicker"]
            print_table(header, race(browser, server))
        if "labs" in tables:
            header = ["Lab", "Median ms of each explorer", f"At most {MOST_MILLISECONDS}"]
            print_table(header, labs(browser, server))


if __name__ == "__main__":
    main()
