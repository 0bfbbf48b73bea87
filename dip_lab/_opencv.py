"""OpenCV, where it is installed. Filters, noise and metrics are only slower without it."""

from importlib import import_module
from typing import Any

from numpy.typing import NDArray

try:
    cv2: Any = import_module("cv2")
except ImportError:
    cv2 = None


def gaussian_blur(image: NDArray[Any], sigma: float, radius: int) -> NDArray[Any]:
    """Blur each channel, with the border "reflect"."""
    if cv2:
        return cv2.GaussianBlur(image, (2 * radius + 1, 2 * radius + 1), sigma)
    from scipy import ndimage

    return ndimage.gaussian_filter(image, sigma, mode="mirror", radius=radius, axes=(0, 1))
