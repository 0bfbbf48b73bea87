import json
import re
from pathlib import Path

import numpy as np
import pytest

import dip_lab as dl
from dip_lab.checker._catalog import EXERCISES
from tests.checker.examining import verdict

LABS = sorted((Path(__file__).parents[2] / "labs").glob("[0-9][0-9]_*.ipynb"))


@pytest.mark.parametrize("path", LABS, ids=lambda path: path.stem)
def test_a_lab_states_and_solves_its_exercises_for_the_same_points(path):
    cells = json.loads(path.read_text(encoding="utf-8"))["cells"]
    marked = {cell["metadata"].get("nbgrader", {}).get("grade_id"): cell for cell in cells}
    prose = "".join("".join(cell["source"]) for cell in cells if cell["cell_type"] == "markdown")
    exercises = [exercise for exercise in EXERCISES.values() if exercise.lab == path.name[:2]]
    assert [name for name in marked if name in EXERCISES] == [one.id for one in exercises]
    assert len(exercises) >= 3
    namespace = {"__name__": "__main__", "np": np, "dl": dl, "STUDENT_ID": ""}
    for exercise in exercises:
        assert re.search(f"`{re.escape(exercise.signature)}`", prose)
        assert marked[f"check_{exercise.id}"]["metadata"]["nbgrader"]["points"] == exercise.points
        exec("".join(marked[exercise.id]["source"]), namespace)
        for seed in (None, *range(6)):
            assert verdict(exercise.id, namespace[exercise.id], seed), (exercise.id, seed)
