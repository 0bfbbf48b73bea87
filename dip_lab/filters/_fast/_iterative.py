"""Twins of the diffusion and wavelet filters, which run in overlapping bands."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np
import pywt

from ..._opencv import cv2
from ...images._pixels import Image
from .._solving import MOST_ITERATIONS, SETTLED, heat_kernel
from .._windows import WIDEST, box
from ._bands import Advance, batches, each_channel, evolve, sweep
from ._frequency import filter_mirrored
from ._means import gaussian
from ._numerics import exp, widened


def heat(image: Image, time: float) -> Image:
    sigma, radius = heat_kernel(time)
    if 2 * radius + 1 <= WIDEST:
        return gaussian(image, box(2 * radius + 1), "symmetric", max(sigma, 1e-3))
    rows, cols = image.shape[:2]
    decay = 4 * math.pi**2 * time
    return filter_mirrored(image, lambda u, v: np.exp(-decay * ((u / rows) ** 2 + (v / cols) ** 2)))


def perona_malik(image: Image, iterations: int, k: float, step: float, conductance: str) -> Image:
    lowest = -(min(float(np.ptp(image)) / k, 1e6) ** 2) if conductance == "exponential" else 0

    def flow(d: Image) -> Image:
        s = d * (1 / k)
        if conductance == "rational":
            s *= s
            s += 1
            return np.divide(d, s, out=d)
        return np.multiply(d, exp(cv2.multiply(s, s, s, -1), lowest), out=d)

    def iterate(u: Image) -> Image:
        return cv2.scaleAdd(_divergence(*map(flow, _gradient(u))), step, u, u)

    return evolve(iterate, image, iterations)


def total_variation(image: Image, weight: float, iterations: int | None) -> Image:
    most = MOST_ITERATIONS if iterations is None else iterations
    if weight == 0 or most == 0:
        return image.copy()
    per_weight, sizes = 1 / weight, _step_sizes(most)

    def iterate(u: Image, down: Image, right: Image, g: Image, steps: range) -> list[Image]:
        down[-1], right[:, -1] = 0, 0  # Nothing flows through a band's edge either.
        for tau, theta, sigma in sizes[steps.start : steps.stop]:
            # u moves towards g + weight * div(p), and p, kept within length 1, along u's gradient.
            move = _divergence(down, right)
            move *= weight
            move += g
            move -= u
            ahead = cv2.scaleAdd(move, (1 + theta) * tau / (1 + tau), u)
            cv2.scaleAdd(move, tau / (1 + tau), u, dst=u)
            for p, slope in zip((down, right), _gradient(ahead), strict=True):
                cv2.scaleAdd(slope, min(sigma * per_weight, 1e15), p, dst=p)
            length = np.sqrt(np.maximum(down * down + right * right, 1))
            down /= length
            right /= length
        return [u, down, right]

    def solve(g: Image, advance: Advance) -> Image:
        state = [g, np.zeros_like(g), np.zeros_like(g)]
        settled = SETTLED * float(np.ptp(g)) * math.sqrt(g.size)
        for steps in batches(most):
            before = state[0]
            state = sweep(partial(iterate, steps=steps), [*state, g], len(steps) + 1, results=3)
            advance(len(steps))
            if iterations is None and cv2.norm(state[0], before) <= settled:
                break
        return state[0]

    return each_channel(solve, image, iterations)


def curvature_flow(image: Image, iterations: int, step: float) -> Image:
    def iterate(band: Image) -> Image:
        u = widened(band, np.ptp(band))
        rows, cols = u.shape
        # As one long row (see `fold`), each neighbour is a slice of contiguous memory.
        p = cv2.copyMakeBorder(u, 1, 2, 1, 1, cv2.BORDER_REPLICATE).ravel()
        stride = cols + 2
        nw, n, ne, w, u, e, sw, s, se = (
            p[down * stride + right :][: rows * stride].reshape(rows, stride)
            for down, right in np.ndindex(3, 3)
        )
        ux, uy = e - w, s - n  # Twice the gradient.
        uxx, uyy, rising, falling = (
            cv2.scaleAdd(u, -2, a + b) for a, b in ((w, e), (n, s), (sw, ne), (nw, se))
        )
        low, high = np.minimum(uxx, uyy), np.maximum(uxx, uyy)
        for bend in (rising, falling):
            np.minimum(low, bend, out=low)
            np.maximum(high, bend, out=high)
        gentlest = np.maximum(low, cv2.threshold(high, 0, 0, cv2.THRESH_TRUNC, high)[1], out=low)
        # The definition's `along` times the slope squared, gathered in `falling` to save memory.
        # The rising diagonal weighs max(ux uy, 0), and the falling one max(-ux uy, 0).
        both = np.multiply(ux, uy, out=high)
        positive = cv2.threshold(both, 0, 0, cv2.THRESH_TOZERO)[1]
        np.subtract(positive, both, out=both)
        falling *= both
        cv2.accumulateProduct(positive, rising, falling)
        both += positive  # Now |ux uy|.
        for slope, bend in ((uy, uxx), (ux, uyy)):
            slope *= slope
            cv2.accumulateProduct(np.subtract(slope, both, out=rising), bend, falling)
        ux += uy
        falling /= ux
        np.copyto(falling, gentlest, where=ux <= cv2.multiply(gentlest, gentlest, uy, 4e-6))
        return cv2.scaleAdd(falling, step, u, falling)[:, :cols]

    return evolve(iterate, image, iterations)


def wavelet_shrink(
    image: Image, definition: Callable[[Image], Image], wavelet: str, levels: int
) -> Image:
    # A multiple of 2^levels, so that every band is halved along the same lines.
    reach = pywt.Wavelet(wavelet).dec_len << levels

    def solve(g: Image, advance: Advance) -> Image:
        return sweep(lambda band: [definition(band)], [g], reach, advance=advance)[0]

    return each_channel(solve, image, image.shape[0] * image.shape[1])


def _gradient(u: Image) -> tuple[Image, Image]:
    """The differences to the pixel below and to the right; 0 where there is none."""
    down, right = np.empty_like(u), np.empty_like(u)
    np.subtract(u[1:], u[:-1], out=down[:-1])
    np.subtract(u.ravel()[1:], u.ravel()[:-1], out=right.ravel()[:-1])
    down[-1], right[:, -1] = 0, 0
    return down, right


def _divergence(down: Image, right: Image) -> Image:
    """What each pixel gains from flows that are laid out as `_gradient` gives them."""
    gain = down + right
    gain[1:] -= down[:-1]
    gain.ravel()[1:] -= right.ravel()[:-1]
    return gain


def _step_sizes(count: int) -> list[tuple[float, float, float]]:
    """The primal step, the overshoot and the dual step of each iteration."""
    sizes, tau = [], 1.0
    for _ in range(count):
        theta = 1 / math.sqrt(1 + tau)
        sizes.append((tau, theta, 1 / (8 * tau * theta)))
        tau *= theta
    return sizes
