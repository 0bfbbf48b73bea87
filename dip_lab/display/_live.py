"""Show a widget while its kernel lives, and a stored picture or line of text ever after.

A notebook that stores a reference to a widget shows "Error displaying widget" once the kernel has
gone. So JupyterLab is sent only an empty anchor and the fallback; live.js, which exists only as
long as the kernel does, puts the widget on the anchor and hides the fallback.
"""

import base64
import os
from functools import partial
from pathlib import Path
from typing import Any

import anywidget
import traitlets
from IPython import get_ipython
from IPython.display import publish_display_data
from ipywidgets import Widget

from ._lifetime import close_widget, execute_request, on_rerun

_WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"


class _Mount(anywidget.AnyWidget):
    _esm = Path(__file__).with_name("live.js").read_text(encoding="utf-8")
    _css = Path(__file__).with_name("live.css").read_text(encoding="utf-8")
    widget_id = traitlets.Unicode().tag(sync=True)


def show_live(widget: Widget, text: str, png: bytes | None = None) -> None:
    """Display `widget`; the notebook stores `png` if given, and `text`, which must be stable.

    The caller still owns the widget: see `lifetime.on_rerun` and `lifetime.close_widget`.
    """
    if get_ipython() is None:
        return
    stored: dict[str, Any] = {"text/plain": text}
    if png is not None:
        stored["image/png"] = base64.b64encode(png).decode("ascii")
    request = execute_request()
    if _is_from_jupyterlab(request):
        on_rerun(partial(close_widget, _Mount(widget_id=widget.model_id)))
        anchor = f'<div class="dl-live dl-live-{widget.model_id}"></div>'
        publish_display_data({"text/html": anchor, "text/plain": ""})
    elif _has_an_audience(request):
        stored[_WIDGET_VIEW] = widget.get_view_spec()
    publish_display_data(stored)


def _is_from_jupyterlab(request: dict[str, Any]) -> bool:
    """Only JupyterLab and Notebook 7, which is built from it, report deleted cells."""
    return "deletedCells" in request.get("metadata", {})


def _has_an_audience(request: dict[str, Any]) -> bool:
    """Tell an editor or Voila from a batch run, such as nbconvert's, where nobody can type."""
    return bool(request.get("content", {}).get("allow_stdin")) or "VOILA_KERNEL_ID" in os.environ
