"""Where the labs and the sample photos live: in the wheel, or beside the package in a clone."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
_ROOT = _PACKAGE / "_bundled" if (_PACKAGE / "_bundled").is_dir() else _PACKAGE.parent

LABS = _ROOT / "labs"
DATA = _ROOT / "data"
