"""Folders and zips as they arrive: every file is accounted for, and given to the right student."""

import json

import pytest

from dip_teach.grading import limits
from tests.teach.grading.classroom import (
    ALL_PASSED,
    EQUAL_WEIGHTS,
    as_bytes,
    grade,
    points_of,
    solved,
    write,
    zipped,
)

FULL, PARTLY = "6", "5"


def partly_right(student=""):
    return solved(student, to_gray=EQUAL_WEIGHTS)


def fates(run):
    return {row["file"]: row["status"] for row in run.rows("files")}


def graded_zip(folder, content):
    return grade(write(folder, {"class.zip": content}) / "class.zip", folder / "out")


def test_a_single_notebook(tmp_path):
    write(tmp_path, {"anything.ipynb": solved("student-01")})
    assert grade(tmp_path / "anything.ipynb", tmp_path / "out").totals() == {"student-01": FULL}


def test_without_an_id_the_file_or_the_folder_names_the_student(tmp_path):
    files = {
        "student-01.ipynb": solved(),
        "student-02/00_images_and_metrics.ipynb": partly_right(),
        "student-02/01_noise_models.ipynb": solved(lab="01"),
        "lab00_student-03 (1).ipynb": solved(),
        "student-04.ipynb": solved("student-05"),
    }
    run = grade(write(tmp_path / "in", files), tmp_path / "out")
    both = f"{int(PARTLY) + sum(points_of('01').values()):g}"
    expected = {"student-01": FULL, "student-02": both, "student-03": FULL, "student-05": FULL}
    assert run.totals() == expected


def test_a_canvas_zip(tmp_path):
    files = {
        "studenta_101_9001_00_images_and_metrics.ipynb": partly_right("student-01"),
        "studenta_101_9007_00_images_and_metrics-1.ipynb": solved("student-01"),
        "studentb_LATE_102_9002_Untitled.ipynb": partly_right(),
        # A copied notebook, with the ID of its author still in it.
        "studentc_103_9009_lab.ipynb": partly_right("student-04"),
        "studentd_104_9003_lab.ipynb": solved("student-04"),
    }
    run = graded_zip(tmp_path, zipped(files))
    expected = {"student-01": FULL, "studentb": PARTLY, "studentc": PARTLY, "studentd": FULL}
    assert run.totals() == expected
    assert "another account also used" in run.printed


def test_a_moodle_zip_with_a_zip_inside(tmp_path):
    files = {
        "Student A_501_assignsubmission_file_/lab.ipynb": solved(),
        "Student B_502_assignsubmission_file_/work.zip": zipped({"my-labs/a.ipynb": solved()}),
    }
    assert graded_zip(tmp_path, zipped(files)).totals() == {"Student A": FULL, "Student B": FULL}


@pytest.mark.parametrize("encoding", [None, "gbk", "utf-8"])
def test_chinese_names_in_a_zip_come_out_right(tmp_path, encoding):
    files = {"实验一/学生甲.ipynb": solved(), "实验一/学生乙 实验报告.ipynb": partly_right()}
    run = graded_zip(tmp_path, zipped(files, encoding))
    assert run.totals() == {"学生甲": FULL, "学生乙": PARTLY}
    assert "学生甲" in run.page("feedback/学生甲")


def test_the_later_of_two_submissions_counts_and_the_clash_is_reported(tmp_path):
    files = {"a.ipynb": solved("student-01"), "b.ipynb": partly_right(" Student-01 ")}
    run = grade(write(tmp_path / "in", files, saved={"a.ipynb": 60}), tmp_path / "out")
    assert list(run.totals().values()) == [FULL]
    assert fates(run) == {"a.ipynb": "graded", "b.ipynb": "replaced"}
    assert "Two submissions by one student" in run.printed
    assert "Two submissions by one student" in run.page("class")


def test_namesakes_in_different_folders_are_not_merged(tmp_path):
    files = {f"{group}/{name}.ipynb": solved() for group in ("red", "blue") for name in "xy"}
    assert len(grade(write(tmp_path / "in", files), tmp_path / "out").totals()) == 4


