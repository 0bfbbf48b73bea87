"""From a slider in a real lab to the student's printed report."""

from dip_teach.reading import read_notebook
from tests.browser import driving
from tests.teach.building import serving
from tests.teach.grading.classroom import solved, write
from tests.teach.watching import move_a_slider

LAB = "03_spatial_mean_filters.ipynb"


def test_what_a_student_keeps_and_predicts_is_in_their_report(page, tmp_path):
    write(tmp_path, {LAB: solved("student-01", "03")})
    sources = [cell.source for cell in read_notebook(tmp_path / LAB).cells]

    def output_of(words):
        driving.scroll_to_cell(page, at := [words in source for source in sources].index(True))
        return page.locator(f'.jp-Cell[data-windowed-list-index="{at}"]')

    with serving("start", tmp_path, "--expose-app-in-browser") as server:
        page.goto(f"{server.origin}/lab/tree/{LAB}?token={server.token}")
        driving.wait_until_idle(page)
        driving.run_all(page)
        ballot = output_of("Which Q removes both?")
        ballot.get_by_label("Q = 0").check()
        ballot.get_by_role("button", name="Commit").click()
        ballot.locator(".verdict").get_by_text("smears them").wait_for()
        # The later one first, since a kept figure moves the cells below it.
        for words, caption in (("def count_cells", "Too few cells"), ("def box", "Too blurred")):
            explorer = output_of(words).locator(".dl-explorer")
            move_a_slider(explorer)
            driving.wait_until_idle(page)
            explorer.get_by_role("button", name="Keep").click()
            page.keyboard.type(caption)
            page.keyboard.press("Enter")
            sources.insert(1 + [words in source for source in sources].index(True), caption)
        form = output_of("dl.report_button()")
        form.get_by_label("Name", exact=True).fill("学生 01")
        form.get_by_role("button", name="Save and make my report").click()
        form.get_by_text("Predictions: 3 of 4 are not answered").wait_for()

    page.goto(next(tmp_path.glob("reports/*.html")).as_uri())
    page.emulate_media(media="print")
    first, second = (" ".join(t.split()) for t in page.locator("figcaption").all_inner_texts())
    assert "Figure 1. Too blurred" in first and "noise = 0.11" in first and "PSNR" in first
    assert "Figure 2. Too few cells" in second
    text = page.locator("main").inner_text()
    assert "学生 01" in text and "✗ Q = 0" in text and "mean_filter ✓ passed" in text
    assert "Still missing" not in text and "lick" not in text and "My cell" not in text
    assert page.pdf(path=tmp_path / "report.pdf", prefer_css_page_size=True)
