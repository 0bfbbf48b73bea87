"""What goes back to Canvas and Moodle, and the rules for late work and part credit."""

import zipfile

import pytest

from tests.teach.course.authoring import exercise_cells, question_cells
from tests.teach.grading.small_course import WRONG

IDENTITY = "Student,ID,SIS User ID,SIS Login ID,Section"
WORKSHEETS = {
    "Grade": "Identifier,Full name,ID number,Status,Grade,Maximum Grade,Last modified (grade),"
    "Feedback comments\nParticipant 71,Pupil_One,student-01,Submitted,99.00,{},-,- see me\n"
    "Participant 72,Pupil Two,student-02,No submission,7.00,{},-,\n",
    "成绩": "识别码,全名,学号,状态,成绩,最高成绩,最后修改（教师）,反馈评语\n"
    "参与者71,Pupil_One,student-01,已提交,,{},-,- see me\n参与者72,乙,student-02,,7.00,{},-,\n",
}
FOLDER = "Pupil One_71_assignsubmission_file/lab.ipynb"


def canvas(*assignments, most="10.00"):
    def row(start, cell):
        return ",".join([start, *[cell] * len(assignments), "x"])

    return "\n".join(
        [
            ",".join([IDENTITY, *assignments, "Current Score"]),
            row("    Points Possible,,,,", most),
            row('"One, Pupil",4101,student-01,s01,A', "1.00"),
            row('"Two, Pupil",4102,student-02,s02,A', "EX"),
            row('"Three, Pupil",4103,student-03,s03,A', "3.00"),
        ]
    )


def worksheet(grade="Grade", most="100.00"):
    return WORKSHEETS[grade].format(most, most)


def test_canvas_gets_its_own_column_and_no_other(small):
    files = {f"x_{4100 + n}_900{n}_lab.ipynb": small.notebook(f"student-0{n}") for n in (1, 2, 4)}
    run = small.grade(files, roster=canvas("Lab 1 (500)", "Lab 11: Tones (501)", "Exam (502)"))
    assert (run.out / "canvas.csv").read_bytes().decode().splitlines() == [
        f"{IDENTITY},Lab 11: Tones (501)",
        "Points Possible,,,,,10.00",
        '"One, Pupil",4101,student-01,s01,A,5',
        '"Two, Pupil",4102,student-02,s02,A,EX',
        '"Three, Pupil",4103,student-03,s03,A,3.00',
    ]
    assert "not on the roster: student-04" in run.printed


@pytest.mark.parametrize(
    "assignments", [["Homework (501)"], ["Lab 11 quiz (501)"], ["Lab 11 (501)", "Lab 11 (502)"]]
)
def test_an_unclear_column_is_asked_for(small, assignments):
    files, roster = {"a.ipynb": small.notebook("student-01")}, canvas(*assignments)
    named = small.grade(files, "--column", "11=501", roster=roster)
    assert named.rows("canvas")[1][assignments[0]] == "5"
    run = small.grade({}, roster=roster)
    assert f'--column "11={assignments[0]}"' in run.printed
    assert not (run.out / "canvas.csv").exists()
    wrong = small.grade({}, "--column", "Lab 12", roster=roster)
    assert wrong.status == 1 and assignments[0] in wrong.printed


@pytest.mark.parametrize("grade", WORKSHEETS)
def test_moodle_gets_one_labs_grade_on_its_own_scale(small, grade):
    files = {
        FOLDER: small.notebook("student-01"),
        "12/Pupil One_31_assignsubmission_file/lab.ipynb": small.notebook("student-01", lab="12"),
    }
    run = small.grade(files, roster=worksheet(grade, '"12,50"'))
    for sheet in ("moodle", "grades"):
        assert [row[grade] for row in run.rows(sheet)] == ["6.25", "7.00"]
        assert "- see me" in run.rows(sheet)[0].values()
    assert ",".join(run.rows("moodle")[0]) == worksheet(grade).partition("\n")[0]
    with zipfile.ZipFile(run.out / "moodle-feedback.zip") as archive:
        (name,) = archive.namelist()
        page = archive.read(name).decode()
    assert name.split("_")[:4] == ["Pupil One", "71", "assignsubmission", "file"]
    assert "Tones" in page and "Squares" not in page


@pytest.mark.parametrize("others", [["x.ipynb", "y.ipynb"], [FOLDER.replace("71", "31")]])
def test_an_unclear_lab_is_asked_for(small, others):
    labs = zip(others, ("12", "11"), strict=False)
    run = small.grade(
        {n: small.notebook("student-01", lab=lab) for n, lab in labs}, roster=worksheet()
    )
    assert "--lab 12" in run.printed and not (run.out / "moodle.csv").exists()
    assert small.grade({}, "--lab", "12", roster=worksheet()).rows("moodle")[0]["Grade"] == "100"


def test_an_older_edition_is_scaled_by_its_own_maximum(small):
    older = small.notebook("student-01")
    small.own.name_edition("spring")
    small.own.write_lab(*exercise_cells("negative", 2), *question_cells(18))
    newer = small.notebook("student-03")
    newer["metadata"]["dip_lab"]["edition"] = "spring"
    run = small.grade({"a.ipynb": older, "b.ipynb": newer}, roster=canvas("实验11 (501)"))
    assert [row["实验11 (501)"] for row in run.rows("canvas")] == ["10.00", "5", "EX", "1"]


def test_late_work_and_named_mistakes_change_nothing_until_a_rule_is_set(small):
    files = {
        "x_LATE_4101_9001_lab.ipynb": small.notebook("student-01"),
        "y_4103_9003_lab.ipynb": small.notebook("student-03", WRONG),
    }
    run = small.grade(files)
    assert run.totals() == {"student-01": "2", "student-03": "0"}
    assert "Handed in late: 1" in run.printed
    small.set_rules("late_penalty = 0.25\n[credit]\nnegative.wrong_white = 0.5\n")
    run = small.grade({})
    assert run.totals() == {"student-01": "1.5", "student-03": "1"}
    assert run.scores("student-01")["late_11"]["points"] == "-0.5"
    assert "Taken off for lateness: 0.5" in run.page("feedback/student-01")


def test_moodles_worksheet_says_what_was_late(small):
    small.set_rules("late_penalty = 0.5\n")
    roster = worksheet().replace("Submitted", "Submitted for grading - 2 hours late")
    assert small.grade({FOLDER: small.notebook()}, roster=roster).rows("moodle")[0]["Grade"] == "25"


@pytest.mark.parametrize(
    ("rule", "remedy"),
    [
        ("late_penalty = 10", "a share from 0 to 1"),
        ('[credit]\nwrong_white = "half"', "a share from 0 to 1"),
        ("[credit]\nlate_penalty = 0.1", "move late_penalty above"),
        ('[due]\n11 = "Friday"', "2027-03-01"),
        ("[credit]\nnegative.wrong_whte = 0.5", "wrong_white"),
    ],
)
def test_a_rule_that_would_be_misread_is_pointed_out(small, rule, remedy):
    small.set_rules(rule)
    assert remedy in small.grade({"a.ipynb": small.notebook("student-01")}).printed
