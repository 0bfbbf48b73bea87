"""What the function is given: the image, or a movable full-resolution region of a large one."""

import math
import os
from dataclasses import replace
from typing import Any

import ipywidgets as widgets
import numpy as np
from numpy.typing import ArrayLike

from ...images._arguments import whole_number
from ...images._pixels import Image, as_float
from .._panels import Panel, Picture

_LARGEST_WHOLE = 800 * 800
_REGION_SIDE = 512
_OVERVIEW_SIDE = 240


class Subject:
    """The image and its reference. Anything that is no image, such as a burst, passes through."""

    def __init__(self, image: Any, reference: ArrayLike | None, region: int | None) -> None:
        self._source = image
        self._shape: tuple[int, ...] | None = None
        self._reference = None if reference is None else as_float(reference)
        self.controls: dict[str, widgets.IntSlider] = {}
        self.size: tuple[int, ...] = ()
        if _is_meant_as_image(image):
            pixels = as_float(image)
            self._source = image if isinstance(image, np.ndarray) else pixels
            self._shape = pixels.shape[:2]
            self._choose_region(self._shape, region)

    def _choose_region(self, shape: tuple[int, ...], side: int | None) -> None:
        if side is None:
            side = _REGION_SIDE if math.prod(shape) > _LARGEST_WHOLE else max(shape)
        side = whole_number("region", side, at_least=1)
        self.size = tuple(min(side, length) for length in shape)
        for name, length in zip(("region top", "region left"), shape, strict=True):
            if (room := length - side) > 0:
                self.controls[name] = widgets.IntSlider(room // 2, max=room, description=name)

    @property
    def corner(self) -> tuple[int, int]:
        top, left = (self.controls.get(name) for name in ("region top", "region left"))
        return (top.value if top else 0, left.value if left else 0)

    def move_to(self, top: int, left: int) -> None:
        for name, control in self.controls.items():
            control.value = top if name == "region top" else left

    @property
    def image(self) -> Image | None:
        return None if self._shape is None else as_float(self.crop(self._source))

    @property
    def reference(self) -> Image | None:
        return self.crop(self._reference)

    def positional_arguments(self) -> list[Any]:
        """A fresh copy of the image, so that a function that works in place spoils nothing."""
        if self._source is None:
            return []
        source = self.crop(self._source)
        return [source.copy() if isinstance(source, np.ndarray) else source]

    def crop(self, value: Any) -> Any:
        """The region of any array as large as the whole image; other values as they are."""
        if not self.controls or not isinstance(value, np.ndarray) or value.shape[:2] != self._shape:
            return value
        top, left = self.corner
        return value[top : top + self.size[0], left : left + self.size[1]]

    def crop_panel(self, panel: Panel) -> Panel:
        if self.controls and isinstance(panel, Picture) and panel.kind != "map":
            return replace(panel, values=self.crop(panel.values))
        return panel

    def overview(self) -> tuple[Picture, tuple[int, ...]] | None:
        """A thumbnail of the whole image, and that image's shape, if only a region is shown."""
        if not self.controls or self._shape is None:
            return None
        stride = math.ceil(max(self._shape) / _OVERVIEW_SIDE)
        return Picture(as_float(self._source[::stride, ::stride])), self._shape


def _is_meant_as_image(value: Any) -> bool:
    if isinstance(value, np.ndarray):
        return value.ndim == 2 or (value.ndim == 3 and value.shape[2] <= 4)
    if isinstance(value, list) and value:
        return isinstance(value[0], list | tuple)
    return isinstance(value, str | bytes | os.PathLike)  # as_float explains what to do instead
