"""Smoothing by partial differential equations (lab 07). Nothing flows through the border."""

import math
from functools import partial
from typing import Any

import cv2
import numpy as np
from numpy.typing import ArrayLike

from ..images._arguments import number, one_of, whole_number
from ..images._pixels import Image, as_float
from ._bands import Advance, batches, each_channel, evolve, sweep
from ._frequency import filter_mirrored
from ._linear import bell, gaussian
from ._numerics import exp_minus, gray_level, reciprocal
from ._recording import recorded
from ._windows import WIDEST

_MOST_ITERATIONS = 2000


@recorded
def heat(image: ArrayLike, time: float) -> Image:
    """Let brightness spread like heat, du/dt = u_xx + u_yy, until `time` (lab 07).

    The solution is a Gaussian blur of standard deviation sqrt(2 time) pixels. Below a time of
    about 0.3 a Gaussian sampled on the pixel grid spreads too little, so it is widened until its
    variance really is 2 time.

    Examples
    --------
    >>> heat([[0, 0, 1, 0, 0]], 0.01).round(3)
    array([[0.  , 0.01, 0.98, 0.01, 0.  ]])
    """
    variance = 2 * min(number("time", time, at_least=0), 1e30)  # By then any image is flat.
    radius = math.ceil(5 * math.sqrt(variance))
    if radius > WIDEST // 2:
        pixels = as_float(image)
        rows, cols = pixels.shape[:2]
        decay = 2 * math.pi**2 * variance
        return filter_mirrored(
            pixels, lambda u, v: np.exp(-decay * ((u / rows) ** 2 + (v / cols) ** 2))
        )
    return gaussian(image, _sigma_on_grid(variance), radius=radius + (radius < 4))


@recorded
def perona_malik(
    image: ArrayLike, iterations: int, k: float, *, step: float = 0.2, conductance: str = "rational"
) -> Image:
    """Diffuse within regions but hardly across edges (lab 07).

    Each iteration does u += step * sum(g(|d|) d), where d = neighbour - u for the four
    neighbours.

    Parameters
    ----------
    k
        Differences well above k count as edges. In grey levels on the image's scale.
    step
        The time step. Above 0.25 the scheme is unstable, and is refused.
    conductance
        ``"rational"``: g(s) = 1 / (1 + (s/k)^2). ``"exponential"``: g(s) = exp(-(s/k)^2).

    Examples
    --------
    >>> perona_malik([[0.1, 0.2, 0.1, 0.9, 0.8]], 10, k=0.05).round(2)
    array([[0.13, 0.14, 0.14, 0.85, 0.84]])
    """
    pixels, step = as_float(image), _stable(step)
    per_level = reciprocal(gray_level("k", k, pixels), pixels)
    rational = one_of("conductance", conductance, ("rational", "exponential")) == "rational"

    def flow(d: Image) -> Image:
        s = d * per_level
        s *= s
        if rational:
            s += 1
            return np.divide(d, s, out=d)
        return np.multiply(d, exp_minus(s), out=d)

    def iterate(u: Image) -> Image:
        u += step * _divergence(*map(flow, _gradient(u)))
        return u

    return evolve(iterate, pixels, whole_number("iterations", iterations))


