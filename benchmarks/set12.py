"""Mean PSNR of each method on Set12, under unclipped Gaussian noise of sigma 25/255.

    python benchmarks/set12.py FOLDER

Set12 is not part of the kit: it is in testsets/Set12 of github.com/cszn/DnCNN.
"""

import argparse
import time
from functools import partial
from pathlib import Path

import numpy as np
from timing import print_table

import dip_lab as dl
from dip_lab.images._pixels import Image

SIGMA = 25 / 255
SLACK = 0.1  # dB

# Each method, lightly tuned, and the mean PSNR that its textbook form is known to reach.
METHODS: list[tuple[partial[Image], float | None]] = [
    (partial(dl.filters.mean, size=5), 24.6),
    (partial(dl.filters.fuzzy_mean, size=5), 25.6),
    (partial(dl.filters.gaussian, sigma=0.9), 26.6),
    (partial(dl.filters.bilateral, sigma_space=1.4, sigma_range=0.275), 27.4),
    (partial(dl.filters.perona_malik, iterations=9, k=0.09), 27.8),
    (partial(dl.filters.total_variation, weight=0.075), 28.0),
    (partial(dl.filters.wavelet_shrink, sigma=SIGMA, mode="soft"), None),
    (partial(dl.filters.wavelet_shrink, sigma=SIGMA, mode="hard"), None),
    (partial(dl.filters.wavelet_diffusion, sigma=SIGMA), None),
    (partial(dl.filters.nl_means, h=0.075, sigma=SIGMA), 28.7),
]


def measure(method: partial[Image], target: float | None, photos: list[Image]) -> list[str]:
    noisy = [dl.noise.gaussian(f, SIGMA, clip=False, rng=seed) for seed, f in enumerate(photos)]
    start = time.perf_counter()
    results = [method(g) for g in noisy]
    seconds = (time.perf_counter() - start) / len(photos)
    psnr = np.mean(list(map(dl.metrics.psnr, photos, results)))
    ssim = np.mean(list(map(dl.metrics.ssim, photos, results)))
    settings = ", ".join(
        f"{name}={'25/255' if value == SIGMA else repr(value)}"
        for name, value in method.keywords.items()
    )
    verdict = "" if target is None else f"{target} {'met' if psnr >= target - SLACK else 'MISSED'}"
    call = f"`{method.func.__name__}({settings})`"
    return [call, f"{psnr:.2f}", verdict, f"{ssim:.3f}", f"{seconds * 1000:.1f}"]


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("folder", type=Path, help="the folder that holds 01.png to 12.png")
    folder = parser.parse_args().folder.expanduser()
    paths = sorted(folder.glob("[!.]*.[pP][nN][gG]"))
    if not paths:
        parser.error(f"{folder} holds no PNG files. Name the folder with 01.png to 12.png in it.")
    photos = [dl.load(path, gray=True) for path in paths]
    is_set12 = len(photos) == 12
    print(f"{len(photos)} images" + ("" if is_set12 else ", so Set12's targets do not apply"))
    print_table(
        ["Method", "PSNR (dB)", f"Target (within {SLACK} dB)", "SSIM", "ms an image"],
        (measure(method, target if is_set12 else None, photos) for method, target in METHODS),
    )


if __name__ == "__main__":
    main()
