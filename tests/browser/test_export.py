"""The exported site, opened from disk."""

import pytest

from dip_teach import export
from tests.shipped import COURSE
from tests.teach.watching import requests_elsewhere

A4_TEXT_WIDTH = 690


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    return export.write(COURSE, [], tmp_path_factory.mktemp("site") / "讲义")


def test_each_page_opens_offline_and_fits_on_paper(site, page):
    elsewhere = requests_elsewhere(page, "file:")
    page.emulate_media(media="print")
    page.set_viewport_size({"width": A4_TEXT_WIDTH, "height": 1000})
    for path in site:
        page.goto(path.as_uri())
        assert page.evaluate("[...document.images].every(image => image.naturalWidth > 0)")
        assert page.evaluate("document.documentElement.scrollWidth") <= A4_TEXT_WIDTH, path.name
    assert elsewhere == []


def test_the_contents_page_leads_to_a_lab_with_typeset_formulas(site, page):
    page.goto(site[0].as_uri())
    page.get_by_role("link", name="Mean filters").click()
    top, bottom = page.locator("math[display=block] mfrac").first.locator("> *").all()
    assert top.bounding_box()["y"] < bottom.bounding_box()["y"] - 10
