import hashlib
from collections import Counter

import numpy as np
import pytest

import dip_lab as dl
from dip_lab.checker._mysteries import MYSTERY_MODELS, mystery_truth
from tests.checker.examining import ANSWERS

IDS = [f"2026{number:04d}" for number in range(200)]


def digest(student_id):
    levels = np.rint(dl.mystery(student_id) * 65535).astype("<u2")
    return hashlib.sha256(levels.tobytes()).hexdigest()[:16]


@pytest.mark.parametrize(
    ("student_id", "noise", "pixels"),
    [
        ("", ("exponential", 0.05), "966219dd5d0e9597"),
        ("student-01", ("gaussian", 0.0321), "7a18dbc9c9642248"),
        ("student-02", ("exponential", 0.0573), "aca2572de99f1b5b"),
        ("20260001", ("gaussian", 0.0423), "66765593b1e3bfe6"),
        ("0012345", ("gaussian", 0.0419), "1f1f9268d79c1704"),
        ("学生一", ("exponential", 0.0515), "c9039034f9f7aa1f"),
    ],
)
def test_the_image_of_an_id_never_changes(student_id, noise, pixels):
    assert (mystery_truth(student_id), digest(student_id)) == (noise, pixels)


def test_ways_of_typing_an_id_give_one_image():
    assert len(set(map(digest, ["20260001", 20260001, " 20260001\n", "２０２６０００１"]))) == 1
    assert digest("Student-01") == digest("student-01")
    assert digest("007") != digest("7")


@pytest.mark.parametrize("student_id", [None, 2026.5, True, ["1"]])
def test_an_id_of_the_wrong_type_is_explained(student_id):
    with pytest.raises(ValueError, match="STUDENT_ID ="):
        dl.mystery(student_id)


def test_no_one_guess_suits_a_class():
    names, sigmas = zip(*map(mystery_truth, IDS), strict=True)
    assert set(names) == set(MYSTERY_MODELS)
    assert max(Counter(names).values()) < 0.35 * len(IDS)
    assert max(np.mean(np.abs(guess / np.array(sigmas) - 1) <= 0.1) for guess in sigmas) < 0.35
    assert len(set(map(digest, IDS[:30]))) == 30


def test_the_method_of_the_lab_solves_every_image():
    flattest_patch = ANSWERS["flattest_arrays"].function()
    for student_id in IDS:
        image = dl.mystery(student_id)
        assert image.shape == (384, 384) and 0 <= image.min() < image.max() <= 1
        patch = flattest_patch(image, 64)
        name = next(fit.name for fit in dl.noise.identify(patch) if fit.name in MYSTERY_MODELS)
        assert name == mystery_truth(student_id)[0], student_id
        assert patch.std() == pytest.approx(mystery_truth(student_id)[1], rel=0.01), student_id


def test_answers_are_checked_against_the_students_own_image():
    mine, other = (
        IDS[0],
        next(one for one in IDS if mystery_truth(one)[0] != mystery_truth(IDS[0])[0]),
    )
    name, sigma = mystery_truth(mine)
    assert dl.check("mystery_noise", lambda: name, student_id=mine)
    assert not dl.check("mystery_noise", lambda: name, student_id=other)
    for factor, passes in ((0.89, False), (0.91, True), (1.09, True), (1.11, False)):
        result = dl.check("mystery_sigma", lambda f=factor: sigma * f, student_id=int(mine))
        assert bool(result) == passes


def test_an_answer_may_not_ask_the_checker_for_the_secret():
    assert dl.check("mystery_noise", lambda: mystery_truth("")[0]).mistake == "ready_made"


def test_no_message_depends_on_the_secret():
    for exercise, answer in (("mystery_noise", lambda: "speckle"), ("mystery_sigma", lambda: 0.9)):
        assert len({str(dl.check(exercise, answer, student_id=one)) for one in IDS[:12]}) == 1
