import math

import numpy as np

from . import right, slips


@right("patch_weight")
def patch_loops(first, second, h, sigma):
    total = 0
    for a, b in zip(first.flat, second.flat, strict=True):
        total += (a - b) ** 2
    excess = total / first.size - 2 * sigma**2
    return 1.0 if excess < 0 else math.exp(-excess / (h * h))


@right("patch_weight")
def patch_arrays(first, second, h, sigma):
    squares = np.square(second - first)
    return np.exp(-np.maximum(squares.mean() - 2 * sigma**2, 0) / h**2)


slips(
    patch_loops,
    ("sum_for_mean", " / first.size", ""),
    ("not_limited", "1.0 if excess < 0 else ", ""),
    ("wrong_allowance", "2 * sigma", "sigma"),
    ("h_not_squared", "(h * h)", "h"),
    ("not_squared", "(a - b) ** 2", "abs(a - b)"),
    ("minus_missing", "-excess", "excess"),
)
slips(
    patch_arrays,
    ("not_limited", "np.maximum", "np.max"),
    ("limited_per_pixel", "squares.mean()", "squares", ", 0)", ", 0).mean()"),
    ("extra_two", "h**2", "(2 * h**2)"),
)


@right("soft_threshold")
def soft_loops(values, threshold):
    result = np.zeros(values.shape)
    for index, value in np.ndenumerate(values):
        if value > threshold:
            result[index] = value - threshold
        elif value < -threshold:
            result[index] = value + threshold
    return result


@right("soft_threshold")
def soft_arrays(values, threshold):
    return np.sign(values) * (np.abs(values) - threshold).clip(min=0)


@right("soft_threshold")
def soft_by_clipping(values, threshold):
    return values - np.clip(values, -threshold, threshold)


slips(
    soft_loops,
    ("hard_threshold", "value - threshold", "value", "value + threshold", "value"),
    ("negatives_removed", "value + threshold", "0"),
    ("negatives_grow", "value + threshold", "value - threshold"),
    ("small_values_kept", "np.zeros(values.shape)", "values.copy()"),
)
slips(
    soft_arrays,
    ("sign_lost", "np.sign(values) * ", ""),
    ("not_limited", ".clip(min=0)", ""),
    ("negatives_removed", "np.abs(values)", "values"),
)


@right("haar_denoise")
def haar_loop(signal, threshold):
    result = []
    for i in range(0, len(signal), 2):
        a = (signal[i] + signal[i + 1]) / math.sqrt(2)
        d = (signal[i] - signal[i + 1]) / math.sqrt(2)
        d = math.copysign(max(abs(d) - threshold, 0), d)
        result += [(a + d) / math.sqrt(2), (a - d) / math.sqrt(2)]
    return np.array(result)


@right("haar_denoise")
def haar_matrix(signal, threshold):
    haar = np.array([[1, 1], [1, -1]]) / np.sqrt(2)
    pairs = signal.reshape(-1, 2) @ haar
    pairs[:, 1] -= pairs[:, 1].clip(-threshold, threshold)
    return (pairs @ haar).ravel()


slips(
    haar_loop,
    ("hard_threshold", "math.copysign(max(abs(d) - threshold, 0), d)", "d * (abs(d) > threshold)"),
    ("wrong_scale", "1]) / math.sqrt(2)", "1]) / 2", "d) / math.sqrt(2)", "d)"),
    ("pairs_swapped", "signal[i] - signal[i + 1]", "signal[i + 1] - signal[i]"),
    ("sign_lost", "0), d)", "0), 1)"),
)
slips(
    haar_matrix,
    ("averages_thresholded", "pairs[:, 1]", "pairs"),
    ("not_interleaved", ".ravel()", ".T.ravel()"),
    ("details_dropped", ".clip(-threshold, threshold)", ""),
)


@right("haar_details")
def details_by_slices(signal):
    return (signal[::2] - signal[1::2]) / np.sqrt(2)


@right("haar_details")
def details_by_matrix(signal):
    return signal.reshape(-1, 2) @ [1, -1] / math.sqrt(2)


slips(
    details_by_slices,
    ("sign_reversed", "signal[::2] - signal[1::2]", "signal[1::2] - signal[::2]"),
    ("root_missing", "np.sqrt(2)", "2"),
    ("brackets_missing", "(signal[::2] - signal[1::2])", "signal[::2] - signal[1::2]"),
    ("approximation", " - ", " + "),
)
