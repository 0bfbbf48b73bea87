"""Panels for what is not a plain photo. Give them to `dl.show`, or return them to `dl.explore`."""

from .display._views import curves, heatmap, histogram, matrix, signed, spectrum, surface

__all__ = ["curves", "heatmap", "histogram", "matrix", "signed", "spectrum", "surface"]
