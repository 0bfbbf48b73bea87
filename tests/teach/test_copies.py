import re

import pytest

from dip_lab._bundle import LABS
from dip_teach import copies, notebooks
from dip_teach.errors import CourseError

NAMES = [path.name for path in notebooks.lab_paths()]


def files(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.fixture
def mine(tmp_path):
    return copies.write(tmp_path / "我的 labs").parent


def test_the_contents_page_links_to_every_lab(mine):
    page = (mine / "Contents.md").read_text("utf-8")
    assert re.findall(r"\]\((.+?)\)", page) == NAMES
    assert sorted(files(mine)) == [*NAMES, "Contents.md"]


def test_no_solution_or_hidden_test_reaches_the_student(mine):
    for name in NAMES:
        student = "\n".join(cell.source for cell in notebooks.read(mine / name).cells)
        solved = "\n".join(cell.source for cell in notebooks.read(LABS / name).cells)
        secrets = re.findall(r"BEGIN (?:SOLUTION|HIDDEN TESTS).*\n((?s:.*?))\n.*END ", solved)
        assert len(secrets) >= 7
        assert not [secret for secret in secrets if secret.strip() in student]
        assert not re.search(r"BEGIN SOLUTION|HIDDEN TESTS|dl\.require", student)


def test_only_missing_files_are_added(mine, capsys):
    (mine / NAMES[0]).write_bytes(b"my work")
    (mine / "Contents.md").write_bytes(b"my notes")
    before = files(mine)
    (mine / NAMES[1]).unlink()
    copies.write(mine)
    assert files(mine) == before
    assert "1 added, 9 already there" in capsys.readouterr().out


def test_solutions_go_beside_the_students_folder_never_into_it(mine):
    (mine / NAMES[1]).unlink()
    before = files(mine)
    solved = copies.write(mine, solutions=True).parent
    assert solved == mine.with_name("我的 labs-solutions")
    assert files(mine) == before
    assert notebooks.read(solved / NAMES[1]) == notebooks.read(LABS / NAMES[1])

    (solved / NAMES[1]).write_bytes(b"the lecturer's notes")
    assert copies.write(mine, solutions=True).parent == solved
    assert (solved / NAMES[1]).read_bytes() == b"the lecturer's notes"


def test_blank_labs_never_go_into_a_solved_folder(tmp_path):
    assert copies.write(tmp_path, solutions=True).parent == tmp_path.resolve()
    for folder in (tmp_path, LABS):
        with pytest.raises(CourseError, match="holds the solved labs"):
            copies.write(folder)


def test_a_failed_write_leaves_no_half_file(tmp_path, monkeypatch):
    monkeypatch.setattr(notebooks, "to_text", lambda notebook: "\ud800")
    with pytest.raises(UnicodeEncodeError):
        copies.write(tmp_path)
    assert not list(tmp_path.glob("*.ipynb"))
