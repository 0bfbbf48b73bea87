"""``dip-lab present``: a lab as slides, with live sliders.

The slides are plain HTML, laid over a JupyterLab that stays out of sight. JupyterLab runs the
code, and ``kernel.js`` moves each cell's live output into its slide.
"""

import json
import tempfile
from collections.abc import Sequence
from pathlib import Path

from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_notebook

from dip_lab._bundle import LABS

from .. import notebooks, server
from ..pages import stylesheet
from . import slides


def present(path: Path, options: Sequence[str]) -> None:
    """Serve a lecture until it is stopped. The notebook itself is only read."""
    notebook, path = notebooks.read(path), path.resolve()
    with tempfile.TemporaryDirectory(prefix="dip-lab-", ignore_cleanup_errors=True) as name:
        scratch = Path(name)
        document = scratch / "lecture" / f"{path.stem}.ipynb"
        folder = document.parent if path.parent == LABS else path.parent
        files = {
            document: notebooks.to_text(_code_only(notebook, folder)),
            scratch / "page" / "index.html": _page(slides.deck(notebook, path.parent)),
            # JupyterLab would not build the outputs of cells that it believes are off screen.
            scratch / "settings/@jupyterlab/notebook-extension/tracker.jupyterlab-settings": (
                json.dumps({"windowingMode": "none"})
            ),
        }
        for file, text in files.items():
            file.parent.mkdir(parents=True)
            file.write_text(text, encoding="utf-8")
        server.serve(
            document,
            options,
            templates_dir=str(scratch / "page"),
            user_settings_dir=str(scratch / "settings"),
            workspaces_dir=str(scratch / "workspaces"),
            expose_app_in_browser=True,
        )


def _code_only(notebook: NotebookNode, folder: Path) -> NotebookNode:
    """Return the cells to run, each with the id of its place in the slides."""
    cells = [new_code_cell(f"__import__('os').chdir({str(folder)!r})")]
    for index, cell in enumerate(notebook.cells):
        # The checks run too, unseen: the figures that use an answer wait for them.
        if cell.cell_type == "code" and (source := notebooks.without_markers(cell.source)).strip():
            carry_on = {"tags": ["raises-exception"]}  # One broken cell must not end a lecture.
            cells.append(new_code_cell(source, id=f"cell-{index}", metadata=carry_on))
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    return new_notebook(cells=cells, metadata={"kernelspec": kernel})


def _page(deck: str) -> str:
    """Return JupyterLab's own page template with the slides added."""
    style, *scripts = (
        Path(__file__).with_name(name).read_text(encoding="utf-8")
        for name in ("lecture.css", "screens.js", "kernel.js", "lecture.js")
    )
    # The page is a Jinja template, and nothing in a notebook may be taken for a directive.
    added = deck.replace("{", "&#123;") + (
        f"{{% raw %}}<style>{stylesheet('text')}{style}</style>"
        f'<script type="module">{"".join(scripts)}</script>{{% endraw %}}'
    )
    return server.page_template().replace("</body>", f"{added}</body>")
