"""Catch what a function prints and draws, so that it can follow the slider."""

import base64
import io
import re
import sys
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, redirect_stdout, suppress
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import PIL.Image
from IPython import get_ipython
from matplotlib.figure import Figure

from .._panels import Picture

_MOST_LETTERS = 4000
_MOST_DRAWINGS = 6
_LONGEST_SIDE = 1400
_OVERWRITTEN = re.compile(r"(?m)^[^\n]*\r(?!\n)")  # what a progress bar leaves behind


@dataclass
class Captured:
    text: io.StringIO = field(default_factory=io.StringIO)
    drawings: list[Picture] = field(default_factory=list)

    @property
    def printed(self) -> str:
        text = _OVERWRITTEN.sub("", self.text.getvalue()).rstrip()
        if len(text) <= _MOST_LETTERS:
            return text
        return f"{text[: _MOST_LETTERS // 2]}\n[…]\n{text[-_MOST_LETTERS // 2 :]}"


class _Diversion:
    """Stands in for stdout. A cell may be running in another thread, and keeps its own prints."""

    def __init__(self, target: io.StringIO) -> None:
        self._stdout, self._target, self._thread = sys.stdout, target, threading.current_thread()

    def __getattr__(self, name: str) -> Any:
        is_ours = threading.current_thread() is self._thread
        return getattr(self._target if is_ours else self._stdout, name)


@contextmanager
def capturing(*, draw: bool = True) -> Iterator[Captured]:
    """Without `draw`, figures are thrown away."""
    captured, earlier = Captured(), set(_open_figures())

    def has_room() -> bool:
        return draw and len(captured.drawings) < _MOST_DRAWINGS

    def take(message: dict[str, Any]) -> None:
        data = message["content"].get("data", {})
        if picture := data.get("image/png") or data.get("image/jpeg"):
            if has_room():
                encoded = base64.b64decode(picture) if isinstance(picture, str) else picture
                captured.drawings.append(_decoded(encoded))
        elif "text/plain" in data:
            print(data["text/plain"])

    with ExitStack() as cleanup:
        diversion: Any = _Diversion(captured.text)
        cleanup.enter_context(redirect_stdout(diversion))
        # plt.show(), dl.show() and display() all pass through here.
        publisher: Any = getattr(get_ipython(), "display_pub", None)
        if hasattr(publisher, "register_hook"):
            publisher.register_hook(take)
            cleanup.callback(publisher.unregister_hook, take)
        try:
            yield captured
        finally:
            for number in sorted(set(_open_figures()) - earlier):
                pyplot = sys.modules["matplotlib.pyplot"]
                cleanup.callback(pyplot.close, number)
                if has_room():
                    captured.drawings.append(drawing_of(pyplot.figure(number)))


def drawing_of(figure: Figure) -> Picture:
    """The figure as a panel. pyplot forgets it, or the cell would show it a second time."""
    file = io.BytesIO()
    try:
        figure.savefig(file, format="png", bbox_inches="tight", pil_kwargs={"compress_level": 0})
    finally:
        with suppress(KeyError):
            sys.modules["matplotlib.pyplot"].close(figure)
    return _decoded(file.getvalue())


def _open_figures() -> list[int]:
    pyplot = sys.modules.get("matplotlib.pyplot")
    return pyplot.get_fignums() if pyplot else []


def _decoded(encoded: bytes) -> Picture:
    picture = PIL.Image.open(io.BytesIO(encoded)).convert("RGBA")
    picture.thumbnail((_LONGEST_SIDE, _LONGEST_SIDE))
    on_white = PIL.Image.alpha_composite(PIL.Image.new("RGBA", picture.size, "white"), picture)
    return Picture(np.asarray(on_white.convert("RGB")) / np.float32(255), kind="drawing")
