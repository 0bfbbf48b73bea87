"""The tables in a file that is not CSV: a workbook, or a web page that is named like one."""

import io
import warnings
from datetime import date, datetime

from bs4 import BeautifulSoup, Tag

Table = list[list[str]]

_MOST_SPAN = 100


def workbook_tables(data: bytes) -> list[Table]:
    """Return each visible sheet of an .xlsx, .xls or .ods file, or raise ValueError."""
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        shown = [
            one.name for one in book.sheets_metadata if one.visible == SheetVisibleEnum.Visible
        ]
        sheets = [book.get_sheet_by_name(name).to_python() for name in shown]
    except KeyboardInterrupt:
        raise
    except BaseException as error:  # The library's panic on a damaged file is no Exception.
        raise ValueError(str(error)) from None
    return [[list(map(_text, row)) for row in sheet] for sheet in sheets]


def markup_tables(text: str) -> list[Table]:
    """Return each table of an HTML page, or of Excel 2003's XML."""
    with warnings.catch_warnings(action="ignore"):
        try:
            page = BeautifulSoup(text, "html.parser")
        except Exception as error:
            raise ValueError(str(error)) from None
    tables: dict[int, Table] = {}
    for row in page.find_all(["tr", "row", "ss:row"]):
        cells: list[str] = []
        for cell in row.find_all(["td", "th", "cell", "ss:cell"]):
            if cell.find_parent(row.name) is row:
                cells += [""] * (_count(cell, "ss:index") - 1 - len(cells))
                cells += [_own_text(cell)] + [""] * (_count(cell, "colspan") - 1)
        tables.setdefault(id(row.find_parent(["table", "ss:table"])), []).append(cells)
    return list(tables.values())


def _own_text(cell: Tag) -> str:
    """Where closing tags are left out, the parser takes the next cells to be inside this one."""
    own = (text for text in cell.strings if text.find_parent(cell.name) is cell)
    return " ".join("".join(own).split())


def _count(cell: Tag, attribute: str) -> int:
    value = str(cell.get(attribute, ""))[:9]
    return min(int(value), _MOST_SPAN) if value.isdecimal() else 0


def _text(value: object) -> str:
    if isinstance(value, float) and value.is_integer():
        # Past 15 digits Excel has rounded it, which the roster's reader then reports.
        return str(int(value)) if abs(value) < 1e15 else f"{value:.14E}"
    return f"{value:%Y-%m-%d}" if isinstance(value, date | datetime) else str(value)
