"""Run labs again and store their outputs: ``python tools/refresh_labs.py [LAB ...]``.

An unchanged lab is stored byte for byte as before. A lab that fails is left as it was.
"""

import argparse
import base64
import io
import os
import re
import sys
import tempfile
import time
from pathlib import Path

import PIL.Image
from nbclient.exceptions import CellExecutionError
from nbformat import NotebookNode

from dip_teach import notebooks
from dip_teach.errors import CourseError
from dip_teach.kernel import execute

MAX_BYTES = 1_950_000
JPEG_QUALITIES = (92, 85, 78, 70, 60, 50)
KERNEL = {"display_name": "Python 3 (ipykernel)", "language": "python", "name": "python3"}


def refresh(path: Path) -> str:
    """Store one lab's new outputs, and return a line about it."""
    started = time.perf_counter()
    with tempfile.TemporaryDirectory() as folder:
        notebook = execute(notebooks.read(path), Path(folder))
    seconds = time.perf_counter() - started
    remove_session_state(notebook)
    refuse_local_traces(notebook, [folder, sys.prefix, str(path.resolve().parents[1])])
    pictures = shrink_pictures(notebook)
    path.write_text(notebooks.to_text(notebook), encoding="utf-8", newline="\n")
    return f"{seconds:5.1f} s  {path.stat().st_size / 1e6:.2f} MB  {pictures}"


def remove_session_state(notebook: NotebookNode) -> None:
    """Drop what only a live kernel can use, and what differs between machines."""
    notebook.metadata.pop("widgets", None)
    notebook.metadata.update(kernelspec=KERNEL, language_info={"name": "python"})
    for cell in notebook.cells:
        for key in ("execution", "trusted", "scrolled", "collapsed"):
            cell.metadata.pop(key, None)
        for output in cell.get("outputs", ()):
            output.get("data", {}).pop("application/vnd.jupyter.widget-view+json", None)
        if cell.cell_type == "code":
            cell.outputs = joined([output for output in cell.outputs if output.get("data", True)])


def joined(outputs: list[NotebookNode]) -> list[NotebookNode]:
    """Join neighbouring pieces of printed text, which the kernel cuts at random places."""
    kept: list[NotebookNode] = []
    for output in outputs:
        if kept and output.output_type == "stream" and kept[-1].get("name") == output.name:
            kept[-1].text += output.text
        else:
            kept.append(output)
    return kept


def refuse_local_traces(notebook: NotebookNode, folders: list[str]) -> None:
    """Raise if a cell wrote to stderr, or printed a local path or a memory address."""
    trace = re.compile("|".join([*map(re.escape, folders), r" at 0x[0-9a-fA-F]{6,}"]))
    for cell in notebook.cells:
        for output in cell.get("outputs", ()):
            data = output.get("data", {})
            text = output.get("text", "") + data.get("text/plain", "") + data.get("text/html", "")
            if output.get("name") == "stderr":
                raise CourseError(f"This cell wrote to stderr:\n{cell.source}\n---\n{text}")
            if found := trace.search(text):
                raise CourseError(f"This cell printed '{found[0].strip()}':\n{cell.source}")


def shrink_pictures(notebook: NotebookNode) -> str:
    """Fit the size limit. JPEG smooths the noise under study, so use as little as will do."""
    outputs = [
        output
        for cell in notebook.cells
        for output in cell.get("outputs", ())
        if "image/png" in output.get("data", {})
    ]
    pictures = [decode(output.data["image/png"]) for output in outputs]
    for output, picture in zip(outputs, pictures, strict=True):
        output.data["image/png"] = min(output.data["image/png"], encode(picture, "PNG"), key=len)
    excess = len(notebooks.to_text(notebook).encode()) - MAX_BYTES
    if excess <= 0:
        return f"{len(outputs)} pictures, all PNG"
    for quality in JPEG_QUALITIES:
        jpegs = [encode(picture, "JPEG", quality=quality) for picture in pictures]
        if count := swap_for_jpegs(outputs, jpegs, excess):
            return f"{len(outputs)} pictures, {count} as JPEG of quality {quality}"
    raise CourseError("The lab is over 2 MB even with JPEG pictures. Show fewer or smaller ones.")


def swap_for_jpegs(outputs: list[NotebookNode], jpegs: list[str], excess: int) -> int:
    """Swap the fewest pictures that save `excess` bytes, or none if all of them would not."""
    key_growth = 2  # "jpeg" is a letter longer than "png", in the data and in the metadata.
    savings = [
        len(output.data["image/png"]) - len(jpeg) - key_growth
        for output, jpeg in zip(outputs, jpegs, strict=True)
    ]
    if sum(saving for saving in savings if saving > 0) < excess:
        return 0
    count = 0
    for index in sorted(range(len(outputs)), key=savings.__getitem__, reverse=True):
        if excess <= 0:
            break
        output = outputs[index]
        del output.data["image/png"]
        output.data["image/jpeg"] = jpegs[index]
        if "image/png" in output.metadata:
            output.metadata["image/jpeg"] = output.metadata.pop("image/png")
        excess -= savings[index]
        count += 1
    return count


def decode(text: str) -> PIL.Image.Image:
    """Return a stored picture on a white page."""
    picture = PIL.Image.open(io.BytesIO(base64.b64decode(text))).convert("RGBA")
    page = PIL.Image.new("RGBA", picture.size, "white")
    return PIL.Image.alpha_composite(page, picture).convert("RGB")


def encode(picture: PIL.Image.Image, kind: str, **options: int) -> str:
    """Return a picture as a notebook stores it, in one channel if it is all grey."""
    red, green, blue = (band.tobytes() for band in picture.split())
    if red == green == blue:
        picture = picture.getchannel(0)
    file = io.BytesIO()
    picture.save(file, kind, optimize=True, subsampling=0, **options)
    return base64.b64encode(file.getvalue()).decode("ascii")


def main(arguments: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("labs", nargs="*", metavar="LAB", help="number, name or path; default: all")
    names = parser.parse_args(arguments).labs or [str(path) for path in notebooks.lab_paths()]
    os.environ["TQDM_DISABLE"] = "1"  # Whether a progress bar appears depends on the machine.
    failures = 0
    for name in names:
        try:
            path = notebooks.find_notebook(name)
            print(f"{path.stem:30} {refresh(path)}", flush=True)
        except (CellExecutionError, CourseError) as error:
            print(f"{name} was left as it was. {error}", file=sys.stderr)
            failures += 1
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
