"""Class lists as registrars hand them out."""

import io
import struct

import pytest
import xlsxwriter

from dip_teach.errors import CourseError
from dip_teach.grading.roster import read_roster

STUDENTS = [("20250001", "学生甲"), ("20250002", "学生乙"), ("20250003", "学生丙")]
FOOT = ["任课教师签名：", "", "日期："]


def rows(heading="学号"):
    body = [[at, int(student), name] for at, (student, name) in enumerate(STUDENTS, start=1)]
    return [["2025-2026 点名册"], [], ["序号", heading, "姓名"], *body, [], FOOT]


def as_csv(table):
    return "\r\n".join(",".join(map(str, row)) for row in table).encode("gbk")


def as_xlsx(*sheets):
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        book.add_worksheet().write(0, 0, "说明")
        for table in sheets:
            sheet = book.add_worksheet()
            for at, row in enumerate(table):
                sheet.write_row(at, 1, row)
    return file.getvalue()


def as_xls(table):
    """Excel 97's records, in a compound file with a single stream."""

    def record(kind, data=b""):
        return struct.pack("<HH", kind, len(data)) + data

    def opening(kind):
        return record(0x809, struct.pack("<4H2I", 0x600, kind, 0, 0, 0, 0))

    def cell(down, across, value):
        place = struct.pack("<3H", down, across, 0)
        if isinstance(value, int):
            return record(0x203, place + struct.pack("<d", value))
        return record(0x204, place + struct.pack("<HB", len(value), 1) + value.encode("utf-16-le"))

    cells = [cell(r, c, v) for r, row in enumerate(table) for c, v in enumerate(row) if v]
    book = opening(5) + record(0x85, struct.pack("<IHBB", 37, 0, 1, 0) + b"A") + record(0xA)
    stream = b"".join([book, opening(0x10), *cells, record(0xA)]).ljust(4096, b"\0")

    def entry(name, kind, child, start, size):
        text = f"{name}\0".encode("utf-16-le")
        return struct.pack("<64sHBB3i36xiQ", text, len(text), kind, 1, -1, -1, child, start, size)

    header = bytes.fromhex("d0cf11e0a1b11ae1") + struct.pack(
        "<16x5H6x10i", 0x3E, 3, 0xFFFE, 9, 6, 0, 1, 1, 0, 4096, -2, 0, -2, 0, 0
    )
    chain = struct.pack("<10i", -3, -2, *range(3, 10), -2)
    folder = entry("Root Entry", 5, 1, -2, 0) + entry("Workbook", 2, -1, 2, 4096)
    return (
        header.ljust(512, b"\xff") + chain.ljust(512, b"\xff") + folder.ljust(512, b"\0") + stream
    )


def as_html(table, end="</td>"):
    lines = ("<tr>" + "".join(f"<td>&nbsp;{cell}{end}" for cell in row) for row in table)
    return f"<html><body><table>{'</tr>'.join(lines)}</table>".encode("gbk")


def as_xml(table):
    lines = ("".join(f"<Cell><Data>{cell}</Data></Cell>" for cell in row) for row in table)
    return f'<?xml version="1.0"?><Table><Row>{"</Row><Row>".join(lines)}</Row></Table>'.encode()


def read(folder, data):
    (folder / "roster.xls").write_bytes(data)
    return [(member.student, member.name) for member in read_roster(folder / "roster.xls").members]


@pytest.mark.parametrize("form", [as_csv, as_xlsx, as_xls, as_html, as_xml])
@pytest.mark.parametrize("heading", ["学号", "学号/工号", "Roll No", "Кодъ"])
def test_every_form_gives_the_same_students(tmp_path, form, heading):
    assert read(tmp_path, form(rows(heading))) == STUDENTS


def test_html_without_closing_tags(tmp_path):
    assert read(tmp_path, as_html(rows(), end="")) == STUDENTS


def test_each_class_may_have_a_sheet(tmp_path):
    table = rows()
    assert read(tmp_path, as_xlsx(table[:4], table[:3] + table[4:])) == STUDENTS


@pytest.mark.parametrize(
    "foot",
    ["Signature: ________,", "Total,3", "共3人,", "Checked by the registrar,", "Date,2025-03-01"],
)
def test_a_line_at_the_foot_is_no_student(tmp_path, foot):
    lines = ["Student ID,Name", *map(",".join, STUDENTS), "X77,", ",学生丁", foot]
    expected = [*STUDENTS, ("X77", ""), ("学生丁", "学生丁")]
    assert read(tmp_path, "\n".join(lines).encode()) == expected


def test_an_unknown_heading_is_not_found_in_a_phone_number_or_a_count(tmp_path):
    body = [
        f"{at},{name},1380000000{at},{student}" for at, (student, name) in enumerate(STUDENTS, 1)
    ]
    assert read(tmp_path, "\n".join(["ID,Name,Mobile,Kennung", *body]).encode()) == STUDENTS


@pytest.mark.parametrize("data", [as_xlsx(rows())[:900], as_xls(rows())[:700], b"<table><tr>"])
def test_a_damaged_file_is_explained(tmp_path, data):
    with pytest.raises(CourseError, match="CSV"):
        read(tmp_path, data)
