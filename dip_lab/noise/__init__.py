"""Noise models, and the way back: naming and measuring the noise in an image (labs 01 and 09).

Every model returns a new image of the same shape, and takes two keyword options:

clip
    Keep the result within 0-1, as a camera does. Clipping bends the histogram; turn it off to
    compare the noise with its theory.
rng
    A seed or a ``numpy.random.Generator``. The same seed gives the same noise.
"""

from ._camera import camera
from ._estimation import estimate_sigma
from ._identification import identify
from ._models import (
    erlang,
    exponential,
    film_grain,
    gaussian,
    periodic,
    poisson,
    rayleigh,
    salt_pepper,
    speckle,
    uniform,
)
from ._profile import profile

__all__ = [
    "camera",
    "erlang",
    "estimate_sigma",
    "exponential",
    "film_grain",
    "gaussian",
    "identify",
    "periodic",
    "poisson",
    "profile",
    "rayleigh",
    "salt_pepper",
    "speckle",
    "uniform",
]