@recorded
def total_variation(image: ArrayLike, weight: float, *, iterations: int | None = None) -> Image:
    """Return the u that minimises sum((u - image)^2) / 2 + weight * sum(|gradient u|) (lab 07).

    The solver is Chambolle and Pock's accelerated primal-dual method.

    Parameters
    ----------
    weight
        In grey levels. Start near the noise's sigma; more gives flatter steps.
    iterations
        By default the solver runs until the image has settled.

    Examples
    --------
    >>> total_variation([[0.0, 0.0, 1.0, 1.0]], 0.2).round(2)
    array([[0.1, 0.1, 0.9, 0.9]])
    """
    pixels = as_float(image)
    weight = gray_level("weight", weight, pixels)
    most = _MOST_ITERATIONS if iterations is None else whole_number("iterations", iterations)
    if weight == 0 or most == 0:
        return pixels.copy()
    per_weight, sizes = reciprocal(weight, pixels), _step_sizes(most)

    def iterate(u: Image, down: Image, right: Image, g: Image, steps: range) -> list[Image]:
        down[-1], right[:, -1] = 0, 0  # Nothing flows through a band's edge either.
        for tau, theta, sigma in sizes[steps.start : steps.stop]:
            # u moves towards g + weight * div(p), and p, kept within length 1, along u's gradient.
            move = _divergence(down, right)
            move *= 1 / per_weight
            move += g
            move -= u
            ahead: Any = cv2.scaleAdd(move, (1 + theta) * tau / (1 + tau), u)
            cv2.scaleAdd(move, tau / (1 + tau), u, dst=u)
            for p, slope in zip((down, right), _gradient(ahead), strict=True):
                cv2.scaleAdd(slope, min(sigma * per_weight, 1e15), p, dst=p)
            length = np.sqrt(np.maximum(down * down + right * right, 1))
            down /= length
            right /= length
        return [u, down, right]

    def solve(g: Image, advance: Advance) -> Image:
        state = [g, np.zeros_like(g), np.zeros_like(g)]
        settled = 1e-4 * float(np.ptp(g)) * math.sqrt(g.size)
        for steps in batches(most):
            before = state[0]
            state = sweep(partial(iterate, steps=steps), [*state, g], len(steps) + 1, results=3)
            advance(len(steps))
            if iterations is None and cv2.norm(state[0], before) <= settled:
                break
        return state[0]

    return each_channel(solve, pixels, iterations)


@recorded
def curvature_flow(image: ArrayLike, iterations: int, *, step: float = 0.2) -> Image:
    """Smooth along the contours, never across them (lab 07).

    du/dt = (u_xx u_y^2 - 2 u_x u_y u_xy + u_yy u_x^2) / (u_x^2 + u_y^2)

    Each contour moves at the speed of its curvature: straight edges stay, corners round off and
    specks vanish. `step`, the time of one iteration, is at most 0.25.

    Examples
    --------
    >>> curvature_flow([[0, 0, 0], [0, 1, 0], [0, 0, 0]], 1)[1]
    array([0. , 0.6, 0. ])
    """
    step = _stable(step)

    def iterate(u: Image) -> Image:
        p = cv2.copyMakeBorder(u, 1, 1, 1, 1, cv2.BORDER_REPLICATE)
        above, below, left, right = p[:-2, 1:-1], p[2:, 1:-1], p[1:-1, :-2], p[1:-1, 2:]
        ux, uy = (right - left) / 2, (below - above) / 2
        uxx, uyy = (left - u) + (right - u), (above - u) + (below - u)
        uxy = ((p[2:, 2:] - p[2:, :-2]) - (p[:-2, 2:] - p[:-2, :-2])) / 4
        # At a peak or on a ridge there is no gradient to give the contour's direction. The
        # gentler of the two bends stands in, so that a speck sinks and a straight line stays.
        gentler = np.maximum(np.minimum(uxx, uyy), np.minimum(np.maximum(uxx, uyy), 0))
        little = 1e-6 * gentler**2 + np.finfo(u.dtype).tiny
        along = uxx * uy**2 - 2 * ux * uy * uxy + uyy * ux**2
        return u + step * (along + little * gentler) / (ux**2 + uy**2 + little)

    return evolve(iterate, as_float(image), whole_number("iterations", iterations))


def _stable(step: float) -> float:
    step = number("step", step, above=0)
    if step > 0.25:
        raise ValueError(
            f"step is {step:g}, but above 0.25 the scheme is unstable and the image blows up. "
            "Give 0.25 or less, and more iterations."
        )
    return step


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


def _sigma_on_grid(variance: float) -> float:
    """The sigma whose Gaussian, sampled at whole pixels, has this variance."""
    if variance == 0 or variance >= 1:
        return math.sqrt(variance)
    low, high = 0.0, 1.001
    for _ in range(40):
        sigma = (low + high) / 2
        spread = np.average(np.arange(-6, 7) ** 2, weights=bell(6, sigma))
        low, high = (sigma, high) if spread < variance else (low, sigma)
    return sigma
