"""`dip-lab mark`, without a browser: what it saves, whom it lets in, and what it groups."""

import json
import shutil
import urllib.error
import urllib.request
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from dip_teach.errors import CourseError
from dip_teach.marking import views
from dip_teach.marking.desk import ConflictError, Desk
from dip_teach.marking.likeness import alike_code, alike_texts
from dip_teach.marking.parts import parts_of
from tests.teach.grading.classroom import Run, cell_of, grade, write
from tests.teach.grading.small_course import RIGHT, WRONG, serving

FIRST_LAB = "first_release/copy/00_images_and_metrics.ipynb"
BLANK = {"points": "", "comment": ""}
ANSWERS = {"s01": "It is dark.", "s02": "it  is dark", "s03": "Light.", "s04": None}


@pytest.fixture
def run(small):
    code = dict.fromkeys(("s01", "s03"), WRONG)
    files = {f"{s}.ipynb": small.notebook(s, code.get(s, RIGHT), why=t) for s, t in ANSWERS.items()}
    return small.grade(files)


@pytest.fixture
def desk(run):
    yield (desk := Desk(run.out))
    desk.publish()


def part(desk, name):
    return next(part for part in parts_of(desk.book) if part.question.id == name)


def mark(desk, name, students, seen=BLANK, **changes):
    desk.mark(part(desk, name).id, dict.fromkeys(students.split(), seen), changes)


def test_the_same_text_or_the_same_mistake_is_one_group(desk):
    def groups(name, apart=()):
        return [" ".join(group.students) for group in part(desk, name).groups({*apart})]

    assert groups("why") == ["s01 s02", "s03", "s04"]
    assert groups("why", ["s02"]) == ["s01", "s02", "s03", "s04"]
    assert groups("negative") == ["s01 s03", "s02 s04"]


def test_marks_and_overrides_reach_every_result_and_outlive_a_regrade(desk, run, small):
    mark(desk, "why", "s01 s02", points="1,5", comment="=好")
    mark(desk, "negative", "s01", points="1", comment="Nearly.")
    mark(desk, "late_11", "s04", points="0.5")
    assert [row["points"] for row in run.rows("marks")] == ["1.5", "1.5", "", "1", "0.5"]
    desk.publish()
    expected = {"s01": "2.5", "s02": "3.5", "s03": "0", "s04": "1.5"}
    assert run.totals() == expected
    assert run.scores("s01")["negative"]["status"] == "marked"
    assert "Nearly." in run.page("feedback/s01")
    assert part(desk, "why").comments == [("=好", "1.5")]
    again = small.grade({})
    assert again.totals() == expected and "edited" not in again.printed
    mark(desk, "negative", "s01", {"points": "1"}, points="")
    assert desk.book.student("s01").total == 1.5


def test_a_row_typed_by_hand_counts_or_is_reported(desk, run, small):
    with (run.out / "marks.csv").open("a", encoding="utf-8") as sheet:
        sheet.write("S03,negative,0.5\ns01,negativ,1\n")
    mark(desk, "why", "s03", points="2")
    again = small.grade({})
    assert again.totals()["s03"] == "2.5"
    assert "negativ, fits no submission" in again.printed


def test_a_mark_from_another_tab_is_never_replaced_unseen(desk):
    mark(desk, "why", "s01", points="2")
    mark(desk, "why", "s01", comment="From the other tab.")
    with pytest.raises(ConflictError, match="s01 was given '2'"):
        mark(desk, "why", "s01 s02", points="0")
    with pytest.raises(CourseError, match="from 0 to 2"):
        mark(desk, "why", "s02", points="20")
    assert [item.answer.points for item in part(desk, "why").items] == [2, None, None, None]


def test_two_programs_that_mark_at_once_lose_nothing(run):
    desks = {student: Desk(run.out) for student in ANSWERS}

    def work(student):
        for name in ("why", "negative", "late_11"):
            mark(desks[student], name, student, comment=f"{student} {name}")
        desks[student].publish()

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(work, ANSWERS))
    assert len({row["comment"] for row in run.rows("marks")}) == 12
    assert not list(run.out.rglob("*.edited-*"))


def test_a_changed_answer_is_due_until_its_mark_is_confirmed(desk, small):
    mark(desk, "why", "s03", points="2")
    small.grade({"s03.ipynb": small.notebook("s03", why="Something else.")})
    assert part(desk, "why").items[2].is_due
    mark(desk, "why", "s03", {"points": "2"}, points="2")
    assert not part(desk, "why").items[2].is_due


