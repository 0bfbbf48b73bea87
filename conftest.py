from collections import defaultdict

import nbformat
import pytest
from nbval.plugin import IPyNbCell, IPyNbFile

# Notebooks that the tests read; they have no outputs for nbval to compare.
collect_ignore = ["tests/first_release/copy", "labs/exercises"]


@pytest.hookimpl(wrapper=True)
def pytest_runtest_setup(item):
    """Start nbval's kernels without progress bars, which only a slow machine would print."""
    with pytest.MonkeyPatch.context() as patch:
        if item.path.suffix == ".ipynb":
            patch.setenv("TQDM_DISABLE", "1")
        return (yield)


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report(collector):
    """After a lab's last cell, drive its explorers in the kernel that nbval has already run."""
    report = yield
    if isinstance(collector, IPyNbFile) and collector.path.parent.name == "labs" and report.result:
        cell = nbformat.v4.new_code_cell("from tests import explorers\nexplorers.drive_all()")
        options = defaultdict(bool, check=False)
        report.result.append(
            IPyNbCell.from_parent(
                collector, name="explorers", cell_num=len(report.result), cell=cell, options=options
            )
        )
    return report
