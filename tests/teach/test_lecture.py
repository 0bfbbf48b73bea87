import pytest
from bs4 import BeautifulSoup
from nbformat.v4 import new_output

from dip_lab.display.work import Prediction
from dip_lab.display.work._prediction_output import output_of
from dip_teach.lecture import slides
from dip_teach.reading import read_notebook
from tests.teach.building import code, prose, save

LONG = "A sentence. " * 20


@pytest.fixture
def split(tmp_path):
    return lambda *cells: slides.split(read_notebook(save(tmp_path / "a.ipynb", *cells)), tmp_path)


def test_sections_and_subsections_are_slides_even_in_the_middle_of_a_cell(split):
    deck = split(
        prose("# Title\n\nGoals\n\n## One\n\n### Straight after\n\n```\n## code\n```"),
        code("secret()", "result"),
        prose(f"Notice\n\n### Two\n\n{LONG}\n\n#### Minor\n\n## Three\n\nShort.\n\n## Four"),
        prose(f"{LONG}\n\n## Nothing follows"),
    )
    assert [(slide.title, slide.blocks[0], len(slide.blocks)) for slide in deck] == [
        ("Title", "<h1>Title</h1>", 2),
        ("One", "<h2>One</h2>", 5),
        ("Two", "<h3>Two</h3>", 3),
        ("Three", "<h2>Three</h2>", 4),
    ]
    assert "result" in deck[1].blocks[3]
    assert "secret" not in str(deck)


def test_what_is_not_for_the_room_is_left_out(split):
    (slide,) = split(
        prose("## Lesson\n\nKept"),
        code('STUDENT_ID = ""'),
        code('photo = dl.pick_photo("camera")', "picker"),
        prose("A question with no heading"),
        prose("Model answer", nbgrader={"solution": True}),
        prose("### Exercise\n\nRules"),
        code("def f(): ...", nbgrader={"solution": True}),
        code('dl.check("f", f)', "Passed"),
        code('if dl.solved("f"):\n    print(f())', "Your filter"),
        prose("<details><summary>What to notice</summary>\n\nYours\n\n</details>"),
        prose("The lesson goes on"),
        prose("Aside", tags=["no-lecture"]),
    )
    assert slide.blocks == ["<h2>Lesson</h2>", "<p>Kept</p>", "<p>The lesson goes on</p>"]


def test_a_figure_made_with_an_answer_is_shown_if_it_is_tagged(split):
    (slide,) = split(code('if dl.solved("f"):\n    print(f())', "it blows up", tags=["lecture"]))
    assert "it blows up" in slide.blocks[0]


def test_an_answer_and_what_to_notice_are_steps_of_their_own(split):
    asked = code('dl.predict("Which?", ["<a>", "b"], answer="b", why="So.")')
    shown = output_of(Prediction("Which?", ("<a>", "b"), 1, why="So."))
    asked.outputs = [new_output("display_data", **shown)]
    (slide,) = split(asked, prose("<details><summary>Look</summary>\n\nAt $x$.\n\n</details>"))
    question, answer, notice = (BeautifulSoup(block, "html.parser") for block in slide.blocks)
    assert [item.text for item in question("li")] == ["<a>", "b"]
    assert "So." not in question.text
    assert answer.select_one(".revealed").text == "B. So."
    assert notice.select_one(".revealed > p > strong").text == "Look. " and notice.math
