import numpy as np
import pytest

import dip_lab as dl
from tests.checker.examining import ANSWERS, after, verdict, verdict_on
from tests.checker.mutating import mutants
from tests.shipped import EXERCISES

FILTERS = ["mean_arrays", "median_arrays", "adaptive_arrays", "bilateral_arrays", "perona_arrays"]


def spoiling_the_input(result, image, *_):
    image[0, 0] += 1
    return result


def with_a_hole(result, *_):
    result[1, 1] = np.nan
    return result


FAULTS = [
    ("returns_nothing", lambda *_: None),
    ("wrong_type", lambda result, *_: str(result)),
    ("wrong_type", lambda result, *_: {"result": result}),
    ("wrong_shape", lambda result, *_: result.ravel()),
    ("wrong_shape", lambda result, *_: result[..., None]),
    ("wrong_shape", lambda result, *_: np.pad(result, 1)),
    ("transposed", lambda result, *_: result.T),
    ("shifted", lambda result, *_: np.roll(result, 1, axis=1)),
    ("shifted", lambda result, *_: np.roll(result, -1, axis=0)),
    ("scaled_255", lambda result, *_: result * 255),
    ("scaled_255", lambda result, *_: result / 255),
    ("scaled_255", lambda result, *_: (result * 255).astype(int)),
    ("scaled", lambda result, *_: result * 1.7),
    ("negated", lambda result, *_: -result),
    ("offset", lambda result, *_: result + 0.25),
    ("rounded", lambda result, *_: result.round()),
    ("rounded", lambda result, *_: result.astype(int)),
    ("rounded", lambda result, *_: result.round(1)),
    ("stretched", lambda result, *_: (result - result.min()) / np.ptp(result)),
    ("stretched", lambda result, *_: result / result.max()),
    ("unchanged", lambda result, image, *_: image.copy()),
    ("constant_result", lambda result, *_: np.zeros(result.shape)),
    ("changes_input", spoiling_the_input),
    ("not_finite", with_a_hole),
    ("not_finite", lambda result, *_: result / 0),
    ("raises", lambda result, *_: result[99, 99]),
]


@pytest.mark.parametrize("name", FILTERS)
@pytest.mark.parametrize(("mistake", "change"), FAULTS, ids=[fault[0] for fault in FAULTS])
def test_a_general_fault_is_named(name, mistake, change):
    assert verdict(*after(name, change)).mistake == mistake


@pytest.mark.parametrize(
    ("name", "edits", "mistake", "words"),
    [
        ("mean_loops", ("shape[1]", "shape[0]"), "square_only", "square"),
        ("gray_loops", ("shape[1]", "shape[0]"), "square_only", "square"),
        ("mean_loops", ("(size * size)", "9"), "one_size_only", "`size=3`"),
        (
            "median_arrays",
            ("size // 2", "1", "(size, size)", "(3, 3)"),
            "ignores_parameter",
            "`size`",
        ),
        ("bilateral_arrays", ("/ sigma_space", "/ 2"), "ignores_parameter", "`sigma_space`"),
        ("butterworth_arrays", ("**order", "**2"), "ignores_parameter", "`order`"),
        ("heat_laplacian", ("step *", "0.2 *"), "ignores_parameter", "`step`"),
        ("mean_loops", ("    return", "        return"), "stops_early", "indentation"),
        ("mean_loops", ("return result", "print(result)"), "returns_nothing", "`print` only"),
        ("mean_loops", ("(image, size)", "(size, image)"), "parameter_order", "(image, size)"),
        ("mean_loops", ("/ (size * size)", "// size**2"), "constant_result", "`//`"),
        (
            "median_loops",
            ("np.zeros(image.shape)", "image", "return result", "pass"),
            "returns_nothing",
            "into its input",
        ),
    ],
)
def test_a_fault_in_the_code_is_named(name, edits, mistake, words):
    result = verdict_on(ANSWERS[name].edited(*edits))
    assert result.mistake == mistake
    assert words in result.message


def test_a_scaled_result_with_a_wrong_border_gets_both_named():
    result = verdict_on(
        ANSWERS["mean_arrays"].edited("symmetric", "wrap", "return", "return 255 *")
    )
    assert result.mistake == "scaled_255"
    assert "opposite side" in result.message


def test_an_error_quotes_the_students_line_and_not_numpys():
    result = verdict_on(ANSWERS["mean_arrays"].edited("axis=(2, 3)", "axis=(3, 4)"))
    assert result.mistake == "raises"
    assert "AxisError" in result.message
    assert "in mean_arrays, line 4:\n    return windows.mean(axis=(3, 4))" in result.message


def test_an_unwritten_helper_is_named():
    def mean_filter(image, size):
        raise NotImplementedError()

    result = dl.check("geometric_mean", lambda image, size: mean_filter(np.log(image), size))
    assert (result.status, result.mistake) == ("failed", "unfinished")
    assert "in mean_filter" in result.message


@pytest.mark.parametrize(
    ("name", "edits"),
    [
        ("brighten_loops", ("255", "254")),
        ("brighten_loops", ("max(0", "max(1")),
        ("geometric_arrays", ("+ 1e-12", "* 1e-12")),
        ("heat_arrays", ("+= step", "*= step")),
        ("soft_loops", ("np.zeros", "np.ones")),
        ("patch_arrays", ("second - first", "second + first")),
        ("fuzzy_loops", ("result[i, j] = image", "result[j, j] = image")),
        ("trapezoid_loops", ("i - rows", "i + rows")),
        ("impulse_masks", ("1 - amount / 2", "1 - amount / 4")),
        ("impulse_loops", ("range(image.shape[1])", "range(min(image.shape))")),
        ("gaussian_arrays", ("standard_normal(", "laplace(size=")),
    ],
)
def test_an_unknown_mistake_gets_no_name(name, edits):
    result = verdict_on(ANSWERS[name].edited(*edits))
    assert result.status == "failed"
    assert result.mistake in (None, "scaled", "constant_result"), result
    assert result.mistake or "cannot tell why" in result.message


@pytest.mark.parametrize("name", ["median_arrays", "heat_laplacian", "patch_arrays", "haar_loop"])
def test_no_small_change_breaks_the_checker_or_passes_unless_it_is_harmless(name):
    answer = ANSWERS[name]
    image = np.random.default_rng(0).random((6, 8))
    arguments = {
        "median_arrays": (image, 5),
        "heat_laplacian": (image, 0.2),
        "patch_arrays": (image[:3], image[3:], 0.3, 0.1),
        "haar_loop": (image[0], 0.1),
    }[name]
    for mutant in mutants(answer):
        result = verdict_on(mutant)
        assert str(result) and result._repr_html_()
        if result:
            assert np.allclose(mutant.function()(*arguments), answer.function()(*arguments))


@pytest.mark.parametrize("exercise", [name for name in EXERCISES if "mystery" not in name])
def test_a_result_with_random_errors_is_never_given_a_known_mistake(exercise):
    rng = np.random.default_rng(0)
    name = next(name for name, answer in ANSWERS.items() if answer.exercise == exercise)
    spoiled = after(name, lambda result, *_: result * rng.uniform(0.3, 0.7, np.shape(result)) + 2)
    result = verdict(*spoiled)
    assert result.status == "failed"
    assert result.mistake in (None, "keeps_state"), result
