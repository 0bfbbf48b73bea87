"""Run notebooks with this environment's Python, whatever other kernels the user has installed."""

import copy
import os
from collections.abc import Sequence
from pathlib import Path

from ipykernel.kernelspec import RESOURCES, get_kernel_dict
from jupyter_client.kernelspec import KernelSpec, KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from nbclient import NotebookClient
from nbclient.exceptions import DeadKernelError
from nbformat import NotebookNode

from .errors import CourseError
from .notebooks import cell_label, to_text

_CELL_SECONDS = 600


class CourseKernels(KernelSpecManager):
    """Offer one kernel, and answer to any name with it.

    A "python3" kernel left by Anaconda or another project would not find ``dip_lab``.
    """

    def find_kernel_specs(self) -> dict[str, str]:
        return {"python3": str(RESOURCES)}

    def get_kernel_spec(self, kernel_name: str) -> KernelSpec:
        return KernelSpec(resource_dir=str(RESOURCES), **get_kernel_dict())


def execute(notebook: NotebookNode, path: Path, after: Sequence[NotebookNode] = ()) -> NotebookNode:
    """Save a notebook at a scratch path and run it there, then some more cells, past any errors."""
    path.write_text(to_text(notebook), encoding="utf-8")
    notebook = copy.deepcopy(notebook)
    notebook.cells += after
    started: list[str] = []
    client = NotebookClient(
        notebook,
        km=AsyncKernelManager(kernel_spec_manager=CourseKernels()),
        timeout=_CELL_SECONDS,
        interrupt_on_timeout=True,
        allow_errors=True,
        record_timing=False,
        store_widget_state=False,
        extra_arguments=["--log-level=ERROR"],
        resources={"metadata": {"path": str(path.parent)}},
        on_cell_start=lambda cell, cell_index: started.append(cell_label(cell_index, cell)),
    )
    # Whether a progress bar appears depends on the machine.
    environment = os.environ | {"TQDM_DISABLE": "1", "JPY_SESSION_NAME": str(path)}
    try:
        return client.execute(cleanup_kc=True, env=environment)
    except DeadKernelError:
        raise CourseError(f"{started[-1]}: this made Python crash or quit.") from None


def first_error(cell: NotebookNode) -> str:
    """Return what a cell raised, unless its tag says that it is meant to."""
    if "raises-exception" in cell.metadata.get("tags", ()):
        return ""
    for output in cell.get("outputs", ()):
        if output.output_type == "error":
            timed_out = output.ename == "KeyboardInterrupt"
            detail = f"it was stopped after {_CELL_SECONDS} s" if timed_out else output.evalue
            return f"{output.ename}: {detail}".removesuffix(": ")
    return ""
