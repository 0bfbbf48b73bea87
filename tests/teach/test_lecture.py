import pytest

from dip_teach.lecture import slides
from dip_teach.reading import read_notebook
from tests.teach.building import code, prose, save


@pytest.fixture
def split(tmp_path):
    return lambda *cells: slides.split(read_notebook(save(tmp_path / "a.ipynb", *cells)), tmp_path)


def test_sections_and_subsections_are_slides_even_in_the_middle_of_a_cell(split):
    deck = split(
        prose("# Title\n\nGoals\n\n## One\n\n### Straight after\n\n```\n## code\n```"),
        code("secret()", "result"),
        prose("Notice\n\n### Two\n\nText\n\n#### Minor\n\n## Three"),
    )
    assert [(slide.title, slide.blocks[0], len(slide.blocks)) for slide in deck] == [
        ("Title", "<h1>Title</h1>", 2),
        ("One", "<h2>One</h2>", 5),
        ("Two", "<h3>Two</h3>", 3),
        ("Three", "<h2>Three</h2>", 1),
    ]
    assert "result" in deck[1].blocks[3]
    assert "secret" not in str(deck)


def test_what_is_not_for_the_room_is_left_out(split):
    (slide,) = split(
        prose("### Exercise"),
        code('STUDENT_ID = ""'),
        code('photo = dl.pick_photo("camera")', "picker"),
        code("def f(): ...", nbgrader={"solution": True}),
        code('dl.check("f", f)', "Passed"),
        prose("Model answer", nbgrader={"solution": True}),
        prose("Aside", tags=["no-lecture"]),
    )
    assert slide.blocks == ["<h3>Exercise</h3>"]


def test_a_figure_made_with_an_answer_is_shown(split):
    (slide,) = split(code('if dl.solved("f"):\n    print(f())', "it blows up"))
    assert "it blows up" in slide.blocks[0]
