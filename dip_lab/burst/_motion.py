"""A hand's movement between two frames: a turn about the centre, then a shift."""

import math
from dataclasses import dataclass

import cv2
import numpy as np
from numpy.typing import NDArray

from ..images._pixels import Image


@dataclass(frozen=True)
class Motion:
    """The scene turned anticlockwise by `angle` degrees, then moved by `shift` (down, right)."""

    shift: tuple[float, float] = (0.0, 0.0)
    angle: float = 0.0

    def matrix(self, shape: tuple[int, ...]) -> Image:
        """The 2 x 3 matrix that takes a point (x, y) of the first frame to its new place."""
        matrix = np.array(cv2.getRotationMatrix2D(_center(shape), self.angle, 1), np.float64)
        matrix[:, 2] += self.shift[::-1]
        return matrix

    @staticmethod
    def from_matrix(matrix: Image, shape: tuple[int, ...]) -> "Motion":
        right, down = (matrix @ [*_center(shape), 1] - _center(shape)).tolist()
        return Motion((down, right), math.degrees(math.atan2(matrix[0, 1], matrix[0, 0])))

    def apply(self, image: Image) -> Image:
        return self._warp(image, 0)

    def undo(self, image: Image) -> Image:
        return self._warp(image, cv2.WARP_INVERSE_MAP)

    def covered(self, shape: tuple[int, ...]) -> NDArray[np.bool_]:
        """Which pixels of the first frame are still in view after the motion."""
        flags = cv2.INTER_NEAREST | cv2.WARP_INVERSE_MAP
        whole = np.ones(shape[:2], np.uint8)
        return cv2.warpAffine(whole, self.matrix(shape), shape[1::-1], flags=flags).view(np.bool_)

    def _warp(self, image: Image, direction: int) -> Image:
        if self == Motion():
            return image
        moved = cv2.warpAffine(
            image.astype(np.float32, copy=False),
            self.matrix(image.shape),
            image.shape[1::-1],
            flags=cv2.INTER_CUBIC | direction,
            borderMode=cv2.BORDER_REFLECT,
        )
        return moved.astype(image.dtype, copy=False)


def _center(shape: tuple[int, ...]) -> tuple[float, float]:
    return (shape[1] - 1) / 2, (shape[0] - 1) / 2
