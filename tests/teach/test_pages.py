import pytest
from bs4 import BeautifulSoup
from hypothesis import given
from hypothesis import strategies as st
from nbformat.v4 import new_output

from dip_teach.pages import cells
from tests.teach.building import PNG, code, picture_bytes, prose


@pytest.fixture
def render(tmp_path):
    def soup(cell):
        cell = prose(cell) if isinstance(cell, str) else cell
        renderer = cells.outputs if cell.cell_type == "code" else cells.prose
        return BeautifulSoup(renderer(cell, tmp_path), "html.parser")

    return soup


@pytest.mark.parametrize(
    ("source", "selector"),
    [
        (r"so $\frac{a_1}{b_2}$ is", "p math:not([display]) mfrac"),
        ("$$\n\\sum_i \\sqrt{x_i}\n$$", "math[display=block] msqrt"),
        (r"$\operatorname{median} \left( \text{噪声} \right)$", "math mtext"),
        (r"$$\begin{cases} 1 & D < D_0 \\ 0 & \text{else} \end{cases}$$", "mtr + mtr"),
        (r"\begin{bmatrix} 1 & 2 \\ 3 & 4 \end{bmatrix}", "mtr + mtr mtd + mtd"),
        ("| a | b |\n|---|---|\n| $|x|$ | $y * z * w$ |", "td:nth-child(2):last-child math"),
        ("> $$a\n> + b$$", "blockquote math"),
        ("方差$\\sigma^2$很大", "msup"),
    ],
)
def test_formulas_become_mathml(render, source, selector):
    page = render(source)
    assert page.select(selector)
    assert not set(page.get_text()) & set("$\\>")


@pytest.mark.parametrize("source", ["`$x$`", "```\n$x$\n```", r"\$x\$"])
def test_dollars_in_code_or_escaped_stay_as_they_are(render, source):
    assert render(source).get_text().strip() == "$x$"


def test_a_broken_formula_is_shown_as_typed(render):
    assert render(r"$\frac{<b>$").select_one(".unreadable-formula").get_text() == r"$\frac{<b>$"


@given(st.text(alphabet="$`\\\n|_*<>{}#[]()!x \ufdd0\ufdd1"))
def test_any_markdown_renders_with_no_placeholder_left(tmp_path_factory, source):
    assert "\ufdd0" not in cells.prose(prose(source), tmp_path_factory.getbasetemp())


@pytest.mark.parametrize(
    "source", ["![a](图片/a%20b.png)", "![a](<图片/a b.png>)", r'<img src="图片\a b.png" width=9>']
)
def test_a_local_picture_is_embedded(render, tmp_path, source):
    (tmp_path / "图片").mkdir()
    (tmp_path / "图片" / "a b.png").write_bytes(picture_bytes())
    assert render(source).img["src"] == f"data:image/png;base64,{PNG}"


def test_an_attached_picture_is_embedded(render):
    cell = prose("![a](attachment:截图.png)")
    cell.attachments = {"截图.png": {"image/png": PNG}}
    assert render(cell).img["src"] == f"data:image/png;base64,{PNG}"


def test_a_picture_that_browsers_cannot_show_is_converted(render, tmp_path):
    (tmp_path / "scan.tif").write_bytes(picture_bytes("TIFF"))
    assert render("![a](scan.tif)").img["src"].startswith("data:image/jpeg;base64,/9j/")


@pytest.mark.parametrize("source", ["gone.png", "notes.txt", "http://127.0.0.1/a.png", "."])
def test_what_cannot_be_embedded_leaves_a_note(render, tmp_path, source):
    (tmp_path / "notes.txt").write_text("private", "utf-8")
    assert render(f"![a]({source})").get_text().strip() == f"[Picture not included: {source}]"


@pytest.mark.parametrize(
    "source", ["<script>go()</script>", "a <size> of 3", "<style>p {}</style>", "<plaintext> x"]
)
def test_tags_that_do_not_format_stay_text(render, source):
    page = render(f"{source}\n\n<sub>2</sub> <!-- note -->")
    assert page.get_text().split() == [*source.split(), "2"]
    assert {tag.name for tag in page.find_all()} == {"p", "sub"}


def test_html_in_an_output_cannot_run_load_or_swallow_the_page(render):
    source = (
        '<script src="a.js"></script><link href="a.css"><style>p > a {background: url(a.png)}'
        '</style><div onclick="go()" style="color: red"><a href="javascript:go()">kept'
    )
    assert render(code("", {"text/html": source})).div.decode_contents() == (
        '<style>p > a {background: }</style><div style="color: red"><a>kept</a></div>'
    )


def test_printed_text_stays_text_without_colours_or_progress_bars(render):
    page = render(code("", "\rwork: 50%\r         \r\x1b[31m<b>中值</b>\r\nnext\n"))
    assert page.pre.get_text().strip() == "<b>中值</b>\nnext"


def test_an_error_shows_its_traceback(render):
    cell = code("1 / 0")
    cell.outputs = [new_output("error", ename="E", evalue="", traceback=["\x1b[0;31mby zero"])]
    assert render(cell).select_one(".error").get_text().strip() == "by zero"


def test_an_explorer_leaves_its_picture_and_a_bare_widget_nothing(render):
    widget = {"application/vnd.jupyter.widget-view+json": {"model_id": "1"}}
    cell = code(
        "",
        {"text/html": '<div class="dl-live dl-live-1"></div>', "text/plain": ""},
        {"image/png": PNG, "text/plain": 'An "explorer"', **widget},
        {"text/plain": "IntSlider(value=0)", **widget},
    )
    (output,) = render(cell).select(".output")
    assert output.img["alt"] == 'An "explorer"'
