"""Labs that set the course up themselves, and travel alone."""

import csv
import shutil
import subprocess
import sys
import venv
import zipfile

import nbformat
import pytest

from dip_teach.course.hosting import pip_source
from dip_teach.errors import CourseError
from dip_teach.reading import read_notebook
from tests.teach.building import code
from tests.teach.course.authoring import DECLARATIONS, answer, editing, exercise_cells

URL = "https://example.org/course/dip_lab.git"


def hosted(own, folder, url=URL):
    status, printed = own.run("copy", folder, "--hosted", url)
    assert status == 0, printed
    return folder / own.lab.name


def first_cell_prints(path, folder, *, before="", after="", python=sys.executable):
    folder.mkdir(exist_ok=True)
    script = "\n".join([before, read_notebook(path).cells[0].source, after])
    command = [python, "-I", "-X", "utf8", "-"]
    done = subprocess.run(command, input=script, cwd=folder, capture_output=True, encoding="utf-8")
    return done.stdout + done.stderr


@pytest.mark.parametrize(
    ("typed", "source"),
    [
        (URL, f"git+{URL}"),
        (f" git+{URL}@v2 ", f"git+{URL}@v2"),
        ("https://example.org/a.whl?download=1", "https://example.org/a.whl?download=1"),
        ("/content/drive/课程/a.whl", "/content/drive/课程/a.whl"),
    ],
)
def test_addresses(typed, source):
    assert pip_source(typed) == source


@pytest.mark.parametrize(
    "typed", ["", "dip_lab", "git@example.org:a/b.git", "--a.whl", "https://example.org/a/b/tree/c"]
)
def test_what_students_could_not_install_from_is_refused(typed):
    with pytest.raises(CourseError, match="Give the"):
        pip_source(typed)


def test_a_lone_notebook_brings_its_checks_files_and_points(own, tmp_path):
    (own.folder / "files").mkdir()
    for name in ("扫描.txt", "notes.txt"):
        (own.folder / "files" / name).write_text("given")
    own.write_lab(*exercise_cells("negative", 2), code('open("files/扫描.txt")'))
    lab = hosted(own, tmp_path / "handout")
    nbformat.validate(read_notebook(lab))
    (tmp_path / "colab" / "files").mkdir(parents=True)
    (tmp_path / "colab" / "files" / "notes.txt").write_text("mine")
    colab = """import sys, types
sys.modules["google.colab"] = sys.modules["google.colab.output"] = types.SimpleNamespace(
    enable_custom_widget_manager=lambda: print("widgets on"))"""
    after = """import dip_lab as dl
dl.check("negative", lambda g: 1 - g)
print(open("files/扫描.txt").read(), open("files/notes.txt").read(), dl.progress(11))"""
    printed = first_cell_prints(lab, tmp_path / "colab", before=colab, after=after)
    assert printed.startswith("widgets on\ngiven mine Lab 11: 1 of 1"), printed
    assert "2 of 2 points" in printed


def test_it_is_graded_like_any_other(own, tmp_path):
    rows = []
    for kind, lab in enumerate([own.hand_out(tmp_path / "a"), hosted(own, tmp_path / "b")]):
        (inbox := tmp_path / f"in-{kind}").mkdir()
        shutil.copy(lab, inbox / "student-03.ipynb")
        answer(shutil.copyfile(lab, inbox / "1.ipynb"), "student-01")
        answer(shutil.copyfile(lab, inbox / "2.ipynb"), "student-02", negative="return 255 - image")
        assert own.run("grade", inbox, "--out", tmp_path / f"out-{kind}")[0] == 0
        sheets = [tmp_path / f"out-{kind}" / name for name in ("scores.csv", "grades.csv")]
        rows.append([list(csv.reader(each.read_text("utf-8-sig").splitlines())) for each in sheets])
    assert rows[0] == rows[1]
    assert "wrong_white" in str(rows[1]) and "passed" in str(rows[1])


def test_it_is_renewed_like_any_other(own, tmp_path):
    lab = own.hand_out(tmp_path)
    assert URL in read_notebook(hosted(own, tmp_path)).cells[0].source
    before = lab.read_bytes()
    assert own.hand_out(tmp_path).read_bytes() == before

    own.declare(DECLARATIONS.replace("Black", "Night"))
    assert own.hand_out(tmp_path).read_bytes() != before
    assert URL in read_notebook(lab).cells[0].source

    with editing(lab) as notebook:
        notebook.cells.append(code("my_work = 1"))
    worked = lab.read_bytes()
    own.hand_out(tmp_path)
    assert list(tmp_path.glob("*.ipynb")) == [lab]
    own.write_lab(*exercise_cells("square", 3))
    own.hand_out(tmp_path)
    assert lab.read_bytes() == worked
    assert URL in read_notebook(lab.with_stem(f"{lab.stem}-new")).cells[0].source


@pytest.mark.slow
def test_it_installs_the_course_only_where_it_is_missing(own, tmp_path):
    """A stand-in for the wheel keeps this offline; .ci/versions installs the real one."""
    wheel = tmp_path / "dip_lab-0-py3-none-any.whl"
    lab = hosted(own, tmp_path / "handout", wheel.as_uri())
    builder = venv.EnvBuilder(with_pip=True)
    builder.create(tmp_path / "host")
    python = builder.ensure_directories(tmp_path / "host").env_exec_cmd
    options = {"python": python, "after": "import dip_lab"}
    assert "The install failed" in first_cell_prints(lab, tmp_path / "colab", **options)

    with zipfile.ZipFile(wheel, "w") as archive:
        archive.writestr("dip_lab/__init__.py", "print('imported')")
        info = "dip_lab-0.dist-info"
        archive.writestr(f"{info}/METADATA", "Metadata-Version: 2.1\nName: dip_lab\nVersion: 0\n")
        archive.writestr(f"{info}/WHEEL", "Wheel-Version: 1.0\nRoot-Is-Purelib: true\n")
        archive.writestr(f"{info}/RECORD", "")
    printed = first_cell_prints(lab, tmp_path / "colab", **options)
    assert printed.endswith("The course is installed.\nimported\n"), printed
    assert first_cell_prints(lab, tmp_path / "colab", **options) == "imported\n"
