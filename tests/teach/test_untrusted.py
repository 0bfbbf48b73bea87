import pytest
from bs4 import BeautifulSoup
from hypothesis import given
from hypothesis import strategies as st

from dip_teach.pages.untrusted import student_html, student_markdown
from tests.teach.building import PNG, picture_bytes

PASTED = {"截图.png": {"image/png": PNG}}


def page(source, folder=None):
    return BeautifulSoup(student_markdown(source, PASTED, folder), "html.parser")


def test_formulas_tables_and_pasted_pictures_are_rendered():
    shown = page(
        "| a | b |\n|---|--:|\n| $\\frac{x}{2}$ | H<sub>2</sub> |\n\n![](attachment:截图.png)\n\n"
        '<center><img src="attachment:截图.png" width="20"></center>'
    )
    assert shown.select_one("td math mfrac") and shown.select_one("td sub")
    assert [picture["src"] for picture in shown("img")] == [f"data:image/png;base64,{PNG}"] * 2


@pytest.mark.parametrize(
    "source",
    [
        "<script>alert(1)</script>",
        "if a<b and c>d then",
        "<img src=x onerror=alert(1)>",
        '<div id="marks">x',
        "<style>p {display: none}</style>",
        "{{ 7 * 7 }} <size>",
        "it is <!-- not closed",
    ],
)
def test_anything_but_formatting_stays_as_it_was_typed(source):
    assert page(source).get_text().strip() == source


def test_a_picture_is_read_only_from_inside_the_given_folder(tmp_path):
    (tmp_path / "mine").mkdir()
    for path in (tmp_path / "mine" / "a.png", tmp_path / "other.png"):
        path.write_bytes(picture_bytes())
    assert page("![](a.png)", tmp_path / "mine").img
    for source, folder in (("../other.png", tmp_path / "mine"), (tmp_path / "other.png", None)):
        assert page(f"![]({source})", folder).select_one(".missing-picture")


PIECES = [
    "<img ",
    "<a ",
    "<math>",
    "<svg>",
    "<style>",
    "<div ",
    "title=",
    "src=",
    "href=",
    "style=",
]
PIECES += [
    '"',
    ">",
    "$",
    "\\text{",
    "}",
    "onerror=x ",
    "javascript:x",
    "//x/y",
    "url(//x)",
    "![",
    "](",
]


@given(st.lists(st.sampled_from(PIECES), max_size=14).map("".join))
def test_nothing_can_run_or_load(source):
    for markup in (student_markdown(source, {}), student_html(source)):
        for tag in BeautifulSoup(markup, "html.parser").find_all():
            assert tag.name not in ("svg", "style", "script")
            assert not {"onerror", "src", "href"} & tag.attrs.keys()
            assert "url" not in tag.get("style", "")
