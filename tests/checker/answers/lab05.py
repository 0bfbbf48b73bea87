import math

import numpy as np
import scipy.fft

from . import right, slips

# Each way to get D wrong, in the text that the three exercises below share.
DISTANCE_IN_LOOPS = (
    ("half_pixel_center", "// 2", "/ 2"),
    ("off_center", "rows // 2", "(rows - 1) / 2", "cols // 2", "(cols - 1) / 2"),
    ("axes_swapped", "i - rows", "i - cols", "j - cols", "j - rows"),
    ("not_centered", " - rows // 2", "", " - cols // 2", ""),
    ("root_missing", "math.sqrt", ""),
    (
        "city_block_distance",
        "math.sqrt",
        "",
        "(i - rows // 2) ** 2",
        "abs(i - rows // 2)",
        "(j - cols // 2) ** 2",
        "abs(j - cols // 2)",
    ),
)
DISTANCE_IN_ARRAYS = (
    ("half_pixel_center", "// 2", "/ 2"),
    ("off_center", "np.arange(n) - n // 2", "np.arange(-n // 2, n // 2)"),
    ("axes_swapped", ', indexing="ij"', ""),
    ("cycles_per_pixel", "np.arange(n) - n // 2", "np.fft.fftshift(np.fft.fftfreq(n))"),
)


