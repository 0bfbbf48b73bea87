"""Rosters as Excel saves them, and results that Excel, Canvas and Moodle can read."""

import codecs
import zipfile

import pytest
from hypothesis import given
from hypothesis import strategies as st

from dip_teach.errors import CourseError
from dip_teach.grading.roster import read_roster
from dip_teach.grading.sheets import read_rows, to_csv
from tests.teach.grading.classroom import grade, grade_class, solved, write, zipped

ROWS = [["学号", "姓名", "班级"], ["0071", "学生甲", "一班"], ["0072", "学生乙", "二班"]]


def saved(folder, text, encoding="utf-8"):
    (folder / "roster.csv").write_bytes(text.encode(encoding))
    return folder / "roster.csv"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "gbk"])
@pytest.mark.parametrize("delimiter", [",", ";", "\t"])
@pytest.mark.parametrize("title", ["", "数字图像处理, 2026\r\n\r\n"])
def test_every_way_of_saving_gives_the_same_roster(tmp_path, encoding, delimiter, title):
    text = title + "".join(delimiter.join(row) + "\r\n" for row in ROWS) + delimiter * 2
    roster = read_roster(saved(tmp_path, text, encoding))
    assert [roster.header, *(member.row for member in roster.members)] == ROWS
    assert roster.by_id("0071").name == "学生甲"


def test_a_bare_list_of_ids_is_a_roster(tmp_path):
    roster = read_roster(saved(tmp_path, "0071\n0072\n"))
    assert [member.student for member in roster.members] == ["0071", "0072"]


@pytest.mark.parametrize(
    ("text", "remedy"),
    [
        ("", "lists no students"),
        ("student ID,name\n", "lists no students"),
        ("student ID,name\n2.02601E+11,Student A\n", "Excel has rounded"),
        ("PK\3\4", "is damaged"),
    ],
)
def test_a_roster_that_cannot_be_used_says_why(tmp_path, text, remedy):
    with pytest.raises(CourseError, match=remedy):
        read_roster(saved(tmp_path, text))


def test_the_roster_keeps_its_columns_and_lists_those_who_sent_nothing(tmp_path):
    roster = saved(tmp_path, "\n".join(map(";".join, ROWS)), "gbk")
    run = grade_class(tmp_path, {"a": solved("71"), "b": solved("0099")}, "--roster", roster)
    assert read_rows(run.out / "grades.csv") == [
        [*ROWS[0], "student", "lab00", "total"],
        [*ROWS[1], "0071", "6", "6"],
        [*ROWS[2], "0072", "", "0"],
        ["", "0099", "", "0099", "6", "6"],
    ]
    assert "Not on the roster" in run.printed
    assert "学生乙" in run.page("class")
    for name in ("grades", "scores", "marks", "files"):
        assert (run.out / f"{name}.csv").read_bytes().startswith(codecs.BOM_UTF8)
    with zipfile.ZipFile(run.out / "grades.xlsx") as workbook:
        assert "<t>0071</t>" in workbook.read("xl/sharedStrings.xml").decode()


def test_a_canvas_gradebook_goes_back_with_its_own_columns_first(tmp_path):
    header = ["Student", "ID", "SIS User ID", "SIS Login ID", "Section"]
    lines = [",".join(header), "    Points Possible,,,,", '"A, Student",101,0071,sa,One']
    roster = saved(tmp_path, "\n".join(lines))
    source = write(tmp_path, {"in.zip": zipped({"astudent_101_9001_lab.ipynb": solved()})})
    run = grade(source / "in.zip", tmp_path / "out", "--roster", roster)
    top, possible, row = read_rows(run.out / "grades.csv")
    assert top[:5] == header
    assert possible[0] == "Points Possible" and float(possible[-1]) > 6
    assert row == ["A, Student", "101", "0071", "sa", "One", "0071", "6", "6"]


def test_a_moodle_worksheet_gets_its_grade_column_filled(tmp_path):
    roster = saved(tmp_path, "Identifier,Full name,Grade\nParticipant 501,Student A,\n")
    files = {"Student A_501_assignsubmission_file_/lab.ipynb": solved()}
    run = grade(write(tmp_path / "in", files), tmp_path / "out", "--roster", roster)
    assert [(row["Identifier"], row["Grade"]) for row in run.rows("grades")] == [
        ("Participant 501", "6")
    ]


def test_a_students_text_stays_text_in_every_file(tmp_path):
    name, words = "=1+1<i>", "=2+2 <script>alert(1)</script> <img src=x onerror=alert(1)>"
    notebook = solved(
        name,
        written_00_1=f"**Answer 0.1**\n\n{words}",
        to_gray=f"def to_gray(image): raise ValueError({words!r})",
    )
    run = grade_class(tmp_path, {"a": notebook})
    for sheet in ("scores", "grades", "marks", "files"):
        cells = [cell for row in run.rows(sheet) for cell in row.values()]
        assert f"'{name}" in cells
        assert not [cell for cell in cells if cell.startswith("=")]
    pages = list(run.out.rglob("*.html"))
    assert len(pages) == 2
    for page in (path.read_text("utf-8") for path in pages):
        assert "&lt;script&gt;" in page
        assert not any(tag in page for tag in ("<script>alert", "<img src=x", "1<i>"))


CELLS = st.text('=+-@ ,;"\n学a1', min_size=1).map(str.strip).filter(bool)


@given(st.lists(st.lists(CELLS, min_size=2, max_size=2), max_size=4))
def test_what_is_written_reads_back(tmp_path_factory, rows):
    path = tmp_path_factory.mktemp("sheet") / "sheet.csv"
    path.write_bytes(to_csv([["a", "b"], *rows]))
    assert read_rows(path) == [["a", "b"], *rows]
