"""Every notebook goes to the student who sent it, and displaces nobody else's."""

import random

import pytest

from tests.teach.grading.small_course import RIGHT, WRONG

ROSTER = "Student ID,Name\nstudent-01,Pupil One\nstudent-02,Pupil Two\nstudent-03,Pupil Three\n"
CHINESE = "学号,姓名\n20250001,学生甲\n20250002,学生乙\n"
LAYOUTS = (
    "Lab 11_{}_attempt_2025-03-01-09-00-00_lab.ipynb",
    "submitted/{}/lab11/lab.ipynb",
    "{}_lab11.ipynb",
    "section 2/hw-{} (1).ipynb",
    "{}/my-labs/11.ipynb",
)


def notes(run):
    return {row["file"]: row["note"] for row in run.rows("files")}


def earned(run):
    return {row["student"]: row["points"] for row in run.rows("scores")}


@pytest.mark.parametrize("roster", [ROSTER, None])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_mistyped_id_displaces_nobody(small, layout, roster):
    files = {
        layout.format("student-01"): small.notebook("student-01"),
        layout.format("student-02"): small.notebook("student-01", WRONG),
    }
    run = small.grade(files, roster=roster)
    assert earned(run) == {"student-01": "2", "student-02": "0"}
    assert "STUDENT_ID is 'student-01'" in notes(run)[layout.format("student-02")]
    assert not notes(run)[layout.format("student-01")]


def test_a_chain_of_mistyped_ids(small):
    typed = {"student-01": "student-01", "student-02": "student-01", "student-03": "student-02"}
    run = small.grade({f"{who}.ipynb": small.notebook(text) for who, text in typed.items()})
    assert {row["file"]: row["student"] for row in run.rows("files")} == {
        f"{who}.ipynb": who for who in typed
    }


@pytest.mark.parametrize("names", [("学生甲", "学生乙"), ("20250001", "Untitled")])
def test_with_nothing_to_tell_who_is_right_both_are_kept(small, names):
    first, second = (f"{name}.ipynb" for name in names)
    run = small.grade(
        {first: small.notebook("20250001"), second: small.notebook("20250001", WRONG)}
    )
    assert earned(run) == {"20250001": "2", names[1]: "0"}
    assert "Both are kept" in run.printed


@pytest.mark.parametrize("course", ["EE401_2025", "imaging_401"])
@pytest.mark.parametrize("roster", [CHINESE, None])
def test_a_chat_file_is_not_taken_for_canvas(small, course, roster):
    files = {
        f"{course}_20250001_x.ipynb": small.notebook("20250001"),
        f"{course}_20250002_y.ipynb": small.notebook("", WRONG),
    }
    points = earned(small.grade(files, roster=roster))
    assert points.pop("20250001") == "2"
    assert ["20250002" in student for student in points] == [True]


@pytest.mark.parametrize("typed", ["20250001, 20250002", "20250001、20250002", "学生甲 学生乙"])
def test_a_pair_shares_a_mark(small, typed):
    run = small.grade({"group 4.ipynb": small.notebook(typed)}, roster=CHINESE)
    assert earned(run) == {"20250001": "2", "20250002": "2"}
    assert "To look at" not in run.printed


def test_naming_a_partner_does_not_replace_the_partners_own_work(small):
    files = {
        "student-02.ipynb": small.notebook("student-02"),
        "student-01.ipynb": small.notebook("student-02 & student-01", WRONG),
    }
    run = small.grade(files, roster=ROSTER)
    assert earned(run) == {"student-01": "0", "student-02": "2"}
    assert "It also names student-02" in run.printed


def test_a_moodle_groups_number_is_no_participants(small):
    worksheet = (
        "Identifier,Full name,ID number,Group,Grade\n"
        "Participant 7,Pupil One,student-01,Blue,\n"
        "Participant 8,Pupil Two,student-02,Red team,\n"
        "Participant 9,Pupil Three,student-03,Red team,\n"
    )
    files = {"Red team_7_assignsubmission_file/lab.ipynb": small.notebook()}
    assert earned(small.grade(files, roster=worksheet)) == {"student-02": "2", "student-03": "2"}


