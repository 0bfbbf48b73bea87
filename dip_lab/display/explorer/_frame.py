"""Put together everything that the page shows for one evaluation."""

from collections.abc import Sequence
from typing import Any

from .._panels import Panel, Picture
from . import _extras, _insight
from ._evaluation import Evaluation
from ._subject import Subject

Titled = list[tuple[str, Panel]]


def compose(
    evaluation: Evaluation,
    subject: Subject,
    trial: _insight.Trial,
    wanted: Sequence[str],
    pick: Sequence[int],
) -> tuple[Titled, dict[str, Any]]:
    """Return the panels, and what the page needs to know about them.

    `wanted` names the extra panels; `pick` is (panel, row, column) of a click, or empty. The first
    "own" panels are the function's, and those after the first "main" explain the click.
    """
    panels: Titled = list(evaluation.panels.items())
    details: dict[str, Any] = {
        "own": len(panels),
        "requested": list(wanted),
        "corner": subject.corner,
    }
    comparison = _extras.compare(evaluation, subject, pick[1] if pick else None)
    details["offered"] = _extras.available(comparison)
    panels += _extras.extra_panels(comparison, wanted)
    details["main"] = len(panels)
    if comparison is not None and "profile" in wanted:
        shape = comparison.result.shape[:2]
        details["profile"] = {"panel": len(panels) - 1, "row": comparison.row, "shape": shape}
    if (picture := _clicked(panels, evaluation, pick)) is not None:
        pixel = pick[1], pick[2]
        details["chosen"] = chosen = {"pixel": pixel, "shape": picture.values.shape[:2]}
        if explanation := _insight.explain_pixel(evaluation, subject, trial, picture, pixel):
            panels += explanation.panels
            details["chosen"] = {**chosen, "window": explanation.shape, "lines": explanation.lines}
    return panels, details


def _clicked(panels: Titled, evaluation: Evaluation, pick: Sequence[int]) -> Picture | None:
    """The picture that was clicked or, if that has been put away since, the result."""
    if not pick:
        return None
    index, row, col = pick
    for _, panel in [*panels[index : index + 1], *reversed(evaluation.photos.items())]:
        if isinstance(panel, Picture) and panel.is_scene:
            rows, cols = panel.values.shape[:2]
            return panel if 0 <= row < rows and 0 <= col < cols else None
    return None
