"""The smoothing filters of the course. To read one, type ``dl.filters.midpoint??``.

Every filter takes a grey or colour image and returns a new float array of the same shape,
neither clipped nor rescaled. Colour channels are filtered one by one unless a filter says
otherwise. The window filters share three parameters:

size
    The window's width in pixels, or ``(rows, cols)``: odd, and at most 201.
footprint
    In place of `size`, an array that is true on the pixels to use; see `footprint`.
border
    What lies beyond the edge of the row ``a b c d``::

        "symmetric"   b a | a b c d | d c      "edge"       a a | a b c d | d d
        "reflect"     c b | a b c d | c b      "constant"   0 0 | a b c d | 0 0
        "wrap"        c d | a b c d | a b

    or ``"keep"``, which leaves the pixels whose window does not fit unchanged.

The body of each filter is its definition in NumPy, and sees its arguments already checked. In a
window filter, ``values = windows(image, ...)`` holds every pixel's window along its last axis. The
other filters are written for one channel. Where OpenCV is installed, a quicker twin with the same
result runs in the body's place.
"""

from ._adaptive import adaptive_local, adaptive_median
from ._blind import denoise
from ._bm3d import bm3d
from ._diffusion import curvature_flow, heat, perona_malik, total_variation
from ._frequency import apply_transfer, bandpass, bandreject, highpass, lowpass, notch
from ._inspection import weights
from ._linear import convolve, correlate, gaussian, gaussian_kernel
from ._means import contraharmonic_mean, geometric_mean, harmonic_mean, mean
from ._ranks import alpha_trimmed_mean, maximum, median, midpoint, minimum
from ._wavelets import wavelet_diffusion, wavelet_shrink
from ._weighted import bilateral, fuzzy_mean, nl_means
from ._windows import footprint

__all__ = [
    "adaptive_local",
    "adaptive_median",
    "alpha_trimmed_mean",
    "apply_transfer",
    "bandpass",
    "bandreject",
    "bilateral",
    "bm3d",
    "contraharmonic_mean",
    "convolve",
    "correlate",
    "curvature_flow",
    "denoise",
    "footprint",
    "fuzzy_mean",
    "gaussian",
    "gaussian_kernel",
    "geometric_mean",
    "harmonic_mean",
    "heat",
    "highpass",
    "lowpass",
    "maximum",
    "mean",
    "median",
    "midpoint",
    "minimum",
    "nl_means",
    "notch",
    "perona_malik",
    "total_variation",
    "wavelet_diffusion",
    "wavelet_shrink",
    "weights",
]
