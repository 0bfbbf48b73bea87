"""What one panel of a figure holds. `show` draws these with matplotlib, `explore` in the page."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple, TypeAlias

from numpy.typing import NDArray

from ..images._pixels import Image, as_float

# Okabe and Ito's palette, which colour-blind readers can tell apart.
LINE_COLORS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#7f7f7f")
ACCENT_COLOR, BEST_COLOR, MARK_COLOR = "#ffb000", "#009e73", "#e3242b"


class Outline(NamedTuple):
    label: str
    top: int
    left: int
    rows: int
    cols: int


@dataclass(frozen=True, eq=False)
class Picture:
    """Pixels, with `limits` mapped to the two ends of a matplotlib colour map."""

    values: Image
    limits: tuple[float, float] = (0.0, 1.0)
    colormap: str = "gray"
    # Only a photo is scored. A map is a spectrum or a kernel, and a drawing a matplotlib figure.
    kind: Literal["photo", "difference", "map", "drawing"] = "photo"
    note: str = ""
    outlines: tuple[Outline, ...] = ()

    @property
    def is_scene(self) -> bool:
        """Photos and their differences share one zoom and one region."""
        return self.kind in ("photo", "difference")


@dataclass(frozen=True, eq=False)
class Matrix:
    """A few pixels with their values written on them; NaN is left empty.

    `marked` pixels get a red frame, or a green one if they are the `best`.
    """

    values: Image
    limits: tuple[float, float]
    digits: int
    marked: NDArray[Any] | None = None
    # Empty, or the rows' name and labels followed by the columns'.
    labels: tuple[tuple[str, tuple[str, ...]], ...] = ()
    best: bool = False
    note: str = ""

    @property
    def mark_color(self) -> str:
        return BEST_COLOR if self.best else MARK_COLOR


@dataclass(frozen=True, eq=False)
class Surface:
    """Values drawn as heights."""

    values: Image


@dataclass(frozen=True, eq=False)
class Series:
    """One curve of a plot. Bars are centred on evenly spaced `x`."""

    label: str
    x: NDArray[Any]
    y: NDArray[Any]
    style: Literal["line", "dashed", "dots", "bars"] = "line"


@dataclass(frozen=True, eq=False)
class Plot:
    """Curves on one pair of axes. `marks` are labelled vertical lines."""

    series: tuple[Series, ...]
    xlabel: str = ""
    ylabel: str = ""
    xlim: tuple[float, float] | None = None
    ylim: tuple[float, float] | None = None
    logx: bool = False
    logy: bool = False
    marks: Mapping[str, float] = field(default_factory=dict)
    note: str = ""


Panel: TypeAlias = Picture | Matrix | Surface | Plot


def as_panel(content: Any) -> Panel:
    """Pass a panel through, and show anything else as a photo on the 0-1 scale."""
    return content if isinstance(content, Panel) else Picture(as_float(content))