@pytest.mark.parametrize("roster", ["ID number,Name\n007,Pupil One\n008,Pupil Two\n", None])
def test_gradescope_names_its_students_in_one_file(small, roster):
    metadata = (
        "submission_111:\n  :submitters:\n  - :name: Pupil One\n    :sid: 007\n"
        "  - :name: Pupil Two\n    :sid: '008'\n  :created_at: 2025-03-02 09:00:00.123000000 Z\n"
    )
    files = {
        "export/submission_111/lab.ipynb": small.notebook(),
        "export/submission_metadata.yml": metadata.encode(),
    }
    small.set_rules("[due]\n11 = 2025-02-28\n")
    run = small.grade(files, roster=roster)
    assert earned(run) == {"007": "2", "008": "2"}
    assert "To look at" not in run.printed
    assert "Handed in late: 2" in run.printed


def test_blackboards_last_attempt_counts_and_only_a_lone_receipt_needs_a_look(small):
    def attempt(user, day):
        return f"Lab 11_{user}_attempt_2025-03-0{day}-09-00-00"

    files = {
        f"{attempt('p_one', 2)}_lab.ipynb": small.notebook(),
        f"{attempt('p_one', 2)}.txt": b"Name: Pupil One (p_one)\n",
        f"{attempt('p_one', 1)}_lab.ipynb": small.notebook("", WRONG),
        f"{attempt('p_one', 1)}.txt": b"Name: Pupil One (p_one)\n",
        f"{attempt('student-02', 1)}.txt": b"Name: Pupil Two (student-02)\n",
    }
    run = small.grade(files, roster=ROSTER)
    assert earned(run) == {"student-01": "2"}
    assert "To look at: 2" in run.printed and "has no notebook here" in run.printed


def test_a_roster_of_names_raises_no_doubt_about_ids(small):
    files = {"Pupil One.ipynb": small.notebook("20250001")}
    run = small.grade(files, roster="Name\nPupil One\nPupil Two\n")
    assert earned(run) == {"Pupil One": "2"}
    assert "To look at" not in run.printed


def test_another_file_needs_a_look_only_if_it_may_hold_what_is_missing(small):
    files = {f"student-0{n}_report.pdf": b"%PDF" for n in (1, 2, 3)}
    files |= {"student-01.ipynb": small.notebook(why="So."), "student-02.ipynb": small.notebook()}
    printed = small.grade(files, roster=ROSTER).printed
    assert [name in printed for name in list(files)[:3]] == [False, True, True]


@pytest.mark.parametrize("seed", range(8))
def test_every_file_is_accounted_for_and_one_more_changes_nobody_elses_mark(small, seed):
    chance = random.Random(seed)
    students = [f"2025{number:04d}" for number in chance.sample(range(99), 7)]
    roster = "\n".join(["学号", *students]) if seed % 2 else None
    layouts = [*LAYOUTS, "实验11-{}-报告.ipynb", "EE_2025_{}_x.ipynb", "a/b c/{}.ipynb.txt"]
    files, expected = {}, {}
    for student in students:
        typed = chance.choice([student, student, "", *chance.sample(students, 2)])
        name = chance.choice(layouts).format(student)
        expected[name] = chance.choice("02")
        files[name] = small.notebook(typed, RIGHT if expected[name] == "2" else WRONG)
        files[f"{student} notes.pdf"] = b"%PDF"
    names = list(files)
    chance.shuffle(names)
    for batch in (names[:8], names[8:11], names[11:]):
        run = small.grade({name: files[name] for name in batch}, roster=roster)
        sent = names[: names.index(batch[-1]) + 1]
        assert sorted(notes(run)) == sorted(sent)
        owners = {row["file"]: row["student"] for row in run.rows("files")}
        for name in expected.keys() & sent:
            assert earned(run)[owners[name]] == expected[name]
            assert not roster or owners[name] in name
        assert len(earned(run)) == len(expected.keys() & sent)
