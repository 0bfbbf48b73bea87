"""Grading the real labs, and its agreement with `dl.check`."""

import numpy as np
import pytest

import dip_lab as dl
from dip_lab.checker._mysteries import MYSTERY_MODELS, mystery_truth
from tests.shipped import LAB_PATHS
from tests.teach.grading.classroom import (
    grade,
    grade_class,
    points_of,
    solved,
    untouched,
    write,
)

LABS = [path.name[:2] for path in LAB_PATHS]


@pytest.fixture(scope="module")
def term(tmp_path_factory):
    folder = tmp_path_factory.mktemp("term")
    # The names are misleading on purpose: only the content tells the lab.
    files = {f"a/lab {9 - int(lab)}.ipynb": solved("student-01", lab) for lab in LABS}
    files |= {f"b/Untitled{lab}.ipynb": untouched("student-02", lab) for lab in LABS}
    return grade(write(folder / "in", files), folder / "out")


@pytest.mark.slow
@pytest.mark.parametrize("lab", LABS)
def test_a_solved_lab_earns_every_point_and_an_untouched_one_is_not_attempted(term, lab):
    full, blank = term.scores("student-01"), term.scores("student-02")
    assert points_of(lab)
    for name, points in points_of(lab).items():
        most = f"{points:g}"
        assert list(full[name].values()) == ["student-01", lab, name, most, most, "passed", ""]
        assert list(blank[name].values())[3:] == ["0", most, "not attempted", ""]


@pytest.mark.slow
def test_the_sheets_have_the_documented_columns(term):
    assert (
        ",".join(term.rows("scores")[0]) == "student,lab,exercise,points,max_points,status,mistake"
    )
    full, blank = term.rows("grades")
    points = {f"lab{lab}": round(sum(points_of(lab).values())) for lab in LABS}
    expected = {"student": "student-01", **points, "total": sum(points.values())}
    assert list(full.items()) == [(name, str(value)) for name, value in expected.items()]
    assert blank["total"] == "0"


@pytest.mark.slow
def test_every_written_answer_is_found_and_no_stub_is_taken_for_one(term):
    rows = term.rows("marks")
    assert {row["student"] for row in rows} == {"student-01"}
    assert {row["question"][8:10] for row in rows} == set(LABS)
    assert not any("Answer" in row["answer"][:10] for row in rows)


ANSWERS = [
    ("00", "to_gray", "def to_gray(image): return image.mean(axis=2)"),
    ("00", "to_gray", "def to_gray(image): return np.float32(image @ [0.299, 0.587, 0.114])"),
    ("00", "to_gray", "def to_gray(image): print(image)"),
    ("00", "to_gray", "def to_gray(image): pass"),
    ("00", "to_gray", "def to_gray(image): return picture"),
    ("00", "to_gray", "def to_gray(): return 1"),
    ("00", "to_gray", "to_gray = 3"),
    ("00", "psnr", "def psnr(a, b): return 10 * np.log10(255**2 / np.mean((a - b) ** 2))"),
    ("00", "psnr", "def psnr(a, b): return dl.metrics.psnr(a, b)"),
    (
        "04",
        "median_filter",
        "from scipy import ndimage\n"
        "def median_filter(image, size): return ndimage.median_filter(image, size)",
    ),
    (
        "01",
        "gaussian_noise",
        "def gaussian_noise(g, m, v, rng): return g + rng.normal(m, v, g.shape)",
    ),
    (
        "01",
        "gaussian_noise",
        "def gaussian_noise(g, m, v, rng): return g + rng.normal(m, v**0.5, g.shape)",
    ),
]


@pytest.fixture(scope="module")
def varied(tmp_path_factory):
    by_student = {
        f"student-{at}": solved(f"student-{at}", lab, **{name: source})
        for at, (lab, name, source) in enumerate(ANSWERS)
    }
    return grade_class(tmp_path_factory.mktemp("varied"), by_student)


@pytest.mark.parametrize("at", range(len(ANSWERS)))
def test_grade_and_check_agree(varied, at):
    _, name, source = ANSWERS[at]
    namespace = {"np": np, "dl": dl, "__name__": "__main__"}
    exec(source, namespace)
    checked, graded = dl.check(name, namespace[name]), varied.scores(f"student-{at}")[name]
    assert (graded["status"], graded["mistake"]) == (checked.status, checked.mistake or "")


def test_mystery_answers_are_right_only_for_the_student_whose_image_they_describe(tmp_path):
    model, sigma = mystery_truth("007")
    other = next(
        student
        for student in map("student-{:02d}".format, range(99))
        if mystery_truth(student)[0] != model
        and abs(mystery_truth(student)[1] - sigma) > 0.3 * sigma
    )
    typed = {
        "mystery_noise": f"def mystery_noise(): return {model!r}",
        "mystery_sigma": f"def mystery_sigma(): return {sigma}",
    }
    assert model in MYSTERY_MODELS
    run = grade_class(tmp_path, {who: solved(who, "09", **typed) for who in ("007", other)})
    assert [run.statuses("007")[name] for name in typed] == ["passed", "passed"]
    assert [run.statuses(other)[name] for name in typed] == ["failed", "failed"]
