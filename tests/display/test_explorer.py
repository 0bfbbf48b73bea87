"""The explorer's half in the kernel. tests/browser has the half on the page."""

import gc
import json
import weakref

import ipywidgets as widgets
import numpy as np
import pytest
from IPython.core.interactiveshell import InteractiveShell
from scipy import ndimage

import dip_lab as dl
from dip_lab.display import _live
from dip_lab.display._lifetime import current_run

CLEAN = dl.sample("camera")[100:164, 200:280]
NOISY = dl.noise.gaussian(CLEAN, 0.1, rng=0)


def viewer_of(explorer):
    return explorer._session.viewer


def test_each_kind_of_argument_gets_a_labelled_control():
    def function(image, a, b, c, d, e, f, fixed, start=0.3):
        return image

    own = widgets.FloatLogSlider()
    kinds = {"a": (1, 9), "b": (0.5, 9), "c": [3, 5, 7], "d": ["x", "y"], "e": True, "f": own}
    explorer = dl.explore(function, NOISY, **kinds, fixed="keep", start=(0.0, 1.0))
    names = (
        "IntSlider FloatSlider SelectionSlider ToggleButtons Checkbox FloatLogSlider FloatSlider"
    )
    assert [type(control).__name__ for control in explorer.controls.values()] == names.split()
    assert [control.description for control in explorer.controls.values()] == [*kinds, "start"]
    assert explorer.values["start"] == 0.3


def test_the_result_follows_the_control_and_the_best_is_remembered(sent):
    explorer = dl.explore(dl.filters.mean, NOISY, reference=CLEAN, size=[1, 3, 5, 15])
    for size in (1, 3, 15):
        explorer.controls["size"].value = size
        assert explorer.result == pytest.approx(ndimage.uniform_filter(NOISY, size), abs=1e-5)
    psnr, ssim = (f(CLEAN, explorer.result) for f in (dl.metrics.psnr, dl.metrics.ssim))
    assert sent["scores"]["notes"][1] == f"PSNR {psnr:.2f} dB · SSIM {ssim:.3f}"
    assert sent["scores"]["best"].endswith("size = 3")


@pytest.mark.parametrize(
    ("function", "image"),
    [
        (lambda image, n: dl.filters.gaussian(image, n), CLEAN),
        (lambda image, n: dl.noise.gaussian(image, n / 10, rng=0), NOISY),
        (lambda image, n: dl.filters.mean(dl.noise.gaussian(image, n / 10, rng=0), 3), CLEAN),
    ],
)
def test_a_slider_that_adds_damage_has_no_best(sent, function, image):
    explorer = dl.explore(function, image, reference=CLEAN, n=(1, 5))
    for n in (1, 4, 2):
        explorer.controls["n"].value = n
        assert sent["scores"]["best"] == ""


@pytest.fixture
def rerun(sent, monkeypatch):
    """Explore as JupyterLab would after it had kept the last state, with `changes` to that."""

    def run(changes=(), **sliders):
        state = json.loads(json.dumps(sent["scores"]["state"])) if sent else {}
        kept = {"format": 1, "explorers": {"1": {**state, **dict(changes)}}}
        monkeypatch.setattr(_live, "execute_request", lambda: {"metadata": {"dip_lab": kept}})
        return dl.explore(dl.filters.gaussian, NOISY, region=32, **sliders)

    return run


def test_a_rerun_returns_to_the_setting_unless_the_controls_were_edited(sent, rerun):
    sliders = {"sigma": (0.5, 3.0, 0.1), "border": ["edge", "wrap"]}
    first = rerun(**sliders)
    for name, value in {"sigma": 0.7, "border": "wrap", "region left": 3}.items():
        first.controls[name].value = value
    viewer_of(first).pick = [1, 5, 6]
    second = rerun(**sliders)
    assert second.values == {"sigma": 0.7, "border": "wrap"}
    assert np.array_equal(second.result, first.result) and viewer_of(second).pick == [1, 5, 6]
    second._session._on_request(None, {"type": "reset"}, None)
    assert second.values["border"] == "edge" and not sent["scores"]["isChanged"]
    second.controls["sigma"].value = 0.7
    assert rerun(sigma=(0.5, 2.5, 0.1), border=["edge", "wrap"]).values["sigma"] == 1.5


@pytest.mark.parametrize("odd", [7, "x", [[]], [1], {"sigma": "x", "border": 9}])
def test_a_damaged_state_is_passed_over(rerun, odd):
    sliders = {"sigma": (0.5, 3.0, 0.1), "border": ["edge", "wrap"]}
    first = rerun(**sliders)
    second = rerun(dict.fromkeys(["controls", "side", "extras", "pick", "view"], odd), **sliders)
    assert second.error is None and second.values == first.values


