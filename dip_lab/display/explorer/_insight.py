"""Why a clicked pixel came out as it did: the weights that made it, or its sorted window."""

from dataclasses import replace
from typing import Any

import numpy as np

from ...filters._inspection import RANKED, WEIGHTED, sorted_window, weights
from .. import _views
from .._panels import Matrix, Panel, Picture, Plot, Series
from ._evaluation import Evaluation

Pixel = tuple[int, int]
Explanation = tuple[list[tuple[str, Panel]], tuple[int, ...] | None]

_GREEN = 1


def invitation(evaluation: Evaluation) -> str:
    """What a click would show, in words; empty if nothing."""
    filters = {
        call.filter for p in evaluation.photos.values() if (call := _call_for(evaluation, p))
    }
    offers = {"its weights": WEIGHTED, "its sorted window": RANKED}
    offered = [name for name, known in offers.items() if filters & known]
    return f"Click a pixel for {' or '.join(offered)}" if offered else ""


def explain_pixel(evaluation: Evaluation, picture: Picture, pixel: Pixel) -> Explanation:
    """Return titled panels and the shape of the filter's window; ([], None) if there are none."""
    call = _call_for(evaluation, picture)
    if call is None or call.filter not in WEIGHTED | RANKED:
        return [], None
    name = call.filter.__name__
    if not any(evaluation.call_behind(photo) is call for photo in evaluation.photos.values()):
        name += ", one step of several"
    return (_weights if call.filter in WEIGHTED else _ranks)(call, pixel, name)


def _call_for(evaluation: Evaluation, picture: Picture) -> Any:
    """A click on the input means the result; a result that was altered, the last filter used."""
    if not evaluation.calls:
        return None
    suspects = [picture, *list(evaluation.photos.values())[-1:]]
    call = next(filter(None, map(evaluation.call_behind, suspects)), evaluation.calls[-1])
    return call if call.result.shape[:2] == picture.values.shape[:2] else None


def _weights(call: Any, pixel: Pixel, name: str) -> Explanation:
    window = weights(call.filter, call.image, pixel, **call.parameters)
    if window.ndim == 3:
        window, name = window[..., _GREEN], f"{name} (green)"
    # Independent noise falls as it would in a plain mean of this many pixels.
    worth = 1 / np.sum(window**2)
    note = f"largest {window.max():.2g} · like averaging {worth:.0f} of {window.size} pixels"
    return [(f"Weights: {name}", replace(_views.heatmap(window), note=note))], window.shape


def _ranks(call: Any, pixel: Pixel, name: str) -> Explanation:
    found = sorted_window(call.filter, call.image, pixel, channel=_GREEN, **call.parameters)
    values, used, window = found.values, found.used, found.window
    limits = (min(float(values[0]), 0), max(float(values[-1]), 1))
    marked = np.zeros(window.size, dtype=bool)
    # NaN, outside the footprint, sorts last.
    marked[np.argsort(window, axis=None, kind="stable")[: len(values)]] = used
    matrix = Matrix(window, limits, 2, marked.reshape(window.shape))

    rank = np.arange(1, len(values) + 1)
    bars = (
        Series("passed over", rank, np.where(used, np.nan, values), "bars"),
        Series("used", rank, np.where(used, values, np.nan), "bars"),
    )
    plot = Plot(bars, xlabel="rank", ylim=limits, note=f"result {values[used].mean():.4f}")
    channel = " (green)" if call.result.ndim == 3 else ""
    return [(f"Window{channel}", matrix), (f"Sorted: {name}", plot)], window.shape
