"""Run notebooks with this environment's Python, whatever other kernels the user has installed."""

import copy
from pathlib import Path

from ipykernel.kernelspec import RESOURCES, get_kernel_dict
from jupyter_client.kernelspec import KernelSpec, KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from nbclient import NotebookClient
from nbformat import NotebookNode


class CourseKernels(KernelSpecManager):
    """Offer one kernel, and answer to any name with it.

    A "python3" kernel left by Anaconda or another project would not find ``dip_lab``.
    """

    def find_kernel_specs(self) -> dict[str, str]:
        return {"python3": str(RESOURCES)}

    def get_kernel_spec(self, kernel_name: str) -> KernelSpec:
        return KernelSpec(resource_dir=str(RESOURCES), **get_kernel_dict())


def execute(notebook: NotebookNode, folder: Path) -> NotebookNode:
    """Run a copy of a notebook from top to bottom in a folder, and stop at the first error."""
    manager = AsyncKernelManager(kernel_spec_manager=CourseKernels())
    client = NotebookClient(
        copy.deepcopy(notebook),
        km=manager,
        timeout=600,
        record_timing=False,
        store_widget_state=False,
        extra_arguments=["--log-level=ERROR"],
        resources={"metadata": {"path": str(folder)}},
    )
    return client.execute(cleanup_kc=True)