def test_the_markers_choice_of_student_counts_at_once_and_is_remembered(desk, run, small):
    small.grade({"s01 (1).ipynb": small.notebook("s01", RIGHT, why="Mine.")})
    mark(desk, "why", "s01", points="1")
    papers = {paper.file: paper.key for paper in desk.book.record.papers}
    desk.assign(papers["s01 (1).ipynb"], ["s09"])
    assert (desk.book.student("s01").total, desk.book.student("s09").total) == (0, 3)
    desk.assign(papers["s02.ipynb"], ["s03"])
    again = small.grade({})
    assert again.totals() == {"s01": "0", "s03": "2", "s04": "2", "s09": "3"}
    assert "To look at" not in again.printed
    desk.assign(papers["s02.ipynb"], None)
    assert desk.book.student("s03").total == 0


def test_a_folder_of_the_first_release_can_be_marked_and_keeps_its_keys(tmp_path):
    out = shutil.copytree(Path(__file__).with_name("format_1"), tmp_path / "out")
    header = "student,lab,exercise,points,max_points,status,mistake\n"
    (out / "scores.csv").write_text(f"{header}student-01,00,to_gray,1,1,passed,\n")
    desk, (before,) = Desk(out), Run(0, "", out).rows("marks")
    assert "Nearly there" in views.page(desk, part(desk, "written_00_1").id, set())
    mark(desk, "to_gray", "student-01", points="0.5")
    desk.publish()
    assert Run(0, "", out).rows("marks")[0] == before
    notebook = json.loads(Path(__file__).parents[2].joinpath(FIRST_LAB).read_bytes())
    cell_of(notebook, "written_00_1")["source"] = "**Answer 0.1**\n\nMy answer."
    run = grade(write(tmp_path / "in", {"student-01.ipynb": notebook}), out)
    assert run.totals() == {"student-01": "2"}
    assert "marks.csv:" not in run.printed


def test_only_the_printed_address_is_served(desk):
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))

    def status(url, data=None, **headers):
        try:
            return opener.open(urllib.request.Request(url, data, headers)).status
        except urllib.error.HTTPError as error:
            return error.code

    with serving(desk) as server:
        wrong = server.url.replace(server.token, "guess")
        assert server.server_address[0] == "127.0.0.1"
        assert [status(server.url + page) for page in ("", "whose", "alike")] == [200] * 3
        assert status(wrong) == status(f"{wrong}mark", b"{}") == 403
        assert status(server.url, Host="site.example:80") == 403
        assert status(f"{server.url}mark", b"[") == 400
        assert status(f"{server.url}../marks.csv") == 404


def test_a_folder_without_results_is_explained_and_left_alone(tmp_path):
    with pytest.raises(CourseError, match="holds no results"):
        Desk(tmp_path)
    assert not list(tmp_path.iterdir())


def test_only_long_and_nearly_equal_texts_are_alike():
    text = "A mean lets every pixel vote, so one wild value drags the whole window towards itself."
    texts = {
        "a": text,
        "b": text.replace("wild", "odd").upper(),
        "c": "The median ignores how far out a value lies; it only asks which side it is on.",
        **dict.fromkeys("de", "It blurs."),
    }
    assert [cluster.members for cluster in alike_texts(texts, "Why?")] == [["a", "b"]]
    assert alike_texts(texts, text) == []


def test_code_is_alike_whatever_its_names_unless_the_task_forces_it():
    odd = """def f(img, n):
        h = n // 2; out = [[0.0] * len(img[0]) for _ in img]; p = np.pad(img, h, "symmetric")
        for k in range(img.size):
            y, x = divmod(k, img.shape[1])
            out[y][x] = sum(p[y + i // n, x + i % n] for i in range(n * n)) / n / n
        return np.array(out)"""
    renamed = odd.replace("img", "picture").replace("out", "result") + "  # mine"
    sources = {"a": [odd], "b": [renamed], "c": [RIGHT], "d": [RIGHT]}
    assert [cluster.members for cluster in alike_code(sources, [])] == [["a", "b"]]
    assert alike_code(sources, [odd]) == []
    assert alike_code(dict.fromkeys(range(9), (odd,)), []) == []
