"""Draw one panel into a box of a matplotlib figure."""

import math
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle
from matplotlib.ticker import FuncFormatter, LogLocator

from ._panels import ACCENT_COLOR, LINE_COLORS, Matrix, Panel, Picture, Plot, Surface

DPI = 100
MUTED = "#5a6270"
_BARS = "#a9bfd3"
_WIDE_PLOT = 520


class Box(NamedTuple):
    """A rectangle in pixels, from the figure's top left corner."""

    left: float
    top: float
    width: float
    height: float


def draw(figure: Figure, box: Box, panel: Panel) -> Axes:
    match panel:
        case Picture():
            return _picture(_axes(figure, _fitted(box, panel.values.shape)), panel, box)
        case Matrix():
            box = _fitted(_inside_labels(box) if panel.labels else box, panel.values.shape)
            return _matrix(_axes(figure, box), panel, box.width / panel.values.shape[1])
        case Surface():
            return _surface(
                _axes(figure, box._replace(width=box.width - 22), projection="3d"), panel
            )
        case Plot():
            axes = _plot(_axes(figure, _inside_labels(box)), panel, box.width > _WIDE_PLOT)
            _keep_within(axes, box)
            return axes


def outline(axes: Axes, box: Box, color: str, thickness: float, *, clip: bool = False) -> None:
    """Frame the pixels of `box`, which is in the image's own rows and columns."""
    corner = (box.left - 0.5, box.top - 0.5)
    frame = Rectangle(corner, box.width, box.height, fill=False, ec=color, lw=thickness)
    axes.add_patch(frame).set_clip_on(clip)


def _axes(figure: Figure, box: Box, **options: Any) -> Axes:
    width, height = figure.get_size_inches() * DPI
    bottom = height - box.top - box.height
    area = (box.left / width, bottom / height, box.width / width, box.height / height)
    return figure.add_axes(area, **options)


def _inside_labels(box: Box) -> Box:
    return Box(box.left + 52, box.top + 2, box.width - 62, box.height - 40)


def _keep_within(axes: Axes, box: Box) -> None:
    """Narrow the axes until long tick labels, and a legend beside them, fit in the box."""
    needed, area = axes.get_tightbbox(), axes.get_position()
    if needed is not None:
        scale = area.width / axes.bbox.width
        left = scale * max(box.left - needed.x0, 0)
        right = scale * max(needed.x1 - box.left - box.width, 0)
        width = max(area.width - left - right, area.width / 3)
        axes.set_position((area.x0 + left, area.y0, width, area.height))


