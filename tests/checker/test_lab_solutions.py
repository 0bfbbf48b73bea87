import json
import re

import numpy as np
import pytest

import dip_lab as dl
from tests.checker.examining import verdict
from tests.shipped import EXERCISES, LAB_PATHS, OUTLINES


@pytest.mark.parametrize("path", LAB_PATHS, ids=lambda path: path.stem)
def test_a_lab_states_and_solves_its_exercises(path):
    cells = json.loads(path.read_text(encoding="utf-8"))["cells"]
    marked = {cell["metadata"].get("nbgrader", {}).get("grade_id"): cell for cell in cells}
    prose = "".join("".join(cell["source"]) for cell in cells if cell["cell_type"] == "markdown")
    exercises = [EXERCISES[n] for n in OUTLINES[path.name[:2]].exercises if n in EXERCISES]
    assert len(exercises) >= 2
    namespace = {"__name__": "__main__", "np": np, "dl": dl, "STUDENT_ID": ""}
    for exercise in exercises:
        assert re.search(f"`{re.escape(exercise.signature)}`", prose)
        exec("".join(marked[exercise.id]["source"]), namespace)
        for seed in (None, *range(6)):
            assert verdict(exercise.id, namespace[exercise.id], seed), (exercise.id, seed)
