"""From a key press to changed pixels, in JupyterLab in headless Chromium.

    python benchmarks/explorer.py [peers] [labs]

Needs the `benchmark` extra and Chromium. The pictures are read back in every frame, and the clock
stops at the first frame in which they differ. The contestants take turns, in one page.
"""

import shutil
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from statistics import median, quantiles
from typing import Any

from timing import machine, print_table

sys.path.insert(0, str(Path(__file__).parents[1]))
from dip_teach.reading import read_notebook
from tests.browser import driving
from tests.shipped import LAB_PATHS

FLOOR, INTERACT, OURS = "bare slider and an 8 x 8 image", "interact, three panels", "dl.explore"
STEPS, ROUNDS = 8, 4
SETUP = """
import io, ipywidgets, matplotlib.pyplot as plt, PIL.Image, dip_lab as dl
from scipy import ndimage
clean = dl.sample("camera")
noisy = dl.noise.gaussian(clean, 0.1, rng=0)
"""
CONTESTANTS = {
    FLOOR: """
slider, picture = ipywidgets.IntSlider(), ipywidgets.Image(width=64)
def paint(_):
    file = io.BytesIO()
    PIL.Image.new("L", (8, 8), 5 * slider.value).save(file, "PNG")
    picture.value = file.getvalue()
slider.observe(paint, "value"), paint(None)
ipywidgets.VBox([slider, picture])
""",
    INTERACT: """
@ipywidgets.interact(sigma=(0.5, 4.0, 0.1))
def figure(sigma=0.5):
    result = ndimage.gaussian_filter(noisy, sigma)
    figure, axes = plt.subplots(1, 3, figsize=(12, 4))
    for ax, image in zip(axes, (clean, noisy, result)):
        ax.imshow(image, cmap="gray", vmin=0, vmax=1)
        ax.set_title(f"PSNR {dl.metrics.psnr(clean, image):.1f} dB")
        ax.set_axis_off()
    plt.show()
""",
    OURS: """
def panels(image, sigma=0.5):
    return {"Clean": clean, "Noisy": image, "Result": dl.filters.gaussian(image, sigma)}
dl.explore(panels, noisy, reference=clean, sigma=(0.5, 4.0, 0.1))
""",
}
IS_LAST = "menu => menu.selectedIndex === menu.length - 1"
STOPWATCH = """box => {
    const probe = new OffscreenCanvas(64, 64).getContext("2d", {willReadFrequently: true});
    probe.imageSmoothingEnabled = false;
    const read = () => {
        const nodes = [...box.querySelectorAll(".dl-cell canvas, img")];
        // A picture that is still being decoded is no new picture yet.
        if (!nodes.length || nodes.some((node) => node.complete === false)) return null;
        return nodes.map((node) => {
            probe.clearRect(0, 0, 64, 64);
            probe.drawImage(node, 0, 0, 64, 64);
            const pixels = new Int32Array(probe.getImageData(0, 0, 64, 64).data.buffer);
            return pixels.reduce((sum, pixel) => (sum * 31 + pixel) | 0, 0);
        }).join();
    };
    const before = read();
    window.stopwatch = new Promise((resolve, reject) => {
        const start = ({timeStamp}) => requestAnimationFrame(function look() {
            const [now, elapsed] = [read() ?? before, performance.now() - timeStamp];
            if (now !== before) resolve(elapsed);
            else if (elapsed > 20000) reject("The picture did not change.");
            else requestAnimationFrame(look);
        });
        addEventListener("keydown", start, {capture: true, once: true});
    });
}"""


def timed(box: Any, target: Any, key: str) -> float:
    """Press a key on a control, and return the milliseconds until the picture was new."""
    page = box.page
    target.focus()
    page.wait_for_timeout(150)
    box.evaluate(STOPWATCH)
    page.keyboard.press(key)
    milliseconds: float = page.evaluate("window.stopwatch")
    driving.wait_until_idle(page)
    return milliseconds


