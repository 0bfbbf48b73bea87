"""Where the shipped course and the sample photos live: in the wheel, or beside it in a clone."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
INSTALLED = (_PACKAGE / "_bundled").is_dir()
_ROOT = _PACKAGE / "_bundled" if INSTALLED else _PACKAGE.parent

LABS = _ROOT / "labs"
DATA = _ROOT / "data"

# A notebook's folder, noted before any cell can change directory.
try:
    STARTED_IN = Path.cwd()
except OSError:
    STARTED_IN = Path()
