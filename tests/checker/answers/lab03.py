import math

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from . import right, slips


@right("mean_filter")
def mean_loops(image, size):
    r = size // 2
    padded = np.pad(image, r, mode="symmetric")
    result = np.zeros(image.shape)
    for i in range(image.shape[0]):
        for j in range(image.shape[1]):
            total = 0
            for s in range(-r, r + 1):
                for t in range(-r, r + 1):
                    total += padded[i + r + s, j + r + t]
            result[i, j] = total / (size * size)
    return result


@right("mean_filter")
def mean_arrays(image, size):
    padded = np.pad(image, size // 2, mode="symmetric")
    windows = sliding_window_view(padded, (size, size))
    return windows.mean(axis=(2, 3))


@right("mean_filter")
def mean_summed_area(image, size):
    padded = np.pad(image, size // 2, mode="symmetric")
    s = np.pad(padded.cumsum(0).cumsum(1), (1, 0))
    return (s[size:, size:] - s[:-size, size:] - s[size:, :-size] + s[:-size, :-size]) / size**2


@right("mean_filter")
def mean_own_mirror(image, size):
    def mirror(index, length):
        return -index - 1 if index < 0 else min(index, 2 * length - index - 1)

    rows, cols = image.shape
    steps = range(-(size // 2), size // 2 + 1)
    return [
        [
            np.mean([image[mirror(i + s, rows), mirror(j + t, cols)] for s in steps for t in steps])
            for j in range(cols)
        ]
        for i in range(rows)
    ]


slips(
    mean_loops,
    ("in_place", "result[i, j] =", "result[i, j] = padded[i + r, j + r] ="),
    ("off_center", "image, r,", "image, (0, 2 * r),"),
    ("off_center", "i + r + s, j + r + t", "i + s, j + t"),
    ("not_divided", " / (size * size)", ""),
    ("not_divided", "total / (size * size)", "total / size * size"),
    ("divided_by_size", "(size * size)", "size"),
    ("center_left_out", "j + r + t]", "j + r + t] if s or t else 0"),
    ("window_too_short", "r + 1)", "r)"),
    ("size_as_radius", "size // 2", "size", "(size * size)", "(2 * r + 1) ** 2"),
)
slips(
    mean_arrays,
    ("cropped", "view(padded", "view(image"),
    ("off_center", "image, size // 2,", "image, (size - 1, 0),"),
    ("divided_by_size", "mean(axis=(2, 3))", "sum(axis=(2, 3)) / (size ^ 2)"),
    ("one_direction_only", "mean(axis=(2, 3))", "mean(axis=3)[:, :, size // 2]"),
    ("median_for_mean", "windows.mean(", "np.median(windows, "),
)


@right("gaussian_kernel")
def kernel_loops(radius, sigma):
    size = 2 * radius + 1
    kernel = np.zeros((size, size))
    for i in range(size):
        for j in range(size):
            squared = (i - radius) ** 2 + (j - radius) ** 2
            kernel[i, j] = math.exp(-squared / (2 * sigma**2)) / (2 * math.pi * sigma**2)
    return kernel / kernel.sum()


@right("gaussian_kernel")
def kernel_separable(radius, sigma):
    x = np.arange(-radius, radius + 1)
    line = np.exp(-(x**2) / (2 * sigma**2))
    line = line / line.sum()
    return np.outer(line, line)


slips(
    kernel_loops,
    ("not_normalized", " / kernel.sum()", ""),
    ("sigma_not_squared", "2 * sigma**2", "2 * sigma"),
    ("two_missing", "2 * sigma**2", "sigma**2"),
    ("times_sigma_squared", "(2 * sigma**2)", "2 * sigma**2"),
    ("distance_not_squared", "-squared", "-math.sqrt(squared)"),
    ("off_center", " - radius", ""),
    ("off_center", "- radius", "- size / 2"),
    ("minus_missing", "-squared", "squared"),
)
slips(
    kernel_separable,
    ("not_normalized", " / line.sum()", ""),
    ("sigma_not_squared", "sigma**2", "sigma"),
    ("two_missing", "2 * sigma", "sigma"),
    ("two_squared", "(2 * sigma**2)", "(2 * sigma) ** 2"),
    ("off_center", "-radius, radius + 1", "2 * radius + 1"),
    ("window_too_short", "radius + 1", "radius"),
    ("one_dimensional", "np.outer(line, line)", "line"),
)


@right("geometric_mean")
def geometric_loops(image, size):
    padded = np.pad(image, size // 2, mode="symmetric")
    result = np.zeros(image.shape)
    for i in range(image.shape[0]):
        for j in range(image.shape[1]):
            product = 1.0
            for s in range(size):
                for t in range(size):
                    product *= math.pow(padded[i + s, j + t], 1 / size**2)
            result[i, j] = product
    return result


@right("geometric_mean")
def geometric_arrays(image, size):
    windows = sliding_window_view(np.pad(image, size // 2, mode="symmetric"), (size, size))
    return np.exp(np.log(windows + 1e-12).mean(axis=(2, 3)))


slips(
    geometric_loops,
    ("wrong_root", "size**2", "size"),
    ("product_underflows", "1 / size**2", "1", "= product", "= product ** (1 / size**2)"),
    ("root_missing", "1 / size**2", "1", "= product", "= product**1 / size**2"),
)
slips(
    geometric_arrays,
    ("wrong_root", "mean(axis=(2, 3))", "sum(axis=(2, 3)) / size"),
    (
        "product_underflows",
        "np.exp(np.log(windows + 1e-12).mean(axis=(2, 3)))",
        "windows.prod(axis=(2, 3)) ** (1 / size**2)",
    ),
    ("exp_missing", "np.exp", ""),
    ("bases_differ", "np.log", "np.log10"),
    ("one_added", "1e-12", "1"),
    (
        "arithmetic_mean",
        "np.log(windows + 1e-12).mean(axis=(2, 3))",
        "np.log(windows.mean(axis=(2, 3)))",
    ),
)


@right("contraharmonic_mean")
def contraharmonic_loops(image, size, q):
    padded = np.pad(image, size // 2, mode="symmetric")
    result = np.zeros(image.shape)
    for i in range(image.shape[0]):
        for j in range(image.shape[1]):
            window = padded[i : i + size, j : j + size]
            top = np.sum(window ** (q + 1))
            bottom = np.sum(window**q)
            result[i, j] = top / bottom
    return result


@right("contraharmonic_mean")
def contraharmonic_arrays(image, size, q):
    windows = sliding_window_view(np.pad(image, size // 2, mode="symmetric"), (size, size))
    weights = np.power(windows, q)
    return (weights * windows).mean(axis=(2, 3)) / weights.mean(axis=(2, 3))


slips(
    contraharmonic_loops,
    ("sign_of_q", "q + 1", "1 - q", "**q", "**-q"),
    ("powers_one_too_low", "**q", "** (q - 1)", "(q + 1)", "q"),
    (
        "power_after_sum",
        "(window ** (q + 1))",
        "(window) ** (q + 1)",
        "(window**q)",
        "(window) ** q",
    ),
    ("ratio_inverted", "top / bottom", "bottom / top"),
    ("brackets_missing", "(q + 1)", "q + 1"),
)
slips(
    contraharmonic_arrays,
    ("sign_of_q", "windows, q", "windows, -q"),
    ("powers_one_too_low", "windows, q", "windows, q - 1"),
    ("arithmetic_mean", "windows, q", "windows.mean(axis=(2, 3), keepdims=True), q"),
    ("ignores_parameter", "windows, q", "windows, 1.5"),
)


@right("window_at")
def window_by_padding(image, row, col, size):
    padded = np.pad(image, size // 2, "symmetric")
    return padded[row : row + size, col : col + size]


@right("window_at")
def window_by_view(image, row, col, size):
    return sliding_window_view(np.pad(image, size // 2, "symmetric"), (size, size))[row, col]


slips(
    window_by_padding,
    ("not_padded", "return padded", "return image"),
    (
        "row_and_column_swapped",
        "row : row + size, col : col + size",
        "col : col + size, row : row + size",
    ),
    ("wrong_padding", ', "symmetric"', ""),
)