def test_every_file_is_accounted_for_and_none_is_changed(tmp_path):
    whole = as_bytes(solved("student-01"))
    stranger = {"cells": [{"cell_type": "code", "source": "print(1)"}], "nbformat": 4}
    files = {
        "good.ipynb": (whole, "graded"),
        "renamed by mail.ipynb.txt": (solved("student-02"), "graded"),
        "cut off.ipynb": (whole[:40], "unreadable"),
        "empty.ipynb": (b"", "unreadable"),
        "list.ipynb": (b"[1, 2]", "unreadable"),
        "other course.ipynb": (stranger, "refused"),
        "report.pdf": (b"%PDF-1.4", "not a notebook"),
        "work.rar": (b"Rar!\x1a\x07", "refused"),
        "damaged.zip": (zipped({"a.ipynb": whole})[:200], "unreadable"),
        ".DS_Store": (b"\0\0", "skipped"),
    }
    clutter = {".ipynb_checkpoints/good-checkpoint.ipynb": whole, "__MACOSX/._good.ipynb": b"\0"}
    source = write(tmp_path / "in", {name: item[0] for name, item in files.items()} | clutter)

    def snapshot():
        return {p: (p.read_bytes(), p.stat().st_mtime) for p in source.rglob("*") if p.is_file()}

    before, run = snapshot(), grade(source, tmp_path / "out")
    skipped = {".ipynb_checkpoints": "skipped", "__MACOSX": "skipped"}
    assert fates(run) == {name: item[1] for name, item in files.items()} | skipped
    assert run.status == 0
    assert run.statuses("student-01") == run.statuses("student-02") == ALL_PASSED
    assert snapshot() == before


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "gbk"])
def test_a_notebook_that_notepad_saved_again(tmp_path, encoding):
    text = json.dumps(solved("学生甲"), ensure_ascii=False, indent=1).replace("\n", "\r\n")
    source = write(tmp_path / "in", {"a.ipynb": text.encode(encoding, errors="replace")})
    assert grade(source, tmp_path / "out").totals() == {"学生甲": FULL}


@pytest.mark.parametrize("name", ["../up.ipynb", "a/../../up.ipynb", "..\\up.ipynb", "C:/up.ipynb"])
def test_a_zip_that_points_outside_its_folder_is_refused(tmp_path, name):
    files = {"bad.zip": zipped({name: solved("student-02")}), "a.ipynb": solved("student-01")}
    run = grade(write(tmp_path / "in", files), tmp_path / "out")
    assert fates(run) == {"bad.zip": "refused", "a.ipynb": "graded"}
    assert not list(tmp_path.rglob("up.ipynb"))


def test_a_zip_past_the_stated_size_is_refused_with_the_zips_inside_it_counted(
    tmp_path, monkeypatch
):
    monkeypatch.setattr(limits, "ZIP_BYTES", limits.MB)
    inner = zipped({"zeros": bytes(600_000)})
    run = graded_zip(tmp_path, zipped({"a.ipynb": solved("x"), "b.zip": inner, "c.zip": inner}))
    assert fates(run) == {"a.ipynb": "graded", "b.zip/zeros": "not a notebook", "c.zip": "refused"}
    assert "limit of 1 MB" in run.printed


def test_results_kept_inside_the_submissions_are_not_graded(tmp_path):
    write(tmp_path, {"a.ipynb": solved("student-01")})
    grade(tmp_path, tmp_path / "out")
    assert fates(grade(tmp_path, tmp_path / "out")) == {"a.ipynb": "graded", "out": "skipped"}


def test_a_wrong_path_is_explained_and_spoils_no_earlier_results(tmp_path):
    first = grade(write(tmp_path / "in", {"a.ipynb": solved("student-01")}), tmp_path / "out")
    missing = grade(tmp_path / "nowhere", first.out)
    assert missing.status == 1 and "There is no" in missing.printed
    empty = grade(write(tmp_path / "other", {"notes.txt": b"hello"}), first.out)
    assert empty.status == 1 and "left as it was" in empty.printed
    assert first.totals() == {"student-01": FULL}
