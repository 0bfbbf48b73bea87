"""Each filter's definition, one pixel at a time in float64, sharing no code with the package."""

import math
import statistics

import numpy as np


def each_window(rule, image, shape, border):
    """Apply `rule` to every window. Under "shrink" what lies outside the image is NaN."""
    image = np.asarray(image, dtype=float)
    down, right = shape[0] // 2, shape[1] // 2
    margins = [(down, down), (right, right), (0, 0)][: image.ndim]
    if border == "shrink":
        padded = np.pad(image, margins, constant_values=np.nan)
    else:
        padded = np.pad(image, margins, "edge" if border == "keep" else border)
    result = image.copy()
    for y, x in np.ndindex(image.shape[:2]):
        fits = down <= y < image.shape[0] - down and right <= x < image.shape[1] - right
        if fits or border != "keep":
            result[y, x] = rule(padded[y : y + shape[0], x : x + shape[1]])
    return result


def centre(window):
    return window[window.shape[0] // 2, window.shape[1] // 2]


def geometric_mean(values):
    return 0 if 0 in values else statistics.geometric_mean(values)


def harmonic_mean(values):
    return 0 if 0 in values else len(values) / sum(1 / v for v in values)


def contraharmonic_mean(values, q):
    if not any(values) or (q < 0 and 0 in values):
        return 0
    unit = max(values) if q > 0 else min(values) or 1  # keeps the powers in range
    return unit * sum((v / unit) ** (q + 1) for v in values) / sum((v / unit) ** q for v in values)


def alpha_trimmed_mean(values, trim):
    return statistics.fmean(sorted(values)[trim : len(values) - trim])


def gaussian(window, sigma):
    radius, total, weights = len(window) // 2, 0, 0
    for s, t in np.ndindex(window.shape):
        weight = math.exp(-((s - radius) ** 2 + (t - radius) ** 2) / (2 * sigma**2))
        total, weights = total + weight * window[s, t], weights + weight
    return total / weights


def adaptive_local(window, noise_variance):
    ratio = min(1, noise_variance / window.var()) if window.var() else 1
    return centre(window) - ratio * (centre(window) - window.mean())


def adaptive_median(window):
    middle, pixel = len(window) // 2, centre(window)
    for radius in range(1, middle + 1):
        part = window[middle - radius : middle + radius + 1, middle - radius : middle + radius + 1]
        values = sorted(part.flat)
        low, median, high = values[0], values[len(values) // 2], values[-1]
        if low < median < high:
            return pixel if low < pixel < high else median
    return median


def bilateral(window, sigma_space, sigma_range, norm=2, footprint=None):
    down, right, total, weights = window.shape[0] // 2, window.shape[1] // 2, 0, 0
    for s, t in np.ndindex(window.shape[:2]):
        difference = np.sum(np.abs(window[s, t] - centre(window)) ** norm) ** (1 / norm)
        if math.isnan(difference) or (footprint is not None and not footprint[s][t]):
            continue
        weight = math.exp(-((s - down) ** 2 + (t - right) ** 2) / (2 * sigma_space**2))
        weight *= math.exp(-(difference**2) / (2 * sigma_range**2))
        total, weights = total + weight * window[s, t], weights + weight
    return total / weights


def fuzzy_mean(window):
    neighbours = window.ravel().tolist()
    pixel = neighbours.pop(len(neighbours) // 2)
    d = [(pixel - f) ** 2 for f in neighbours]
    if not any(d):
        return pixel
    beta = statistics.fmean(d)
    return statistics.fmean(neighbours, [math.exp(-each / beta) for each in d])


def nl_means(window, h, sigma, patch_radius):
    width, total, weights = 2 * patch_radius + 1, 0, 0
    search = len(window) - width + 1
    own = window[search // 2 :, search // 2 :][:width, :width]
    for s, t in np.ndindex(search, search):
        patch = window[s : s + width, t : t + width]
        weight = math.exp(-max(np.mean((patch - own) ** 2) - 2 * sigma**2, 0) / h**2)
        total, weights = total + weight * centre(patch), weights + weight
    return total / weights


def perona_malik_step(window, conductance, step):
    u = centre(window)
    differences = [window[s, t] - u for s, t in [(0, 1), (2, 1), (1, 0), (1, 2)]]
    return u + step * sum(conductance(abs(d)) * d for d in differences)


def curvature_step(w, step):
    """The continuous formula, with u_xy from the two quadrants that the contour runs through."""
    ux, uy = (w[1, 2] - w[1, 0]) / 2, (w[2, 1] - w[0, 1]) / 2
    uxx, uyy = w[1, 2] - 2 * w[1, 1] + w[1, 0], w[2, 1] - 2 * w[1, 1] + w[0, 1]
    bends = [uxx, uyy, w[0, 0] - 2 * w[1, 1] + w[2, 2], w[0, 2] - 2 * w[1, 1] + w[2, 0]]
    gentlest = statistics.median([min(bends), 0, max(bends)])
    if math.hypot(ux, uy) <= 0.001 * abs(gentlest):
        return w[1, 1] + step * gentlest
    quadrants = [(0, 1), (1, 0)] if ux * uy > 0 else [(0, 0), (1, 1)]
    uxy = statistics.fmean(
        w[s + 1, t + 1] - w[s + 1, t] - w[s, t + 1] + w[s, t] for s, t in quadrants
    )
    return w[1, 1] + step * (uxx * uy**2 - 2 * ux * uy * uxy + uyy * ux**2) / (ux**2 + uy**2)


def band_reject(kind, d, center, width, order):
    if kind == "ideal":
        return float(not center - width / 2 <= d <= center + width / 2)
    if d in (center, 0):
        return float(d != center)
    if kind == "butterworth":
        return 1 / (1 + (d * width / (d**2 - center**2)) ** (2 * order))
    return 1 - math.exp(-(((d**2 - center**2) / (d * width)) ** 2))


def transfer(kind, d, cutoff, order=2, stop=None):
    if kind == "ideal":
        return float(d <= cutoff)
    if kind == "butterworth":
        return 1 / (1 + (d / cutoff) ** (2 * order))
    if kind == "gaussian":
        return math.exp(-(d**2) / (2 * cutoff**2))
    if kind == "exponential":
        return math.exp(-0.5 * (d / cutoff) ** order)
    return 1 if d <= cutoff else max((stop - d) / (stop - cutoff), 0)


def through_spectrum(image, gain):
    """Scale each wave of the image by gain(u, v), with the transform written out."""
    rows, cols = image.shape
    y, x = np.indices(image.shape)
    result = np.zeros(image.shape, complex)
    for u in range(-(rows // 2), rows - rows // 2):
        for v in range(-(cols // 2), cols - cols // 2):
            wave = np.exp(2j * np.pi * (u * y / rows + v * x / cols))
            result += gain(u, v) * np.mean(image * wave.conj()) * wave
    return result.real
