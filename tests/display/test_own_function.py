"""The explorer on a student's own function: its output, its pace, and a click on its result."""

import itertools

import matplotlib.pyplot as plt
import numpy as np
import pytest
from scipy import ndimage

import dip_lab as dl
from dip_lab.display.explorer import _pacing, _session

PHOTO = np.random.default_rng(0).random((256, 300))
SMALL = PHOTO[:40, :50]
LOPSIDED = np.arange(15.0).reshape(3, 5) / 50 - 0.11


def looped(image, size=3, combine=np.sum):
    padded, result = np.pad(image, size // 2, mode="edge"), np.zeros(image.shape)
    for row, col in np.ndindex(image.shape):
        result[row, col] = combine(padded[row : row + size, col : col + size])
    return result


def click(sent, function, pixel=(20, 30), image=SMALL, panel=1):
    """The explanation's panels by their titles, and its text."""
    dl.explore(function, image)._session.viewer.pick = [panel, *pixel]
    assert "error" not in sent
    lines = sent["frame"]["chosen"].get("lines", [])
    return dict(sent["panels"][sent["frame"]["main"] :]), "\n".join(lines)


def test_prints_and_figures_follow_the_slider(sent, capsys):
    def chatty(image, n=1):
        print("n is", n)
        plt.figure(figsize=(n, 1)).add_subplot().set_axis_off()
        return image

    explorer = dl.explore(chatty, SMALL, n=(1, 3))
    narrow = sent["panels"][2][1].values.shape[1]
    explorer.controls["n"].value = 3
    assert sent["frame"]["printed"] == "n is 3" and repr(explorer).endswith("n is 3")
    assert sent["panels"][2][1].values.shape[1] > 2 * narrow
    assert not plt.get_fignums() and "n is" not in capsys.readouterr().out


@pytest.mark.parametrize("draw", [plt.figure, lambda: plt.plot([1, 2]), lambda: plt.cla()])
def test_a_function_may_only_draw(sent, draw):
    assert dl.explore(lambda image: draw(), SMALL).error is None
    assert [panel.kind for _, panel in sent["panels"]] == ["drawing"] and not plt.get_fignums()


def test_prints_come_with_an_error_too(sent):
    dl.explore(lambda image: print("got here"), SMALL)
    assert "returned nothing" in sent["error"]["message"] and sent["error"]["printed"] == "got here"


def test_the_cautions_of_identify_are_shown(sent):
    ramp = PHOTO[:64, :64] / 20 + np.linspace(0.2, 0.6, 64)
    explorer = dl.explore(lambda image: dl.noise.identify(image) and image, ramp)
    assert "the patch is not flat" in explorer.warning


def test_a_loop_gets_the_same_region_in_every_batch_run(sent):
    explorer = dl.explore(looped, PHOTO)
    assert np.array_equal(explorer.result, looped(PHOTO[64:192, 86:214]))
    explorer.controls["region top"].value = 0
    assert np.array_equal(explorer.result, looped(PHOTO[:128, 86:214]))


def test_a_live_loops_region_follows_its_cost(sent, monkeypatch):
    clock = [0.0]

    def costly(image, size=3):
        clock[0] += image.size * size**2 * 1e-5
        return looped(image, 1)

    monkeypatch.setattr(_session, "has_an_audience", lambda: True)
    monkeypatch.setattr(_pacing, "perf_counter", lambda: clock[0])
    explorer = dl.explore(costly, PHOTO, size=(3, 15))
    for size in (3, 7, 15, 3):
        explorer.controls["size"].value = size
        assert 0.3 < explorer.result.size * size**2 * 1e-5 <= 1.6


@pytest.mark.parametrize(
    ("function", "options"),
    [
        (looped, {"region": 140}),
        (lambda image: image + sum(0 for _ in range(30_000)), {}),
        (lambda image: looped(image) - PHOTO[:140, :140], {}),
        (lambda image: dl.filters.perona_malik(image, 300, 0.1), {}),
    ],
)
def test_no_region_where_it_was_chosen_or_would_not_help(sent, function, options):
    assert dl.explore(function, PHOTO[:140, :140], **options).result.shape == (140, 140)


@pytest.mark.parametrize(
    "function",
    [
        lambda image: ndimage.correlate(image, LOPSIDED),
        lambda image: dl.filters.correlate(image, LOPSIDED),
        lambda image: dl.filters.convolve(image, LOPSIDED[::-1, ::-1]),
    ],
)
def test_a_linear_filters_weights_stand_over_their_pixels(sent, function):
    panels, text = click(sent, function)
    assert panels["Window"].values == pytest.approx(SMALL[19:22, 28:33])
    assert np.nan_to_num(panels["Weights"].values) == pytest.approx(LOPSIDED, abs=1e-6)
    assert f"= {np.sum(LOPSIDED * SMALL[19:22, 28:33]):.3f}" in text


@pytest.mark.parametrize(
    ("function", "size"),
    [
        (lambda image: looped(image, 5, np.mean), 5),
        (lambda image: dl.filters.mean(image, 5), 5),
        (lambda image: ndimage.uniform_filter(image.astype(np.float32), 15), 15),
    ],
)
def test_a_mean_shows_its_sum(sent, function, size):
    window = SMALL[20 - size // 2 :, 30 - size // 2 :][:size, :size]
    assert f"{window.sum():.3f} ÷ {size**2} = {window.mean():.3f}" in click(sent, function)[1]


@pytest.mark.parametrize("ranks", [[4], [0], [0, 8], [2, 3, 4, 5, 6]])
def test_an_own_rank_filter_shows_which_values_it_used(sent, ranks):
    panels, _ = click(sent, lambda g: looped(g, 3, lambda w: np.sort(w, None)[ranks].mean()))
    window = panels["Window"]
    assert sorted(window.values[window.marked]) == list(np.sort(SMALL[19:22, 29:32], None)[ranks])


def test_another_kind_of_filter_shows_each_pixels_influence(sent):
    panels, _ = click(sent, lambda g: looped(g, 3, lambda w: np.mean(w**2)))
    assert panels["Influence"].values == pytest.approx(2 * SMALL[19:22, 29:32] / 9, abs=1e-3)


def test_each_of_two_results_is_explained_by_its_own_filter(sent):
    def both(image):
        return {"Mine": looped(image, 3, np.max), "Theirs": dl.filters.mean(image, 5)}

    assert "Sorted" in click(sent, both, panel=0)[0]
    assert "÷ 25" in click(sent, both, panel=1)[1]


def test_at_the_edge_no_sum_is_made_up(sent):
    panels, text = click(sent, lambda g: looped(g, 3, np.mean), pixel=(0, 0))
    assert np.isnan(panels["Window"].values).sum() == 5 and "past the edge" in text
    assert "÷" not in text


@pytest.mark.parametrize(
    "function",
    [
        lambda image: image**2,
        lambda image: image - image.mean(),
        lambda image: ndimage.uniform_filter(dl.noise.gaussian(image, 0.1, rng=0)),
        lambda image: ndimage.uniform_filter(SMALL),
    ],
)
def test_what_is_no_window_filter_of_its_input_gets_no_window(sent, function):
    assert click(sent, function) == ({}, "")


LIBRARY = {
    "adaptive_local": {"size": 3},
    "adaptive_median": {"max_size": 5},
    "alpha_trimmed_mean": {"size": 3, "trim": 2},
    "bilateral": {"sigma_space": 2, "sigma_range": 0.2},
    "contraharmonic_mean": {"size": 3, "q": -1.5},
    "correlate": {"kernel": LOPSIDED},
    "geometric_mean": {"size": 3},
    "harmonic_mean": {"size": 3},
    "median": {"footprint": [[0, 1, 0], [1, 1, 1], [0, 1, 0]]},
}


@pytest.mark.parametrize("name", LIBRARY)
def test_every_window_filter_of_the_library_is_explained(sent, name):
    images = (SMALL.round(1), np.dstack([SMALL, SMALL**2, SMALL]))
    for image, border, pixel in itertools.product(images, ("keep", "wrap"), ((0, 0), (9, 9))):
        result = getattr(dl.filters, name)(image, **LIBRARY[name], border=border)
        panels, text = click(
            sent,
            lambda g, b=border: getattr(dl.filters, name)(g, **LIBRARY[name], border=b),
            pixel,
            image,
        )
        assert len(panels) == 2 and f"{np.ravel(result[pixel])[image.ndim - 2]:.3f}" in text
