"""Figures and explorers, given what a student is likely to pass."""

import numpy as np
import pytest

import dip_lab as dl

PHOTO = np.random.default_rng(0).random((24, 32))


@pytest.fixture
def summaries(monkeypatch):
    shown = []
    monkeypatch.setattr("dip_lab.display._figures._display", lambda _, text: shown.append(text))
    return shown


def explored(function, **sliders):
    explorer = dl.explore(function, PHOTO, **sliders)
    facts = explorer.warning, explorer.error, dict(explorer.controls)
    explorer.close()
    return facts


def test_show_takes_a_list_and_notes_the_scale(summaries):
    dl.show([PHOTO, PHOTO[:9] * 255], titles=["a", "b"])
    assert summaries == ["a\nb: white is 1: divide by 255?"]


def test_a_grid_survives_a_function_that_works_in_place(summaries):
    def darken(image, a, b):
        image *= a * b
        return image

    photo = PHOTO.copy()
    dl.grid(darken, photo, reference=PHOTO, a=[0.5], b=[1, 2])
    assert np.array_equal(photo, PHOTO)
    assert "b = 2: inf dB" in summaries[0]


def test_an_explorer_mentions_a_result_that_runs_to_255():
    assert "Divide it by 255" in explored(lambda image, k: image * 255, k=(1, 3))[0]


def test_an_explorer_mentions_a_dead_slider_unless_the_kind_can_be_chosen():
    sliders = {"cutoff": 5, "order": (3, 8)}
    assert "order has no effect" in explored(dl.filters.lowpass, **sliders)[0]
    assert not explored(dl.filters.lowpass, **sliders, kind=["gaussian", "butterworth"])[0]


@pytest.mark.parametrize(
    ("function", "span", "expected"),
    [
        (dl.filters.median, (3, 9), (3, 9, 2)),
        (dl.filters.median, (2, 10), (3, 9, 2)),
        (lambda image, size: dl.filters.mean(image, size), (1, 7), (1, 7, 2)),
        (lambda image, size: image[:size], (8, 16), (8, 16, 1)),
    ],
)
def test_a_windows_size_steps_by_two(function, span, expected):
    _, error, controls = explored(function, size=span)
    assert error is None
    assert (controls["size"].min, controls["size"].max, controls["size"].step) == expected
