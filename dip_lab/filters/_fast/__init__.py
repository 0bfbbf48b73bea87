"""The filters' tuned twins: OpenCV, bands and threads.

Each takes checked arguments and gives its definition's result; tests/filters/test_twins.py holds
the two equal. They are imported without OpenCV too, so nothing may use it on import.
"""

# ruff: noqa: F401
from ._frequency import bandpass, bandreject, highpass, lowpass, notch
from ._iterative import curvature_flow, heat, perona_malik, total_variation, wavelet_shrink
from ._means import (
    adaptive_local,
    contraharmonic_mean,
    convolve,
    correlate,
    gaussian,
    geometric_mean,
    harmonic_mean,
    mean,
)
from ._ranks import adaptive_median, alpha_trimmed_mean, maximum, median, midpoint, minimum
from ._weighted import bilateral, fuzzy_mean, nl_means
