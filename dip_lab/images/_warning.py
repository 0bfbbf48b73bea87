"""Warnings that point at the user's line, not at a line of this package."""

import warnings
from pathlib import Path
from sys import _getframe

_PACKAGE = str(Path(__file__).parents[1])


def warn_caller(message: str, category: type[UserWarning] = UserWarning) -> None:
    level, frame = 1, _getframe()
    while frame.f_back is not None and frame.f_code.co_filename.startswith(_PACKAGE):
        level, frame = level + 1, frame.f_back
    warnings.warn(message, category, stacklevel=level)
