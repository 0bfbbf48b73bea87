import html
import re
import subprocess
import sys
from pathlib import Path

import pytest
from bs4 import BeautifulSoup

import dip_lab as dl
from tests.checker.answers import WRONG
from tests.checker.examining import ANSWERS, verdict_on
from tests.shipped import EXERCISES

MEDIAN_OF_MEDIANS = next(answer for answer in WRONG if answer.mistake == "median_of_medians")


def untouched(image, size):
    """Replace each pixel."""
    raise NotImplementedError()


def only_pass(image, size):
    """Replace each pixel."""


def only_dots(image, size): ...


@pytest.mark.parametrize("answer", [untouched, only_pass, only_dots])
def test_an_empty_answer_is_not_attempted(answer):
    result = dl.check("mean_filter", answer)
    assert (bool(result), result.status, result.mistake) == (False, "not attempted", None)
    assert "not attempted" in str(result)


@pytest.mark.parametrize(
    ("typed", "meant"),
    [("medain_filter", "median_filter"), ("PSNR", "psnr"), ("butterworth", "butterworth_lowpass")],
)
def test_a_mistyped_id_suggests_the_nearest(typed, meant):
    for use in (lambda: dl.check(typed, len), lambda: dl.hint(typed), lambda: dl.solved(typed)):
        with pytest.raises(ValueError, match=f"Did you mean '{meant}'"):
            use()


def test_an_id_like_no_other_lists_them_all():
    with pytest.raises(ValueError, match=r"The exercises are: .* to_gray, "):
        dl.hint("zzz")


def test_swapped_arguments_are_explained():
    with pytest.raises(ValueError, match="name of the exercise first"):
        dl.check(untouched, "mean_filter")


def test_hints_come_one_at_a_time(capsys):
    counts = []
    for _ in range(4):
        dl.hint("psnr")
        text = capsys.readouterr().out
        counts.append((text.count("Hint "), "again" in text))
    assert counts == [(1, True), (2, True), (3, False), (3, False)]
    dl.hint("snr")
    assert "Hint 2" not in capsys.readouterr().out


@pytest.fixture
def first_release(monkeypatch):
    """The points come from the notebooks in the working folder."""
    monkeypatch.chdir(Path(__file__).parents[1] / "first_release" / "copy")


def test_progress_and_solved_follow_the_latest_check(first_release, capsys):
    assert "0 of 4 coded exercises passed, 0 of 10 points" in str(dl.progress("04"))
    dl.check("median_filter", ANSWERS["median_arrays"].function())
    dl.check("midpoint_filter", lambda image, size: image)
    lines = str(dl.progress(4)).splitlines()
    assert "1 of 4 coded exercises passed, 2 of 10 points" in lines[0]
    assert [line[:16].strip() for line in lines[1:4]] == [
        "passed",
        "not right yet",
        "not attempted",
    ]
    assert dl.solved("median_filter")
    assert capsys.readouterr().out == ""
    dl.check("median_filter", MEDIAN_OF_MEDIANS.function())
    assert not dl.solved("median_filter")
    assert "waits for the exercise median_filter" in capsys.readouterr().out


def test_progress_is_true_when_the_lab_is_done(first_release):
    for name in ("gray_arrays", "brighten_arrays", "psnr_arrays"):
        assert not dl.progress("00")
        dl.check(ANSWERS[name].exercise, ANSWERS[name].function())
    assert dl.progress("00_images_and_metrics")
    assert "6 of 6 points" in dl.progress(0)._repr_html_()


def test_an_unknown_lab_lists_the_labs():
    with pytest.raises(ValueError, match="Choose from '00', '01'"):
        dl.progress("12")


def test_require_is_silent_or_raises_and_records_nothing(capfd):
    assert dl.require("median_filter", ANSWERS["median_arrays"].function()) is None
    assert capfd.readouterr() == ("", "")
    assert not dl.solved("median_filter")
    for answer, words in (
        (MEDIAN_OF_MEDIANS.function(), "column medians"),
        (untouched, "no answer"),
    ):
        with pytest.raises(AssertionError, match=words):
            dl.require("median_filter", answer)


def test_the_page_shows_the_smallest_input_and_marks_what_differs():
    page = BeautifulSoup(verdict_on(MEDIAN_OF_MEDIANS)._repr_html_(), "html.parser")
    image, expected, got = (table.find_all("td") for table in page.find_all("table")[:3])
    assert len(image) == 9
    assert expected[4].text == sorted(cell.text for cell in image)[4] != got[4].text
    for right, wrong in zip(expected, got, strict=True):
        assert ("bold" in wrong["style"]) == (right.text != wrong.text)


def test_plain_text_marks_the_same_values():
    result = verdict_on(MEDIAN_OF_MEDIANS)
    assert str(result).count("*") == sum(len(grid.marked) for grid in result.example.grids) > 0
    assert max(map(len, str(result).splitlines())) <= 88


def test_what_a_student_writes_stays_text():
    attack = "<script>alert(1)</script>`<img src=x>`"

    def answer(image):
        print(attack)
        raise ValueError(attack)  # <b onclick="x">

    disguised = type(attack, (), {})()
    for given in (answer, disguised, lambda image: disguised):
        page = dl.check("to_gray", given)._repr_html_()
        assert html.escape("<script>") in page
        assert not re.search("<(script|img|b onclick)", page)


def test_results_are_the_same_in_every_process():
    script = """if True:
        import dip_lab as dl
        for exercise, answer in (
            ("mean_filter", lambda image, size: image * image),
            ("to_gray", lambda image: image[object()]),
            ("to_gray", lambda image: int(repr(object()))),
            ("salt_pepper", lambda image, amount, rng: image + rng.random(image.shape)),
        ):
            result = dl.check(exercise, answer)
            print(ascii((result, result._repr_html_())))
    """
    first, second = (subprocess.check_output([sys.executable, "-c", script]) for _ in range(2))
    assert first == second


@pytest.mark.parametrize("exercise", EXERCISES.values(), ids=list(EXERCISES))
def test_declarations_are_complete_and_short(exercise):
    ids = [mistake.id for mistake in exercise.mistakes]
    assert len({mistake.cause for mistake in exercise.mistakes}) == len(ids) >= 2
    assert all(re.fullmatch("[a-z][a-z0-9_]+", id) for id in ids)
    assert len(exercise.hints) >= 2
    texts = [text for mistake in exercise.mistakes for text in (mistake.cause, mistake.nudge)]
    for text in (*texts, *exercise.hints):
        assert len(text) <= 200 and text.count("`") % 2 == 0 and text[-1] in ".?)", text
