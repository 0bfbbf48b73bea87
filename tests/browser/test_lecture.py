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
        assert all(box["bottom"] <= 720 and box["right"] <= 1280 for box in boxes)
        text += " ".join(pieces.all_inner_texts())
        formulas += pieces.locator("math").count()
    assert formulas > 20 and "Summary" in text
    assert not [
        word
        for word in ("import ", "def ", "$", "Answer 3.1", "Traceback", "This cell waits")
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
