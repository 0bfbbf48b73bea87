"""Call the user's function once, and keep whatever came of it."""

import traceback
import warnings
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ...filters._inspection import recording
from .._panels import Panel, Picture, as_panel
from ._controls import name_of
from ._subject import Subject

_PACKAGE = str(Path(__file__).parents[2])


@dataclass
class Evaluation:
    result: Any = None
    panels: dict[str, Panel] = field(default_factory=dict)
    calls: list[Any] = field(default_factory=list)  # the dl.filters calls that the function made
    source: Any = None  # what the first of those calls was given
    error: BaseException | None = None
    warning: str = ""

    @property
    def photos(self) -> dict[str, Picture]:
        """The photo panels in order; the last one counts as the result."""
        return {
            title: panel
            for title, panel in self.panels.items()
            if isinstance(panel, Picture) and panel.kind == "photo"
        }

    def call_behind(self, picture: Picture) -> Any:
        """The filter call whose result `picture` shows, or None."""
        return next((call for call in self.calls if call.result is picture.values), None)


def evaluate(
    function: Callable[..., Any], subject: Subject, values: Mapping[str, Any]
) -> Evaluation:
    evaluation = Evaluation()
    arguments = {name: subject.crop(value) for name, value in values.items()}
    # A warning raised by a slider would otherwise go to a log that nobody has open.
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        try:
            with recording() as calls:
                result = function(*subject.positional_arguments(), **arguments)
            evaluation.panels = _panels(result, subject, name_of(function))
            evaluation.result, evaluation.calls = result, calls
            evaluation.source = calls[0].image if calls else None
        except (Exception, SystemExit, KeyboardInterrupt) as error:
            evaluation.error = error
    # Each call holds two images, and a loop may have made hundreds.
    shown = filter(None, map(evaluation.call_behind, evaluation.photos.values()))
    evaluation.calls = [*shown, *evaluation.calls[-1:]]
    evaluation.warning = str(caught[0].message) if caught else ""
    return evaluation


def explain(error: BaseException) -> dict[str, str]:
    """The error's message, and the last line of the user's own code that led to it."""
    frames = traceback.extract_tb(error.__traceback__)
    own = [
        frame
        for frame in frames
        if not frame.filename.startswith(_PACKAGE) and "site-packages" not in frame.filename
    ]
    where = f"In {own[-1].name}, line {own[-1].lineno}: {own[-1].line}" if own else ""
    message = f"{type(error).__name__}: {error}".removesuffix(": ")
    return {"message": message[:2000], "where": where}


def _panels(result: Any, subject: Subject, name: str) -> dict[str, Panel]:
    if result is None:
        raise ValueError(f"{name} returned nothing. End it with `return` and the image to show.")
    if isinstance(result, Mapping):
        if not result:
            raise ValueError('The function returned an empty dictionary. Try {"Title": image}.')
        titled = {str(title): as_panel(content) for title, content in result.items()}
    elif isinstance(result, Panel) or (image := subject.image) is None:
        titled = {name.replace("_", " ").strip().capitalize(): as_panel(result)}
    else:
        titled = {"Input": Picture(image), "Result": as_panel(result)}
    return {title: subject.crop_panel(panel) for title, panel in titled.items()}
