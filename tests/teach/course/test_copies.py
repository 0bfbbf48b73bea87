import re

import pytest

from dip_lab._bundle import LABS
from dip_teach.course.copies import write_copies
from dip_teach.errors import CourseError
from dip_teach.reading import read_notebook
from tests.shipped import COURSE, LAB_PATHS

NAMES = [path.name for path in LAB_PATHS]


def files(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.fixture
def mine(tmp_path):
    return write_copies(COURSE, tmp_path / "我的 labs").parent


def test_the_contents_page_links_to_every_lab(mine):
    page = (mine / "Contents.md").read_text("utf-8")
    assert re.findall(r"\]\((.+?)\)", page) == NAMES
    assert sorted(files(mine)) == [*NAMES, "Contents.md"]


def test_no_solution_or_hidden_test_reaches_the_student(mine):
    for name in NAMES:
        student = "\n".join(cell.source for cell in read_notebook(mine / name).cells)
        solved = "\n".join(cell.source for cell in read_notebook(LABS / name).cells)
        secrets = re.findall(r"BEGIN (?:SOLUTION|HIDDEN TESTS).*\n((?s:.*?))\n.*END ", solved)
        assert len(secrets) >= 7
        assert not [secret for secret in secrets if secret.strip() in student]
        assert not re.search(r"BEGIN SOLUTION|HIDDEN TESTS|dl\.require", student)


def test_only_missing_files_are_added(mine, capsys):
    (mine / NAMES[0]).write_bytes(b"my work")
    (mine / "Contents.md").write_bytes(b"my notes")
    before = files(mine)
    (mine / NAMES[1]).unlink()
    write_copies(COURSE, mine)
    assert files(mine) == before
    assert f"1 added, {len(NAMES) - 1} already there" in capsys.readouterr().out


def test_solutions_go_beside_the_students_folder_never_into_it(mine):
    (mine / NAMES[1]).unlink()
    before = files(mine)
    solved = write_copies(COURSE, mine, solutions=True).parent
    assert solved == mine.with_name("我的 labs-solutions")
    assert files(mine) == before
    assert read_notebook(solved / NAMES[1]).cells == read_notebook(LABS / NAMES[1]).cells

    (solved / NAMES[1]).write_bytes(b"the lecturer's notes")
    assert write_copies(COURSE, mine, solutions=True).parent == solved
    assert (solved / NAMES[1]).read_bytes() == b"the lecturer's notes"


def test_blank_labs_never_go_into_a_solved_folder(tmp_path):
    assert write_copies(COURSE, tmp_path, solutions=True).parent == tmp_path.resolve()
    for folder in (tmp_path, LABS):
        with pytest.raises(CourseError, match="holds the solved labs"):
            write_copies(COURSE, folder)
