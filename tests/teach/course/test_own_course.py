"""An instructor's own course: made, handed out, checked and exported."""

import shutil
import subprocess
import sys

import pytest
from bs4 import BeautifulSoup

from dip_teach import server
from dip_teach.course.editions import present_edition
from dip_teach.course.folder import Course
from tests.shipped import COURSE, EXERCISES, OUTLINES
from tests.teach.building import PNG, code, prose, save
from tests.teach.course.authoring import DECLARATIONS, answer, editing, exercise_cells, run


def printed_in(folder, script):
    command = [sys.executable, "-X", "utf8", "-c", f"import dip_lab as dl, os\n{script}"]
    done = subprocess.run(command, cwd=folder, capture_output=True, encoding="utf-8")
    return done.stdout + done.stderr


def test_a_new_course_is_the_shipped_one_and_never_replaces_anything(tmp_path):
    assert run("new", tmp_path / "mine")[0] == 0
    course = Course(tmp_path / "mine")
    assert present_edition(course) == OUTLINES
    assert course.catalog.keys() == COURSE.catalog.keys()
    assert course.catalog["psnr"] is not EXERCISES["psnr"]
    status, printed = run("new", tmp_path / "mine")
    assert status == 1 and "new or empty folder" in printed


def test_a_lab_and_its_declarations_can_be_deleted_together(tmp_path):
    run("new", tmp_path)
    for path in [*tmp_path.glob("0[0-3]_*"), *tmp_path.glob("exercises/lab0[0-3].py")]:
        path.unlink()
    assert run("copy", tmp_path / "out", "--course", tmp_path)[0] == 0
    assert min(path.name for path in (tmp_path / "out").glob("*.ipynb")).startswith("04")


def test_check_finds_a_new_exercise_in_the_copy_alone(own, tmp_path):
    folder = own.hand_out(tmp_path / "handout").parent
    shutil.rmtree(own.folder)
    (folder / "deeper").mkdir()
    script = """os.chdir(os.sep)
print(dl.check("negative", lambda g: 255 - g).mistake, bool(dl.check("negative", lambda g: 1 - g)))
print(dl.check("to_gray", lambda g: g.mean(axis=2)).mistake)"""
    assert printed_in(folder / "deeper", script).split() == ["wrong_white", "True", "equal_weights"]
    assert "0 of 1 coded exercises passed, 0 of 2 points" in printed_in(
        folder, "print(dl.progress(11))"
    )
    assert not [path for path in folder.rglob("*.*") if b"1 - image" in path.read_bytes()]


@pytest.mark.parametrize(("content", "words"), [(None, "checks.dip-lab that"), (b"PK", "damaged")])
def test_a_missing_or_damaged_checks_file_is_named(own, tmp_path, content, words):
    checks = own.hand_out(tmp_path / "handout").with_name("checks.dip-lab")
    checks.write_bytes(content) if content else checks.unlink()
    assert words in printed_in(checks.parent, 'dl.hint("negative")')


def test_the_author_sees_an_edited_declaration_without_a_restart(own):
    script = f"""dl.hint("negative")
open("exercises/mine.py", "w").write({DECLARATIONS.replace("Black", "Night")!r})
dl.hint("negative")"""
    assert [line.split()[4] for line in printed_in(own.folder, script).splitlines()] == [
        "Black",
        "Night",
    ]
    assert not list(own.folder.rglob("__pycache__"))


def test_a_lab_with_an_undeclared_exercise_is_not_handed_out(own, tmp_path):
    own.declare("")
    status, printed = own.run("copy", tmp_path / "handout")
    assert status == 1 and "checks negative, which no file" in printed
    assert not (tmp_path / "handout").exists()


def test_export_uses_the_courses_title_and_hides_its_solutions(own, tmp_path):
    assert own.run("export", "--out", tmp_path / "site")[0] == 0
    assert "图像 &lt;course&gt;" in (tmp_path / "site" / "index.html").read_text("utf-8")
    page = (tmp_path / "site" / f"{own.lab.stem}.html").read_text("utf-8")
    assert "YOUR CODE HERE" in page and "Because." not in page


def test_start_opens_a_hand_out_as_it_is_and_a_course_for_editing(own, tmp_path, monkeypatch):
    opened = []
    monkeypatch.setattr(server, "serve", lambda page, options: opened.append(page))
    folder = own.hand_out(tmp_path / "handout").parent
    before = sorted(tmp_path.rglob("*"))
    assert run("start", folder)[0] == run("start", own.folder)[0] == 0
    assert opened == [folder / "Contents.md", own.lab]
    assert sorted(tmp_path.rglob("*")) == before


