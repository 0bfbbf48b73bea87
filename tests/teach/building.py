"""Small notebooks and a running ``dip-lab`` server, for the tests of the course tools."""

import base64
import io
import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
import urllib.request
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import nbformat
import PIL.Image
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output

from tests.browser import driving

# To try an installed wheel in place of the checkout, set this to its environment.
INSTALL = os.environ.get("DIP_LAB_TEST_INSTALL")
COMMAND = [sys.executable, "-m", "dip_lab"]
if INSTALL:
    COMMAND = [shutil.which("dip-lab", path=Path(INSTALL, Path(sys.executable).parent.name))]


def picture_bytes(kind="PNG", color="red"):
    file = io.BytesIO()
    PIL.Image.new("RGB", (40, 30), color).save(file, kind)
    return file.getvalue()


PNG = base64.b64encode(picture_bytes()).decode()


def prose(source, **metadata):
    return new_markdown_cell(source, metadata=metadata)


def code(source, *shown, **metadata):
    """A code cell that showed each of `shown`: printed text, or a bundle of media types."""
    outputs = [
        new_output("stream", text=item)
        if isinstance(item, str)
        else new_output("display_data", data=item)
        for item in shown
    ]
    return new_code_cell(source, outputs=outputs, execution_count=1, metadata=metadata)


def save(path, *cells):
    path.parent.mkdir(parents=True, exist_ok=True)
    nbformat.write(new_notebook(cells=list(cells)), path)
    return path


@dataclass(frozen=True)
class Running:
    """`address` is the link that the command printed, with its token."""

    process: subprocess.Popen
    address: str

    @property
    def origin(self):
        return re.match(r"http://[^/]+", self.address)[0]

    @property
    def token(self):
        return self.address.rpartition("token=")[2]

    def api(self, path, body=None, *, token=True):
        headers = {"Authorization": f"token {self.token}"} if token else {}
        data = None if body is None else json.dumps(body).encode()
        request = urllib.request.Request(f"{self.origin}/{path}", data, headers)
        without_proxy = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        with without_proxy.open(request, timeout=driving.PATIENCE_SECONDS) as reply:
            return json.load(reply)


@contextmanager
def serving(*arguments, home=None, command=COMMAND, folder=None):
    """Run ``dip-lab start`` or ``dip-lab present`` with Jupyter's own files kept under `home`."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        log = Path(scratch, "server.log")
        environment = driving.private_jupyter_environment(home or scratch)
        environment.pop("JUPYTER_TOKEN", None)
        with log.open("wb") as sink:
            process = subprocess.Popen(
                [*command, *map(str, arguments), "--no-browser", "--port", "0"],
                cwd=folder or scratch,
                env=environment,
                stdin=subprocess.DEVNULL,
                stdout=sink,
                stderr=sink,
            )
        try:
            yield Running(process, _wait_for_link(process, log))
        finally:
            driving.stop_with_children(process)


def _wait_for_link(process, log):
    deadline = time.monotonic() + driving.PATIENCE_SECONDS
    while process.poll() is None and time.monotonic() < deadline:
        printed = log.read_text("utf-8", errors="replace")
        if link := re.search(r"(http://127\.0\.0\.1:\d+\S*token=\w+)\s", printed):
            return link[1]
        time.sleep(0.1)
    raise RuntimeError(f"No link was printed:\n{log.read_text('utf-8', errors='replace')}")
