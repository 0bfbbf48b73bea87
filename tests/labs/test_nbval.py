"""The labs are tests only if nbval, as this project sets it up, fails when a result changes."""

import re
import shutil
import subprocess
import sys
from pathlib import Path

import nbformat
import pytest

from dip_teach.cli import main
from dip_teach.reading import read_notebook
from tests.shipped import COURSE
from tests.teach.building import code, save

ROOT = Path(__file__).resolve().parents[2]

pytestmark = pytest.mark.slow


def failing_cells(path):
    """Run nbval on a notebook with the project's settings. No cell may fail by raising."""
    for name in ("pyproject.toml", "conftest.py"):
        shutil.copy(ROOT / name, path.parent)
    command = [sys.executable, "-m", "pytest", "--color=no", path.name]
    done = subprocess.run(command, cwd=path.parent, capture_output=True)
    printed = done.stdout.decode(errors="replace")
    failed = sorted({int(number) for number in re.findall(r"(?m)^FAILED \S+::Cell (\d+)", printed)})
    assert done.returncode == bool(failed), printed
    assert "caused an exception" not in printed, printed
    cells = [cell for cell in read_notebook(path).cells if cell.cell_type == "code"]
    return [cells[number].source for number in failed]


def test_a_filter_that_is_slightly_wrong_turns_a_real_lab_red(tmp_path):
    lab = read_notebook(COURSE.find_notebook("3"))
    last = next(i for i, cell in enumerate(lab.cells) if "dl.table(" in cell.source)
    lab.cells = [cell for cell in lab.cells[: last + 1] if "dl.explore(" not in cell.source]
    imports = next(cell for cell in lab.cells if "import dip_lab" in cell.source)
    imports.source += (
        "\nright = dl.filters.geometric_mean"
        "\ndl.filters.geometric_mean = lambda *arguments: 1.05 * right(*arguments)"
    )
    nbformat.write(lab, tmp_path / "lab.ipynb")
    assert failing_cells(tmp_path / "lab.ipynb") == [lab.cells[-1].source]


def test_every_kind_of_number_is_compared_but_no_picture_or_timing(tmp_path, monkeypatch):
    monkeypatch.setenv("TQDM_DISABLE", "1")
    setup = "import dip_lab as dl\nphoto = dl.sample('camera')[:32, :32]\nshift = 0.1"
    numbers = [
        "print(shift)",
        "shift",
        "dl.table({'row': {'column': shift}})",
        "dl.show({'Title': photo - shift}, reference=photo)",
        "dl.explore(lambda image, a=1: image - a * shift, photo, reference=photo, a=(0, 2))",
    ]
    exempt = [
        code("dl.show({'Title': photo - shift})"),
        code("print(shift, 'ms')", tags=["nbval-ignore-output"]),
    ]
    path = save(tmp_path / "lab.ipynb", code(setup), *map(code, numbers), *exempt)
    assert main(["refresh", str(path)]) == 0
    path.write_text(path.read_text("utf-8").replace("shift = 0.1", "shift = 0.2"), "utf-8")
    assert failing_cells(path) == numbers