def test_an_error_shows_with_its_line_and_the_next_move_recovers(sent):
    def mine(image, n=1):
        return image * (1 / (2 - n))

    explorer = dl.explore(mine, NOISY, n=(0, 3))
    explorer.controls["n"].value = 2
    assert isinstance(explorer.error, ZeroDivisionError) and explorer.result is None
    assert "return image * (1 / (2 - n))" in sent["error"]["where"]
    explorer.controls["n"].value = 0
    assert explorer.error is None and np.array_equal(explorer.result, NOISY / 2)


def test_explorers_share_nothing_and_a_function_cannot_spoil_the_image():
    def darken(image, amount=1):
        image -= amount / 10
        return image

    image = NOISY.copy()
    first, second = (dl.explore(darken, image, amount=(0, 5)) for _ in range(2))
    first.controls["amount"].value = 3
    assert np.array_equal(image, NOISY)
    assert first.result == pytest.approx(NOISY - 0.3) and second.values == {"amount": 1}


def test_the_extra_panels(sent):
    explorer = dl.explore(dl.filters.mean, NOISY, reference=CLEAN, size=[3])
    viewer_of(explorer).extras = ["removed", "spectrum", "histogram", "profile"]
    _, _, removed, spectrum, histogram, profile = (panel for _, panel in sent["panels"])
    assert removed.values == pytest.approx(NOISY - explorer.result)
    magnitude = np.abs(np.fft.fftshift(np.fft.fft2(explorer.result)))
    assert spectrum.values == pytest.approx(np.log1p(magnitude), abs=1e-3)
    assert len(histogram.series) == 2
    assert [line.y.tolist() for line in profile.series] == [
        image[32].tolist() for image in (NOISY, explorer.result, CLEAN)
    ]


@pytest.mark.parametrize(
    "function",
    [
        lambda image: dl.filters.gaussian(image, 1.5),
        lambda image: dl.filters.bilateral(image, 2, 0.2),
        lambda image: dl.filters.fuzzy_mean(image, 5),
        lambda image: dl.filters.nl_means(image, 0.1),
    ],
)
def test_the_weights_shown_are_the_ones_that_made_the_pixel(sent, function):
    explorer = dl.explore(function, NOISY)
    viewer_of(explorer).pick = [1, 30, 40]
    weights = sent["panels"][-1][1].values
    r = len(weights) // 2
    window = NOISY[30 - r : 31 + r, 40 - r : 41 + r]
    assert np.sum(weights * window) == pytest.approx(explorer.result[30, 40], abs=1e-5)


def test_a_rank_filter_shows_its_sorted_window(sent):
    explorer = dl.explore(dl.filters.median, NOISY, size=3)
    viewer_of(explorer).pick = [1, 30, 40]
    window, ranks = (panel for _, panel in sent["panels"][2:])
    assert window.values[window.marked].tolist() == [explorer.result[30, 40]]
    assert np.fmax(*(bars.y for bars in ranks.series)).tolist() == sorted(NOISY[29:32, 39:42].flat)


def test_a_large_photo_is_studied_in_a_movable_region_at_full_resolution(sent):
    photo = np.random.default_rng(0).integers(0, 256, (3000, 4000), dtype=np.uint8)
    explorer = dl.explore(lambda image: image, photo, reference=photo)
    explorer.controls["region top"].value = 10
    viewer_of(explorer).corner = [100, 9999]
    assert np.array_equal(explorer.result, photo[100:612, -512:])
    assert sent["scores"]["notes"] == ["the reference"] * 2


def test_running_a_cell_100_times_keeps_one_explorer(monkeypatch):
    monkeypatch.setattr("dip_lab.display._figures.png", lambda *_: b"")
    shell, images = InteractiveShell.instance(), []

    def fresh_image():
        images.append(weakref.ref(image := NOISY.copy()))
        return image

    shell.push({"dl": dl, "fresh_image": fresh_image})
    try:
        current_run()  # A kernel would say which cell is running; a bare shell must be watched.
        counts = []
        for _ in range(100):
            cell = "dl.explore(dl.filters.gaussian, fresh_image(), sigma=(0.5, 3))"
            shell.run_cell(cell, store_history=True).raise_error()
            counts.append(len(widgets.widget._instances))
        gc.collect()
        assert counts[-1] == counts[0]
        assert sum(image() is not None for image in images) == 1
    finally:
        InteractiveShell.clear_instance()


@pytest.mark.parametrize(
    ("function", "sliders", "words"),
    [
        (NOISY, {}, "without brackets"),
        (dl.filters.gaussian, {"sigm": (1, 2)}, "Its parameters are image, sigma"),
        (dl.filters.gaussian, {"sigma": (2, 1)}, "low below high"),
        (dl.filters.gaussian, {"sigma": []}, "empty list"),
    ],
)
def test_a_wrong_call_names_the_remedy(function, sliders, words):
    with pytest.raises((TypeError, ValueError), match=words):
        dl.explore(function, NOISY, **sliders)
