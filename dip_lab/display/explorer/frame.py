"""Put together everything that the page shows for one outcome."""

from collections.abc import Sequence
from typing import Any

from ..panels import Panel, Picture
from . import extras, insight
from .outcome import Outcome
from .subject import Subject

Titled = list[tuple[str, Panel]]


def compose(
    outcome: Outcome, subject: Subject, wanted: Sequence[str], pick: Sequence[int]
) -> tuple[Titled, dict[str, Any]]:
    """Return the panels, and what the page needs to know about them.

    `wanted` names the extra panels; `pick` is (panel, row, column) of a click, or empty.
    """
    panels: Titled = list(outcome.panels.items())
    details: dict[str, Any] = {
        "own": len(panels),
        "requested": [*wanted, bool(pick)],
        "invitation": insight.invitation(outcome),
        "corner": subject.corner,
        "warning": outcome.warning,
    }
    comparison = extras.compare(outcome, subject, pick[1] if pick else None)
    details["offered"] = extras.available(comparison)
    panels += extras.extra_panels(comparison, wanted)
    if comparison is not None and "profile" in wanted:
        shape = comparison.result.shape[:2]
        details["profile"] = {"panel": len(panels) - 1, "row": comparison.row, "shape": shape}
    if (picture := _clicked(panels, outcome, pick)) is not None:
        pixel = pick[1], pick[2]
        explanation, window = insight.explain_pixel(outcome, picture, pixel)
        panels += explanation
        details["chosen"] = {"pixel": pixel, "window": window, "shape": picture.values.shape[:2]}
    return panels, details


def _clicked(panels: Titled, outcome: Outcome, pick: Sequence[int]) -> Picture | None:
    """The picture that was clicked or, if that has been put away since, the result."""
    if not pick:
        return None
    index, row, col = pick
    for _, panel in [*panels[index : index + 1], *reversed(outcome.photos.items())]:
        if isinstance(panel, Picture) and panel.kind != "map":
            rows, cols = panel.values.shape[:2]
            return panel if 0 <= row < rows and 0 <= col < cols else None
    return None
