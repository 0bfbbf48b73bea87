"""Whether an image is on the 0-1 scale. Only functions that need white to be 1 ask."""

import numpy as np

from ._pixels import Image
from ._warning import warn_caller

# It leaves the values out, so that Python shows it once however far a slider moves.
RUNS_TO_255 = (
    "The image runs far above 1, as on the 0-255 scale, but here 1 is white. Divide it by 255; or "
    "convert a uint8 image with dl.as_float(image), which scales it, not with .astype(float)."
)


def runs_to_255(image: Image) -> bool:
    """Say whether white is plainly far above 1.

    Unclipped noise and a filter that has blown up also leave 0-1, but they swing both ways.
    """
    highest = float(image.max())
    if highest <= 4:
        return False
    lowest = float(image.min())
    if lowest >= 0 and 32 <= highest <= 255:  # Even a night sky has its stars.
        return True
    return lowest > -highest / 2 and float(image.mean(dtype=np.float64)) > 2


def warn_unless_white_is_1(*images: Image, advice: str = "") -> None:
    if any(map(runs_to_255, images)):
        warn_caller(f"{RUNS_TO_255} {advice}".strip())
