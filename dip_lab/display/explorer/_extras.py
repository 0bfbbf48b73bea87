"""The panels that the toolbar adds on request."""

from collections.abc import Callable, Collection
from dataclasses import dataclass, replace

import numpy as np

from ...images._pixels import Image, as_float, to_gray
from .. import _views
from .._panels import Panel, Picture, Plot
from ._evaluation import Evaluation
from ._subject import Subject


@dataclass(frozen=True)
class Comparison:
    """The result, and the images of its size that it can be set against."""

    title: str
    result: Image
    before: dict[str, Image]  # what went in, under its title; empty if unknown
    reference: Image | None
    row: int
    corner: tuple[int, int]

    @property
    def images(self) -> dict[str, Image]:
        return {**self.before, self.title: self.result}


def compare(evaluation: Evaluation, subject: Subject, row: int | None) -> Comparison | None:
    if not evaluation.photos:
        return None
    *others, (title, picture) = evaluation.photos.items()
    result = picture.values
    candidates = {name: other.values for name, other in others}
    if (call := evaluation.call_behind(picture)) is not None:
        source = as_float(call.image)
        same = (name for name, values in candidates.items() if np.array_equal(values, source))
        candidates = {next(same, "Input"): source}
    elif subject.image is not None:
        candidates.setdefault("Input", subject.image)
    before = [(name, values) for name, values in candidates.items() if values.shape == result.shape]
    reference = subject.reference
    if reference is not None and reference.shape != result.shape:
        reference = None
    row = len(result) // 2 if row is None else min(row, len(result) - 1)
    return Comparison(title, result, dict(before[:1]), reference, row, subject.corner)


def available(comparison: Comparison | None) -> list[str]:
    if comparison is None:
        return []
    lacking = {"reference": comparison.reference is None, "removed": not comparison.before}
    return [name for name in _MAKERS if not lacking.get(name)]


def extra_panels(comparison: Comparison | None, wanted: Collection[str]) -> list[tuple[str, Panel]]:
    if comparison is None:
        return []
    return [_MAKERS[name](comparison) for name in available(comparison) if name in wanted]


def _reference(comparison: Comparison) -> tuple[str, Panel]:
    assert comparison.reference is not None
    return "Reference", Picture(comparison.reference, note="the clean image")


def _removed(comparison: Comparison) -> tuple[str, Panel]:
    ((title, before),) = comparison.before.items()
    # The noise sets the scale where it is known, so that removing more looks like more.
    limit = None
    if comparison.reference is not None and (noise := before - comparison.reference).any():
        limit = _views.signed(noise).limits[1]
    removed = _views.signed(before - comparison.result, limit=limit)
    return f"Removed: {title} − {comparison.title}", removed


def _spectrum(comparison: Comparison) -> tuple[str, Panel]:
    return f"Spectrum of {comparison.title}", _views.spectrum(comparison.result)


def _histogram(comparison: Comparison) -> tuple[str, Panel]:
    # The input sets the range, so that the axis holds still while the result changes.
    first = next(iter(comparison.images.values()))
    span = (min(float(first.min()), 0), max(float(first.max()), 1))
    plots = {
        title: _views.histogram(image, xlim=span, bins=96)
        for title, image in comparison.images.items()
    }
    series = tuple(
        replace(plot.series[0], label=title, style="bars" if index == 0 else "line")
        for index, (title, plot) in enumerate(plots.items())
    )
    return "Histogram", replace(plots[comparison.title], series=series)


def _profile(comparison: Comparison) -> tuple[str, Plot]:
    images = comparison.images
    if comparison.reference is not None:
        images["Reference"] = comparison.reference
    row, (top, left) = comparison.row, comparison.corner
    lines = {title: to_gray(image[row : row + 1])[0] for title, image in images.items()}
    first = next(iter(lines.values()))
    plot = _views.curves(
        left + np.arange(len(first)),
        lines,
        xlabel="column",
        ylabel="grey level",
        ylim=(min(float(first.min()), 0), max(float(first.max()), 1)),
        dashed=["Reference"],
    )
    return f"Profile of row {top + row}", plot


_MAKERS: dict[str, Callable[[Comparison], tuple[str, Panel]]] = {
    "reference": _reference,
    "removed": _removed,
    "spectrum": _spectrum,
    "histogram": _histogram,
    "profile": _profile,
}
