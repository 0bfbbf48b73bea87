"""Speed and memory of the filters, beside SciPy, scikit-image, MedPy and OpenCV.

    python benchmarks/filters.py [speed] [scale] [memory] [--only WORD]

Needs the `benchmark` extra. Every library gets the same float32 image and window, and may use
every core. It fails if results differ where the definitions are the same.
"""

import _thread
import argparse
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import redirect_stdout
from dataclasses import dataclass
from functools import partial
from io import StringIO
from itertools import count
from typing import Any

import cv2
import numpy as np
from medpy.filter.smoothing import anisotropic_diffusion
from scipy import ndimage, signal
from skimage import restoration
from skimage.filters import butterworth
from timing import best_times, machine, peak_bytes, print_table

import dip_lab as dl
from dip_lab import filters
from dip_lab.images._pixels import Image

Filter = Callable[[Any], Any]

SIGMA = 0.1
AGREEMENT = 1e-4
PATIENCE = 2.0  # seconds; by then a slow filter has made every array that it ever holds
MIRROR = cv2.BORDER_REFLECT


@dataclass
class Peer:
    name: str
    run: Filter
    same: bool = True  # whether its definition is ours
    frame: int = 0  # the width of the frame where its border rule is another
    eight_bit: bool = False


@dataclass
class Race:
    name: str
    ours: Filter
    peer: Peer | None
    opencv: Peer | None = None
    eight_bit: bool = False


def noisy_photo(rows: int = 512, cols: int = 512) -> Image:
    tiled = np.pad(dl.sample("camera"), ((0, rows - 512), (0, cols - 512)), "symmetric")
    return dl.noise.gaussian(tiled, SIGMA, rng=0)


def scipy(function: Callable[..., Any], **options: Any) -> Peer:
    return Peer("SciPy", partial(function, **options))


def opencv(function: Callable[..., Any], **options: Any) -> Peer:
    return Peer("OpenCV", partial(function, borderType=MIRROR, **options))


