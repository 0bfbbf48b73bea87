"""``dip-lab present`` on a projector, with no network."""

import pytest

from tests.browser import driving
from tests.teach.building import serving
from tests.teach.watching import move_a_slider, requests_elsewhere

PROJECTOR = {"width": 1280, "height": 720}
ON_SCREEN = '#lecture section:not([hidden]) [data-show="now"]'


@pytest.fixture(scope="module")
def lecture(browser):
    with serving("present", "3") as server, driving.new_page(browser, PROJECTOR) as page:
        elsewhere = requests_elsewhere(page, server.origin)
        page.goto(server.address)
        page.locator("#lecture[data-live]").wait_for()
        yield page
        assert elsewhere == []


def steps(page):
    """Go through the lecture by arrow key, stopping at each step."""
    page.keyboard.press("Escape")
    page.keyboard.press("Home")
    for _ in range(200):
        yield page.locator(ON_SCREEN)
        if page.locator("#lecture progress").evaluate("bar => bar.value") == 1:
            return
        page.keyboard.press("ArrowRight")
    pytest.fail("The lecture has no end.")


def test_every_step_fits_the_screen_in_large_type_with_formulas_and_no_code(lecture):
    text, formulas = "", 0
    for pieces in steps(lecture):
        assert lecture.locator("#lecture section:visible").count() == 1
        boxes = pieces.evaluate_all("all => all.map(piece => piece.getBoundingClientRect())")
        assert boxes
        footer = lecture.locator("#lecture > footer").bounding_box()["y"]
        assert all(box["bottom"] <= footer and box["right"] <= 1280 for box in boxes)
        if pieces.get_by_text("What to notice").count():
            assert pieces.locator("img, table, .dl-explorer").count()
        text += " ".join(pieces.all_inner_texts())
        formulas += pieces.locator("math").count()
    assert formulas > 20 and "Summary" in text
    assert not [
        word
        for word in (
            "import ",
            "def ",
            "$",
            "Answer 3.1",
            "Exercise",
            "Traceback",
            "This cell waits",
        )
        if word in text
    ]
    size = lecture.locator("#lecture").evaluate("deck => getComputedStyle(deck).fontSize")
    assert float(size.removesuffix("px")) >= 24


def test_a_slider_is_live_and_keeps_the_arrow_keys_while_it_has_the_focus(lecture):
    explorer = next(found for p in steps(lecture) if (found := p.locator(".dl-explorer")).count())
    move_a_slider(explorer)
    assert explorer.count() == 1
    lecture.keyboard.press("End")
    lecture.keyboard.press("Escape")
    lecture.keyboard.press("Home")
    assert lecture.locator("#lecture .count").text_content().startswith("1 /")


def test_a_prediction_is_a_show_of_hands_and_then_its_answer(lecture):
    pieces = next(found for found in steps(lecture) if found.locator("ol .right").count())
    answer = lecture.locator("#lecture section:visible .prediction:has(.right) + .answer").first
    assert "Hands up" in " ".join(pieces.all_inner_texts()) and not answer.is_visible()
    lecture.keyboard.press("ArrowRight")
    assert answer.is_visible()