def _fitted(box: Box, shape: tuple[int, ...]) -> Box:
    scale = min(box.height / shape[0], box.width / shape[1])
    height, width = max(round(shape[0] * scale), 1), max(round(shape[1] * scale), 1)
    return Box(box.left + (box.width - width) // 2, box.top, width, height)


def _picture(axes: Axes, picture: Picture, box: Box) -> Axes:
    rows, cols = picture.values.shape[:2]
    # Skipping pixels keeps the strength of the noise; averaging them would hide it.
    stride = max(1, math.floor(max(rows / box.height, cols / box.width)))
    low, high = picture.limits
    values = picture.values[::stride, ::stride]
    if picture.kind == "drawing":
        values = picture.values
    elif (
        picture.kind == "map" and (block := math.ceil(max(rows / box.height, cols / box.width))) > 1
    ):
        # A spectrum's peak is a single pixel, which skipping would lose.
        values = np.maximum.reduceat(picture.values, range(0, rows, block), axis=0)
        values = np.maximum.reduceat(values, range(0, cols, block), axis=1)
    shades = np.clip((values - low) / (high - low), 0, 1)
    axes.imshow(
        shades,
        cmap=picture.colormap,
        vmin=0,
        vmax=1,
        interpolation="antialiased" if picture.kind == "drawing" else "nearest",
        aspect="auto",
        extent=(-0.5, cols - 0.5, rows - 0.5, -0.5),
    )
    axes.set_axis_off()
    for label, top, left, height, width in picture.outlines:
        outline(axes, Box(left, top, width, height), ACCENT_COLOR, 1.3, clip=True)
        plate = {"facecolor": ACCENT_COLOR, "lw": 0, "pad": 1}
        axes.text(left, top, label, va="top", size=8.5, bbox=plate, clip_on=True)
    return axes


def _matrix(axes: Axes, matrix: Matrix, cell_width: float) -> Axes:
    low, high = matrix.limits
    shades = 0.12 + 0.8 * np.clip((matrix.values - low) / (high - low), 0, 1)
    axes.imshow(shades, cmap="gray", vmin=0, vmax=1, interpolation="nearest", aspect="auto")
    texts = {
        at: "" if np.isnan(value) else f"{value:z.{matrix.digits}f}"
        for at, value in np.ndenumerate(matrix.values)
    }
    size = min(13, 0.95 * cell_width / max(1, *map(len, texts.values())))
    for (row, col), text in texts.items():
        color = "black" if shades[row, col] > 0.5 else "white"
        axes.text(col, row, text, ha="center", va="center", color=color, size=size)
        outline(axes, Box(col, row, 1, 1), "white" if text else "#d5d9df", 0.7)
    if matrix.marked is not None:
        for row, col in np.argwhere(matrix.marked):
            outline(axes, Box(col, row, 1, 1), matrix.mark_color, 3 if matrix.best else 2.2)
    axes.set(xticks=[], yticks=[], frame_on=False)
    for axis, (name, labels) in zip((axes.yaxis, axes.xaxis), matrix.labels, strict=False):
        axis.set_ticks(range(len(labels)), labels)
        axis.set_label_text(name)
    return axes


def _surface(axes: Any, surface: Surface) -> Axes:
    row, col = np.indices(surface.values.shape)
    mesh = {"rcount": 64, "ccount": 64, "lw": 0, "antialiased": False}
    axes.plot_surface(col, row, surface.values, cmap="viridis", **mesh)
    axes.set(xticks=[], yticks=[])
    axes.set_box_aspect((1, 1, 0.65), zoom=1.02)
    axes.locator_params(axis="z", nbins=3)
    axes.tick_params(labelsize=8, pad=0)
    axes.patch.set_visible(False)
    return axes


def _plot(axes: Axes, plot: Plot, legend_beside: bool) -> Axes:
    for index, series in enumerate(plot.series):
        color = LINE_COLORS[index % len(LINE_COLORS)]
        if series.style == "bars":
            half = (series.x[1] - series.x[0]) / 2
            edges = np.append(series.x - half, series.x[-1] + half)
            axes.stairs(series.y, edges, fill=True, color=_BARS, label=series.label)
        else:
            style = {"line": "-", "dashed": "--", "dots": "o"}[series.style]
            size = 5 if len(series.x) <= 40 else 2.5
            axes.plot(series.x, series.y, style, color=color, label=series.label, lw=1.7, ms=size)
    for label, x in plot.marks.items():
        axes.axvline(x, color=MUTED, lw=1, ls=":")
        place = axes.get_xaxis_transform()
        axes.text(x, 0.02, f" {label}", transform=place, color=MUTED, size=9, clip_on=True)
    if plot.logx:
        axes.set_xscale("log")
        if len(plot.series[0].x) < 10:
            axes.set_xticks(plot.series[0].x)
        elif np.ptp(np.log10(axes.get_xlim())) < 2.9:
            axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    if plot.logy:
        axes.set_yscale("log")
    axes.minorticks_off()
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_formatter(FuncFormatter(lambda value, _: _tick(value)))
    axes.set(xlabel=plot.xlabel, ylabel=plot.ylabel, xlim=plot.xlim, ylim=plot.ylim)
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(color="#e6e8ec", lw=0.7)
    axes.set_axisbelow(True)
    if len(plot.series) > 1:
        beside: dict[str, Any] = {"loc": "upper left", "bbox_to_anchor": (1, 1)}
        where = beside if legend_beside else {}
        axes.legend(fontsize=8.5, framealpha=0.85, edgecolor="none", handlelength=1.6, **where)
    return axes


def _tick(value: float) -> str:
    return f"{round(value, 12):zg}".replace("1e-05", "0.00001")
