"""Averaging bursts: memory at 12 megapixels, and the gain on real frames.

    python benchmarks/burst.py [BURST ...]

Each BURST is anything that `dl.burst.load` opens. Its noise is measured without a reference, and
its sharpness is the spread of the gradient, relative to that of its first frame.
"""

import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import cv2
import numpy as np
import psutil
from scipy import ndimage
from timing import machine, print_table

import dip_lab as dl
from dip_lab.images._pixels import Image

AVERAGE = "import dip_lab as dl; dl.burst.average(dl.burst.load({!r})[:{}], align={})"


def peak_of(code: str) -> tuple[float, float]:
    """Run Python in a process of its own; return its peak memory in GB, and its seconds."""
    start, peak = time.perf_counter(), 0
    process = psutil.Popen([sys.executable, "-c", code], stdout=subprocess.DEVNULL)
    while process.poll() is None:
        peak = max(peak, process.memory_info().rss)
        time.sleep(0.002)
    if process.returncode:
        raise SystemExit("Averaging failed.")
    return peak / 1e9, time.perf_counter() - start


def memory_rows(folder: str) -> Iterator[list[object]]:
    scene = cv2.resize(dl.sample("coffee"), (4000, 3000))
    for index, frame in enumerate(dl.burst.simulate(scene, 30, sigma=0.05, shake=20, rng=0)):
        dl.save(Path(folder, f"{index}.jpg"), frame)
    for align in (False, True):
        for count in (5, 30):
            gigabytes, seconds = peak_of(AVERAGE.format(folder, count, align))
            yield [count, align, f"{seconds:.0f}", f"{gigabytes:.2f}"]


def sharpness(image: Image) -> float:
    return float(ndimage.gaussian_gradient_magnitude(dl.to_gray(image), 1.5)[60:-60, 60:-60].std())


def real_row(source: str) -> list[object]:
    frames = dl.burst.load(source)
    moves = max(np.hypot(*placement.shift) for placement in dl.burst.register(frames))
    _, sigmas = dl.burst.noise_curve(frames, align=moves > 1)
    gains = ", ".join(f"{gain:.2f}" for gain in 20 * np.log10(sigmas[:-1] / sigmas[1:]))
    averages = (dl.burst.average(frames, align=align) for align in (False, True))
    shares = [f"{sharpness(average) / sharpness(frames[0]):.2f}" for average in averages]
    return [Path(source).name, len(frames), f"{moves:.1f}", gains, *shares]


def main() -> None:
    print(machine("numpy", "opencv-python-headless"))
    if sources := sys.argv[1:]:
        header = ["Burst", "Frames", "Largest shift", "dB a doubling", "Plain", "Aligned"]
        print_table(header, [real_row(source) for source in sources])
    with tempfile.TemporaryDirectory() as folder:
        header = ["12-megapixel JPEGs", "Aligned", "Seconds", "Peak GB"]
        print_table(header, memory_rows(folder))


if __name__ == "__main__":
    main()
