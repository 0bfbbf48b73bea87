"""A student's kept figures, predictions and cover, as a notebook stores them.

CONTRIBUTING.md describes the format.
"""

from ._reading import read_work
from ._records import FORMAT, KEY, Cover, KeptFigure, PanelScore, Prediction, Work
from ._student_copy import remove_work, seal_predictions

__all__ = [
    "FORMAT",
    "KEY",
    "Cover",
    "KeptFigure",
    "PanelScore",
    "Prediction",
    "Work",
    "read_work",
    "remove_work",
    "seal_predictions",
]