def classic_races() -> Iterator[Race]:
    for n in (3, 7, 15):
        ours = partial(filters.mean, size=n)
        peers = scipy(ndimage.uniform_filter, size=n), opencv(cv2.blur, ksize=(n, n))
        yield Race(f"mean {n}", ours, *peers)
    for sigma in (1, 3):
        yield Race(
            f"Gaussian, sigma {sigma}",
            partial(filters.gaussian, sigma=sigma),
            scipy(ndimage.gaussian_filter, sigma=sigma, radius=3 * sigma),
            opencv(cv2.GaussianBlur, ksize=(6 * sigma + 1,) * 2, sigmaX=sigma),
        )
    for function, by_scipy, by_opencv in [
        (filters.minimum, ndimage.minimum_filter, cv2.erode),
        (filters.maximum, ndimage.maximum_filter, cv2.dilate),
    ]:
        for n in (3, 15):
            peers = scipy(by_scipy, size=n), opencv(by_opencv, kernel=np.ones((n, n), np.uint8))
            yield Race(f"{function.__name__} {n}", partial(function, size=n), *peers)
    kernel = filters.gaussian_kernel(2, 1)
    yield Race(
        "correlate 5",
        partial(filters.correlate, kernel=kernel),
        scipy(ndimage.correlate, weights=kernel),
        opencv(cv2.filter2D, ddepth=-1, kernel=kernel),
    )
    for n, eight_bit in [(3, False), (5, False), (7, False), (15, False), (15, True)]:
        blur = partial(cv2.medianBlur, ksize=n)
        floats = n <= 5
        yield Race(
            f"median {n}" + ", 8-bit photo" * eight_bit,
            partial(filters.median, size=n),
            scipy(ndimage.median_filter, size=n),
            Peer("OpenCV", blur, floats or eight_bit, n // 2, not floats),
            eight_bit,
        )
    yield Race(
        "adaptive local 5",
        partial(filters.adaptive_local, size=5, noise_variance=SIGMA**2),
        Peer("SciPy", partial(signal.wiener, mysize=5, noise=SIGMA**2), frame=2),
    )
    theirs = partial(butterworth, cutoff_frequency_ratio=30 / 512, high_pass=False)
    ours = partial(filters.lowpass, cutoff=30, kind="butterworth")
    yield Race("Butterworth low-pass", ours, Peer("scikit-image", theirs))


def edge_preserving_races(image: Image) -> Iterator[Race]:
    for radius, sigma in [(3, 3), (15, 6)]:
        width, ours = 2 * radius + 1, partial(filters.bilateral, sigma_space=sigma, sigma_range=0.1)
        theirs = partial(restoration.denoise_bilateral, sigma_color=0.1, sigma_spatial=sigma)
        blur = opencv(cv2.bilateralFilter, d=width, sigmaColor=0.1, sigmaSpace=sigma)
        yield Race(
            f"bilateral, radius {radius}",
            partial(ours, radius=radius),
            Peer("scikit-image", partial(theirs, win_size=width, mode="symmetric"), same=False),
            Peer("OpenCV", blur.run, same=False),
        )
        disk = dl.fourier.distance((width, width)) <= radius
        yield Race(f"bilateral, OpenCV's disk {radius}", partial(ours, footprint=disk), None, blur)
    theirs = partial(restoration.denoise_nl_means, patch_size=7, patch_distance=10)
    yield Race(
        "non-local means 7, 21",
        partial(filters.nl_means, h=0.07, sigma=SIGMA, patch_radius=3, search_radius=10),
        Peer("scikit-image", partial(theirs, h=0.07, sigma=SIGMA), same=False),
        Peer("OpenCV", partial(cv2.fastNlMeansDenoising, h=25), same=False, eight_bit=True),
    )
    for option, conductance in enumerate(["exponential", "rational"], start=1):
        theirs = partial(anisotropic_diffusion, niter=15, kappa=0.1, gamma=0.2, option=option)
        ours = partial(filters.perona_malik, iterations=15, k=0.1, conductance=conductance)
        yield Race(f"Perona-Malik 15, {conductance}", ours, Peer("MedPy", theirs))
    yield total_variation_race(image)
    theirs = partial(restoration.denoise_wavelet, sigma=SIGMA, wavelet="sym4", wavelet_levels=3)
    ours = partial(filters.wavelet_shrink, sigma=SIGMA, shifts=1)
    yield Race("wavelet shrinkage, no shifts", ours, Peer("scikit-image", theirs, same=False))


def total_variation_race(image: Image) -> Race:
    """Give scikit-image the most iterations that leave it less accurate than our default."""
    ours = partial(filters.total_variation, weight=SIGMA)
    theirs = partial(restoration.denoise_tv_chambolle, weight=SIGMA, eps=0)
    part = image[128:384, 128:384]
    exact = ours(part, iterations=1500)
    error = np.std(ours(part) - exact)
    steps = next(
        int(1.25**n)
        for n in count(10)
        if np.std(theirs(part, max_num_iter=int(1.25 ** (n + 1))) - exact) <= error
    )
    peer = Peer("scikit-image", partial(theirs, max_num_iter=steps), same=False)
    return Race(f"total variation, RMS error {error:.0e}", ours, peer)


def speed_row(race: Race, image: Image) -> list[str]:
    levels = np.rint(image * 255).astype(np.uint8)
    image = dl.as_float(levels) if race.eight_bit else image
    peers = [peer for peer in (race.peer, race.opencv) if peer]
    jobs = [partial(peer.run, levels if peer.eight_bit else image) for peer in peers]
    ours, *theirs = best_times([partial(race.ours, image), *jobs], seconds=0.4)
    cells, differences = {}, []
    for peer, job, seconds in zip(peers, jobs, theirs, strict=True):
        ratio = seconds / ours
        cells[id(peer)] = f"{ratio:.2f}" + " (8-bit)" * peer.eight_bit
        if peer.same:
            difference = np.abs(dl.as_float(job()) - race.ours(image))
            inside = slice(peer.frame, len(image) - peer.frame)
            differences.append(difference[inside, inside].max())
            if differences[-1] > AGREEMENT:
                raise SystemExit(f"{race.name} differs from {peer.name} by {differences[-1]:.1e}.")
    return [
        race.name,
        f"{ours * 1000:.2f}",
        race.peer.name if race.peer else "",
        cells.get(id(race.peer), ""),
        cells.get(id(race.opencv), ""),
        f"{max(differences):.0e}".replace("0e+00", "0") if differences else "other definition",
    ]


def window_filters(size: int) -> dict[str, Filter]:
    radius = size // 2
    plain = [filters.mean, filters.geometric_mean, filters.harmonic_mean, filters.minimum]
    plain += [filters.maximum, filters.midpoint, filters.median]
    return {function.__name__: partial(function, size=size) for function in plain} | {
        "median, disk": partial(filters.median, footprint=filters.footprint("disk", size)),
        "contraharmonic_mean": partial(filters.contraharmonic_mean, size=size, q=1.5),
        "alpha_trimmed_mean": partial(filters.alpha_trimmed_mean, size=size, trim=2),
        "correlate": partial(filters.correlate, kernel=filters.gaussian_kernel(radius, radius)),
        "gaussian": partial(filters.gaussian, sigma=radius / 3, radius=radius),
        "adaptive_local": partial(filters.adaptive_local, size=size, noise_variance=SIGMA**2),
        "adaptive_median": partial(filters.adaptive_median, max_size=size),
        "bilateral": partial(filters.bilateral, sigma_space=radius, sigma_range=0.1, radius=radius),
        "fuzzy_mean": partial(filters.fuzzy_mean, size=size),
        "nl_means": partial(filters.nl_means, h=0.1, patch_radius=1, search_radius=radius - 1),
    }


def other_filters() -> dict[str, Filter]:
    return {
        "heat": partial(filters.heat, time=2),
        "perona_malik": partial(filters.perona_malik, iterations=15, k=0.1),
        "total_variation": partial(filters.total_variation, weight=SIGMA),
        "curvature_flow": partial(filters.curvature_flow, iterations=10),
        "wavelet_shrink": partial(filters.wavelet_shrink, sigma=SIGMA, shifts=2),
        "lowpass": partial(filters.lowpass, cutoff=50),
    }


def scale_row(name: str, function: Filter, small: Image, large: Image) -> list[str]:
    with redirect_stdout(StringIO()):  # the progress bar
        times = best_times([partial(function, small), partial(function, large)], seconds=0.5)
        peak = peak_bytes(partial(function, large)) / large.nbytes
    first, second = (1e9 * t / image.size for t, image in zip(times, (small, large), strict=True))
    return [name, f"{first:.2f}", f"{second:.2f}", f"{second / first:.2f}", f"{peak:.1f}"]


def interrupted(function: Filter, image: Image, delays: list[float]) -> None:
    """Run the filter, pressing Ctrl-C if it is slow, and note how long it took to stop."""
    timer, start = threading.Timer(PATIENCE, _thread.interrupt_main), time.perf_counter()
    try:
        with redirect_stdout(StringIO()):
            timer.start()
            function(image)
            timer.cancel()
    except KeyboardInterrupt:
        delays.append(time.perf_counter() - start - PATIENCE)
        if delays[-1] < 0:  # The user's own.
            raise


def memory_row(name: str, image: Image) -> list[str]:
    delays: list[float] = []
    peaks = [
        peak_bytes(partial(interrupted, window_filters(size)[name], image, delays)) / image.nbytes
        for size in (3, 15, 63, 201)
    ]
    stop = f"{max(delays) * 1000:.0f}" if delays else ""
    return [name, *(f"{peak:.1f}" for peak in peaks), stop]


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("tables", nargs="*", help="speed, scale or memory; all three by default")
    parser.add_argument("--only", default="", metavar="WORD", help="only the rows with this word")
    arguments = parser.parse_args()
    tables, word = arguments.tables or ["speed", "scale", "memory"], arguments.only
    if unknown := set(tables) - {"speed", "scale", "memory"}:
        parser.error(f"there is no table called {unknown.pop()}")
    image = noisy_photo()
    print(machine("numpy", "scipy", "scikit-image", "MedPy", "opencv-python-headless"))

    if "speed" in tables:
        print("\nSpeed at 512 x 512. A ratio above 1 means that ours is quicker.")
        races = [*classic_races(), *edge_preserving_races(image)]
        print_table(
            ["Filter", "ms", "Peer", "Times the peer", "Times OpenCV", "Largest difference"],
            (speed_row(race, image) for race in races if word in race.name),
        )
    if "scale" in tables:
        print("\nNanoseconds a pixel, and peak memory in images at 4000 x 3000. Windows are 7 x 7.")
        large, every = noisy_photo(3000, 4000), window_filters(7) | other_filters()
        print_table(
            ["Filter", "512 x 512", "4000 x 3000", "Ratio", "Memory"],
            (scale_row(name, every[name], image, large) for name in every if word in name),
        )
    if "memory" in tables:
        print("\nPeak memory at 512 x 512, in images, result included, by the window's width.")
        print(f"A filter that is still running after {PATIENCE:g} s is interrupted.")
        print_table(
            ["Filter", "3", "15", "63", "201", "ms to stop"],
            (memory_row(name, image) for name in window_filters(3) if word in name),
        )


if __name__ == "__main__":
    main()
