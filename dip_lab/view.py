"""Panels for what is not a plain photo. Give them to `dl.show`, or return them to `dl.explore`."""

from .display._views import curves, heatmap, histogram, matrix, outlined, signed, spectrum, surface
from .display._window_step import window_step

__all__ = [
    "curves",
    "heatmap",
    "histogram",
    "matrix",
    "outlined",
    "signed",
    "spectrum",
    "surface",
    "window_step",
]