def opened(browser: Any, server: Any, name: str) -> Iterator[Any]:
    with driving.new_page(browser) as page:
        driving.open_notebook(page, server, name)
        driving.run_all(page)
        yield page
        driving.shut_down_kernel(page)


def output_of(page: Any, index: int) -> Any:
    driving.scroll_to_cell(page, index)
    box = page.locator(f'.jp-Cell[data-windowed-list-index="{index}"] .jp-OutputArea .widget-vbox')
    box.locator(".dl-cell canvas, img").first.scroll_into_view_if_needed()
    page.wait_for_timeout(300)
    return box


def peers(browser: Any, server: Any) -> Iterator[list[str]]:
    driving.write_notebook(server.root / "peers.ipynb", SETUP, *CONTESTANTS.values())
    times: dict[str, list[float]] = {name: [] for name in CONTESTANTS}
    for page in opened(browser, server, "peers.ipynb"):
        for _ in range(ROUNDS):
            for index, name in enumerate(CONTESTANTS, 1):
                box = output_of(page, index)
                slider = box.get_by_role("slider")
                times[name] += [timed(box, slider, "ArrowRight") for _ in range(STEPS)]
        again = [timed(box, slider, "ArrowLeft") for _ in range(STEPS * ROUNDS)]
    times |= {f"{OURS}, a new setting": times.pop(OURS), f"{OURS}, a setting seen before": again}
    floor, interact = median(times[FLOOR]), median(times[INTERACT])
    for name, each in times.items():
        middle, slow = median(each), quantiles(each, n=10)[-1]
        ratios = f"{middle / floor:.2f}", f"{interact / middle:.1f}"
        yield [name, f"{middle:.0f}", f"{slow:.0f}", *ratios]


def new_settings(box: Any) -> list[float]:
    """Time up to five steps of the first slider, towards its farther end, or of a choice."""
    if not (sliders := box.get_by_role("slider")).count():
        if (menu := box.locator("select")).count():
            return [
                timed(box, menu.first, "ArrowUp" if menu.first.evaluate(IS_LAST) else "ArrowDown")
            ]
        return [timed(box, box.locator(".widget-toggle-button:not(.mod-active)").first, "Enter")]
    slider, times = sliders.first, list[float]()

    def place() -> float:
        low, now, high = (
            float(slider.get_attribute(f"aria-value{x}")) for x in ("min", "now", "max")
        )
        return (now - low) / (high - low)

    key = "ArrowRight" if place() < 0.5 else "ArrowLeft"
    while not times or (len(times) < 5 and 0 < place() < 1):
        times.append(timed(box, slider, key))
    return times


def labs(browser: Any, server: Any) -> Iterator[list[str]]:
    for path in LAB_PATHS:
        shutil.copy(path, server.root)
        cells = enumerate(read_notebook(path).cells)
        explorers = [at for at, c in cells if c.cell_type == "code" and "dl.explore(" in c.source]
        for page in opened(browser, server, path.name):
            times = [median(new_settings(output_of(page, index))) for index in explorers]
        yield [path.name[:2], ", ".join(f"{each:.0f}" for each in times)]


def main() -> None:
    tables = sys.argv[1:] or ["peers", "labs"]
    print(machine("jupyterlab", "ipywidgets", "matplotlib"))
    with (
        tempfile.TemporaryDirectory() as folder,
        driving.headless_chromium() as browser,
        driving.jupyter_lab(folder) as server,
    ):
        if "peers" in tables:
            header = [
                "Median ms",
                "90th percentile",
                "Times the floor",
                "Times quicker than interact",
            ]
            print_table(["Gaussian filter, 512 x 512", *header], peers(browser, server))
        if "labs" in tables:
            print_table(["Lab", "Median ms of each explorer"], labs(browser, server))


if __name__ == "__main__":
    main()
