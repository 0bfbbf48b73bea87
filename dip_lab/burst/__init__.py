"""Many frames of one scene: reading, simulating, aligning and averaging them (lab 02).

Wherever a function takes `frames`, it accepts a `Burst`, any list or generator of images, an array
whose first axis counts the frames, or anything that `load` accepts.
"""

from ._combining import average, median
from ._frames import Burst
from ._loading import load
from ._measuring import noise_curve
from ._placing import register
from ._simulation import simulate

__all__ = ["Burst", "average", "load", "median", "noise_curve", "register", "simulate"]
