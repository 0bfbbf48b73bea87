"""What the diffusion filters' definitions and twins must agree on."""

import math

import numpy as np

# Total variation stops once ten iterations move the pixels by this share of the image's range.
SETTLED = 1e-4
MOST_ITERATIONS = 2000


def heat_kernel(time: float) -> tuple[float, int]:
    """Return the sigma and radius of a Gaussian whose variance on the pixel grid is 2 time."""
    variance = 2 * time
    sigma = math.sqrt(variance)
    radius = math.ceil(5 * sigma)
    if 0 < variance < 1:  # So narrow a Gaussian spreads too little: search for a wider one.
        low, high, squares = 0.0, 1.001, np.arange(-6, 7) ** 2
        for _ in range(40):
            sigma = (low + high) / 2
            weights = np.exp(-np.minimum(squares / (2 * sigma**2), 600))
            is_narrow = np.average(squares, weights=weights) < variance
            low, high = (sigma, high) if is_narrow else (low, sigma)
    return sigma, radius + (radius < 4)