@right("frequency_distance")
def distance_loops(shape):
    rows, cols = shape
    result = np.zeros(shape)
    for i in range(rows):
        for j in range(cols):
            result[i, j] = math.sqrt((i - rows // 2) ** 2 + (j - cols // 2) ** 2)
    return result


@right("frequency_distance")
def distance_arrays(shape):
    u, v = np.meshgrid(*[np.arange(n) - n // 2 for n in shape], indexing="ij")
    return np.abs(u + 1j * v)


@right("frequency_distance")
def distance_fftfreq(shape):
    u, v = (np.fft.fftfreq(n, 1 / n) for n in shape)
    return np.fft.fftshift(np.hypot(u[:, None], v))


slips(distance_loops, *DISTANCE_IN_LOOPS)
slips(distance_arrays, *DISTANCE_IN_ARRAYS)


@right("butterworth_lowpass")
def butterworth_loops(shape, cutoff, order):
    rows, cols = shape
    result = np.zeros(shape)
    for i in range(rows):
        for j in range(cols):
            d = math.sqrt((i - rows // 2) ** 2 + (j - cols // 2) ** 2)
            result[i, j] = 1 / (1 + (d / cutoff) ** (2 * order))
    return result


@right("butterworth_lowpass")
def butterworth_arrays(shape, cutoff, order):
    u, v = np.meshgrid(*[np.arange(n) - n // 2 for n in shape], indexing="ij")
    ratio = (u**2 + v**2) / cutoff**2
    return 1 / (1 + ratio**order)


slips(
    butterworth_loops,
    ("power_n", "(2 * order)", "order"),
    (
        "high_pass",
        "1 / (1 + (d / cutoff) ** (2 * order))",
        "1 / (1 + (cutoff / d) ** (2 * order)) if d else 0",
    ),
    ("raises", "d / cutoff", "cutoff / d"),
    ("brackets_missing", "(2 * order)", "2 * order"),
    ("half_power_variant", "1 + (", "1 + (math.sqrt(2) - 1) * ("),
    ("half_power_variant", "1 + (", "1 + 0.414 * ("),
    *DISTANCE_IN_LOOPS,
)
slips(
    butterworth_arrays,
    ("power_n", "ratio**", "np.sqrt(ratio) ** "),
    ("high_pass", "ratio**", "(1 / ratio) ** "),
    *DISTANCE_IN_ARRAYS,
)


@right("trapezoid_lowpass")
def trapezoid_loops(shape, cutoff, stop):
    rows, cols = shape
    result = np.zeros(shape)
    for i in range(rows):
        for j in range(cols):
            d = math.sqrt((i - rows // 2) ** 2 + (j - cols // 2) ** 2)
            if d <= cutoff:
                result[i, j] = 1
            elif d < stop:
                result[i, j] = (d - stop) / (cutoff - stop)
    return result


@right("trapezoid_lowpass")
def trapezoid_arrays(shape, cutoff, stop):
    u, v = np.meshgrid(*[np.arange(n) - n // 2 for n in shape], indexing="ij")
    d = np.hypot(u, v)
    return np.interp(d, [cutoff, stop], [1, 0])


slips(
    trapezoid_loops,
    ("ramp_reversed", "(d - stop) / (cutoff - stop)", "(d - cutoff) / (stop - cutoff)"),
    ("wrong_slope", "cutoff - stop", "stop - cutoff"),
    *DISTANCE_IN_LOOPS,
)
slips(
    trapezoid_arrays,
    (
        "ramp_not_limited",
        "np.interp(d, [cutoff, stop], [1, 0])",
        "1 if (d <= cutoff).all() else (d - stop) / (cutoff - stop)",
    ),
    (
        "ramp_not_limited",
        "np.interp(d, [cutoff, stop], [1, 0])",
        "1 if d <= cutoff else (d - stop) / (cutoff - stop)",
    ),
    ("ramp_reversed", "[1, 0]", "[0, 1]"),
    *DISTANCE_IN_ARRAYS,
)


@right("apply_transfer")
def transfer_steps(image, transfer):
    spectrum = np.fft.fftshift(np.fft.fft2(image))
    product = np.fft.ifftshift(spectrum * transfer)
    return np.real(np.fft.ifft2(product))


@right("apply_transfer")
def transfer_scipy(image, transfer):
    return scipy.fft.ifft2(scipy.fft.fft2(image) * scipy.fft.ifftshift(transfer)).real


@right("apply_transfer")
def transfer_matrices(image, transfer):
    left, side = (
        np.exp(-2j * np.pi * np.outer(np.arange(n) - n // 2, np.arange(n)) / n) for n in image.shape
    )
    return (left.conj().T @ (transfer * (left @ image @ side.T)) @ side.conj()).real / image.size


slips(
    transfer_steps,
    ("no_shift", "np.fft.fftshift", "", "np.fft.ifftshift", ""),
    ("wrong_shift", "ifftshift", "fftshift"),
    ("shift_not_undone", "np.fft.ifftshift", ""),
    ("magnitude_for_real", "np.real", "np.abs"),
    ("phase_lost", "spectrum *", "np.abs(spectrum) *"),
    ("one_dimensional_fft", "fft2", "fft"),
    ("no_transform", "np.real(np.fft.ifft2(product))", "image * transfer"),
    ("complex_result", "np.real", ""),
    ("clipped", "np.real(np.fft.ifft2(product))", "np.fft.ifft2(product).real.clip(0, 1)"),
)
slips(
    transfer_scipy,
    ("no_shift", "scipy.fft.ifftshift", ""),
    ("wrong_shift", "ifftshift", "fftshift"),
    ("magnitude_for_real", "return ", "return abs(", ".real", ")"),
)


@right("strongest_wave")
def wave_by_argmax(image, beyond):
    rows, cols = image.shape
    size = np.abs(np.fft.fftshift(np.fft.fft2(image)))
    u, v = np.ogrid[:rows, :cols]
    size[np.hypot(u - rows // 2, v - cols // 2) <= beyond] = 0
    row, col = np.unravel_index(size.argmax(), size.shape)
    return row - rows // 2, col - cols // 2


@right("strongest_wave")
def wave_by_loops(image, beyond):
    size, best = abs(scipy.fft.fft2(image)), (0, 0, 0)
    for u in range(image.shape[0] // 2 + 1):
        for v in range(-(image.shape[1] // 2), image.shape[1] // 2 + 1):
            if math.hypot(u, v) > beyond:
                best = max(best, (size[u, v], u, v))
    return list(best[1:])


slips(
    wave_by_argmax,
    ("scene_not_blanked", "<= beyond", "== 0"),
    ("scene_not_blanked", "np.fft.fftshift", ""),
    ("index_for_frequency", "row - rows // 2, col - cols // 2", "row, col"),
    ("axes_swapped", "row - rows // 2, col - cols // 2", "col - cols // 2, row - rows // 2"),
    ("real_part_only", "np.abs", ""),
    ("off_center", "row - rows // 2", "row - rows / 2"),
)
