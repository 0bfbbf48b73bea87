"""The page that lists the labs in a folder of copies."""

import re
from collections.abc import Mapping
from urllib.parse import quote

from ..digests import digest
from .folder import Course

# The name of its contents page says which kind of copy a folder holds.
STUDENT_CONTENTS = "Contents.md"
SOLVED_CONTENTS = "Contents-solved.md"

# A page's last line shows that nobody has edited it. The first release's two pages have none.
_SEAL = "\n<!-- dip-lab {} -->\n"
_FIRST_PAGES = ("15d0f176290806dd5f4a435b4f59b9a3", "23cf5c4a579cb52456d1fc00f9cb1f41")

_STUDENT_NOTES = """\
## How to work

1. Open a lab, and type your student ID into its first code cell.
2. Run the cells in order with **Shift + Enter**, and move every slider.
3. In an exercise, replace `raise NotImplementedError()` with your code, then run the check.
4. Save with **Ctrl + S** (**Cmd + S** on a Mac), and hand in the `.ipynb` file.

For a fresh copy of a lab, rename yours and start the course again. Your work is never overwritten.
"""

_SOLVED_NOTES = """\
These notebooks hold every solution and model answer. Choose **Run > Run All Cells** in one to
bring its sliders to life.
"""


def contents_page(course: Course, newer: Mapping[str, str], *, solutions: bool) -> bytes:
    """`newer` names, by lab, the file that was put beside a copy with someone's work in it."""
    entries = []
    for lab in course.labs:
        entry = f"**[Lab {lab.number}: {lab.title}]({quote(lab.path.name)})**"
        if lab.number in newer:
            entry += f" has changed: here is [the new version]({quote(newer[lab.number])})."
        entries.append(f"{entry}  \n{lab.summary}")
    title = f"# {course.settings.title}" + (": solutions" if solutions else "")
    parts = [_SOLVED_NOTES, *entries] if solutions else [*entries, _STUDENT_NOTES]
    page = ("\n\n".join(part.strip() for part in [title, *parts]) + "\n").encode()
    return page + _SEAL.format(digest(page)).encode()


def is_unedited(page: bytes) -> bool:
    page = page.replace(b"\r\n", b"\n")
    if sealed := re.fullmatch(_SEAL.format(r"(\w+)").join(["(?s)(.*)", ""]).encode(), page):
        return digest(sealed[1]) == sealed[2].decode()
    return digest(page) in _FIRST_PAGES
