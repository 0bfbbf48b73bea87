"""Drive a real JupyterLab in headless Chromium. Shared by the browser tests and the benchmarks."""

import json
import os
import secrets
import shutil
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import quote

import nbformat
import psutil

LAPTOP = {"width": 1366, "height": 768}
PATIENCE_SECONDS = 120

_BROWSER_NAMES = ("chromium", "chromium-browser", "google-chrome", "chrome")
_OFFLINE_FLAGS = (
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
)
_NOTEBOOK = "window.jupyterapp?.shell.currentWidget"


def find_chromium():
    """Return the path of a Chromium on PATH, or None."""
    return next(filter(None, map(shutil.which, _BROWSER_NAMES)), None)


@contextmanager
def headless_chromium():
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=find_chromium(), args=_OFFLINE_FLAGS)
        try:
            yield browser
        finally:
            browser.close()


@contextmanager
def new_page(browser, viewport=LAPTOP):
    context = browser.new_context(viewport=viewport)
    context.set_default_timeout(PATIENCE_SECONDS * 1000)
    try:
        yield context.new_page()
    finally:
        context.close()


@dataclass(frozen=True)
class Server:
    url: str
    token: str
    root: Path


def private_jupyter_environment(folder):
    """Environment variables that keep Jupyter and IPython away from the user's own folders."""
    names = ("JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR", "IPYTHONDIR")
    return {**os.environ, **{name: str(Path(folder, name.lower())) for name in names}}


@contextmanager
def jupyter_lab(root, *options):
    """Serve the folder `root` on loopback, with a token; `options` go to `jupyter lab`."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as home:
        token = secrets.token_hex(16)
        environment = {**private_jupyter_environment(home), "JUPYTER_TOKEN": token}
        command = [
            *(sys.executable, "-m", "jupyterlab", "--no-browser", "--expose-app-in-browser"),
            *("--ip=127.0.0.1", "--port=0", "--allow-root", f"--ServerApp.root_dir={root}"),
            "--LabApp.news_url=None",
            "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
            "--LabApp.extension_manager=readonly",
            *options,
        ]
        _decline_news(Path(environment["JUPYTER_CONFIG_DIR"]))
        log = Path(home, "server.log")
        with log.open("wb") as sink:
            process = subprocess.Popen(command, env=environment, stdout=sink, stderr=sink)
        try:
            port = _wait_for_port(process, Path(environment["JUPYTER_RUNTIME_DIR"]), log)
            yield Server(f"http://127.0.0.1:{port}", token, Path(root))
        finally:
            stop_with_children(process)


def stop_with_children(process):
    """End a process that the caller started, and the kernels under it."""
    if process.poll() is not None:
        return
    family = [psutil.Process(process.pid), *psutil.Process(process.pid).children(recursive=True)]
    process.terminate()
    for survivor in psutil.wait_procs(family, timeout=10)[1]:
        survivor.kill()
    process.wait()


def _decline_news(config):
    folder = config / "lab" / "user-settings" / "@jupyterlab" / "apputils-extension"
    folder.mkdir(parents=True)
    (folder / "notification.jupyterlab-settings").write_text('{"fetchNews": "false"}', "utf-8")


def _wait_for_port(process, runtime, log):
    deadline = time.monotonic() + PATIENCE_SECONDS
    while process.poll() is None and time.monotonic() < deadline:
        # The server may say that it is running before it has written this file.
        with suppress(StopIteration, ValueError):
            if "is running at" in log.read_text("utf-8", errors="replace"):
                return json.loads(next(runtime.glob("jpserver-*.json")).read_text("utf-8"))["port"]
        time.sleep(0.1)
    raise RuntimeError(f"JupyterLab did not start:\n{log.read_text('utf-8', errors='replace')}")


def write_notebook(path, *sources):
    """Write a notebook with one code cell for each of `sources`."""
    notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, sources)))
    notebook.metadata.kernelspec = {"name": "python3", "display_name": "Python 3"}
    nbformat.write(notebook, path)


def open_notebook(page, server, name):
    """Open the notebook `name` in a workspace of its own and wait for its kernel."""
    workspace = f"{server.url}/lab/workspaces/{secrets.token_hex(4)}"
    page.goto(f"{workspace}/tree/{quote(name)}?token={server.token}")
    wait_until_idle(page)
    page.wait_for_selector("#jupyterlab-splash", state="detached")


def wait_until_idle(page):
    page.wait_for_function(f"{_NOTEBOOK}?.sessionContext?.session?.kernel?.status === 'idle'")


def run_command(page, command, **arguments):
    """Run one of JupyterLab's commands, such as "docmanager:save", and wait for it."""
    script = "async ([id, args]) => { await window.jupyterapp.commands.execute(id, args); }"
    page.evaluate(script, [command, arguments])


def run_all(page):
    """Run every cell, and fail with the traceback if one raised."""
    run_command(page, "notebook:run-all-cells")
    wait_until_idle(page)
    outputs = page.evaluate(f"{_NOTEBOOK}.model.toJSON().cells.flatMap(c => c.outputs ?? [])")
    errors = [line for output in outputs for line in output.get("traceback", [])]
    assert not errors, "\n".join(errors)


def run_cell(page, index):
    page.evaluate(f"index => {{ ({_NOTEBOOK}).content.activeCellIndex = index; }}", index)
    run_command(page, "notebook:run-cell")


def scroll_to_cell(page, index):
    page.evaluate(f"index => {_NOTEBOOK}.content.scrollToItem(index, 'start')", index)


def in_kernel(page, expression):
    """Return the value of a Python expression, which JSON can hold, in the notebook's kernel."""
    script = f"""async (value) => {{
        const kernel = {_NOTEBOOK}.sessionContext.session.kernel;
        const request = {{code: "", silent: true, user_expressions: {{value}}}};
        return (await kernel.requestExecute(request).done).content.user_expressions.value;
    }}"""
    reply = page.evaluate(script, f"__import__('json').dumps({expression}).encode().hex()")
    assert reply["status"] == "ok", reply
    return json.loads(bytes.fromhex(reply["data"]["text/plain"].strip("'")))


def shut_down_kernel(page):
    page.evaluate(f"async () => {{ await {_NOTEBOOK}?.sessionContext?.shutdown(); }}")