def test_labs_are_in_the_order_of_their_numbers(own):
    for name in ("2-second", "100_last", "02b_more", "notes"):
        save(own.folder / f"{name}.ipynb", prose("No heading"))
    assert [lab.number for lab in Course(own.folder).labs] == ["02", "02b", "11", "100"]
    shutil.copy(own.lab, own.folder / "11_copy.ipynb")
    assert "are both lab 11" in own.run("verify")[1]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "gbk"])
def test_course_toml_reads_the_same_from_any_editor(own, encoding):
    text = 'title = "数字图像处理"\nedition = 2027\n'
    (own.folder / "course.toml").write_text(text, encoding, newline="\r\n")
    settings = Course(own.folder).settings
    assert (settings.title, settings.edition) == ("数字图像处理", "2027")


class TestWhenALabChanges:
    @pytest.fixture
    def copy(self, own, tmp_path):
        return own.hand_out(tmp_path / "handout")

    @pytest.fixture
    def change(self, own, copy):
        def change(points=3):
            own.write_lab(*exercise_cells("negative", 2), *exercise_cells("square", points))
            return own.run("copy", copy.parent)[1]

        return change

    def test_a_copy_that_was_only_run_is_updated(self, copy, change):
        with editing(copy) as notebook:
            notebook.cells[2].execution_count = 4
            notebook.cells.append(code(""))
        assert "has changed. Nothing was written in it" in change()
        assert "square" in copy.read_text("utf-8")
        assert list(copy.parent.glob("*.ipynb")) == [copy]

    @pytest.mark.parametrize("work", ["an answer", "a deletion", "a name on the cover"])
    def test_a_copy_with_work_gets_the_new_one_beside_it_once(self, copy, change, work):
        with editing(copy) as notebook:
            if work == "a deletion":
                del notebook.cells[3]
            elif work == "an answer":
                notebook.cells[4].source += "\n    # my idea"
            else:
                notebook.cells[2].metadata.dip_lab = {
                    "format": 1,
                    "cover": {"name": "student-01", "class": ""},
                }
        before, beside = copy.read_bytes(), copy.with_stem(f"{copy.stem}-new")
        assert f"the new version is {beside.name}" in change()
        assert "has changed" not in change()
        assert "has changed" in change(points=4)
        assert sorted(copy.parent.glob("*.ipynb")) == [beside, copy]
        assert "the new version" in copy.with_name("Contents.md").read_text("utf-8")
        work = answer(beside, "student-01").read_bytes()
        assert "-new-2.ipynb" in change(points=5)
        assert (copy.read_bytes(), beside.read_bytes()) == (before, work)

    def test_a_new_edition_of_the_same_text_leaves_work_alone(self, own, copy):
        answer(copy, "student-01")
        own.name_edition("spring")
        assert "has changed" not in own.run("copy", copy.parent)[1]

    def test_the_courses_files_are_renewed_in_the_same_way(self, own, copy):
        def hand_out(content):
            (own.folder / "files").mkdir(exist_ok=True)
            for name in ("a.txt", "b.txt"):
                (own.folder / "files" / name).write_bytes(content)
            own.hand_out(copy.parent)
            return {path.name: path.read_bytes() for path in copy.parent.glob("files/*")}

        hand_out(b"old")
        (copy.parent / "files" / "a.txt").write_bytes(b"mine")
        assert hand_out(b"old") == {"a.txt": b"mine", "b.txt": b"old"}
        assert hand_out(b"new") == {"a.txt": b"mine", "a-new.txt": b"new", "b.txt": b"new"}


@pytest.mark.slow
def test_an_exported_explorer_shows_the_settings_that_its_cell_lists(own, tmp_path):
    source = "dl.explore(dl.filters.mean, dl.sample('camera')[:64, :64], size=(1, 9, 2))"
    own.write_lab(code(source, {"image/png": PNG}, settings=[{"size": 1}, {"size": 9}]))
    assert own.run("export", "11", "--out", tmp_path)[0] == 0
    page = BeautifulSoup(next(tmp_path.glob("*.html")).read_text("utf-8"), "html.parser")
    assert [label.text for label in page.select(".stills label")] == ["size = 1", "size = 9"]
    assert len({picture["src"] for picture in page("img")}) == len(page("img")) == 2

    own.write_lab(code(source, {"image/png": PNG}, settings=[{"size": 11}]))
    status, printed = own.run("export", "11", "--out", tmp_path)
    assert status == 1 and "the setting size = 11 cannot be shown" in printed
