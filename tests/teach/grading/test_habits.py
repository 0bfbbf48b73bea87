"""Running the notebook decides: with IPython's syntax, the student's files and the last answer."""

import json

import pytest

from dip_lab.checker._mysteries import MYSTERY_MODELS, mystery_truth
from dip_teach.grading.parsing import parse_cell
from dip_teach.grading.steps import needed, step_of
from tests.teach.building import PNG
from tests.teach.grading.classroom import cell_of, grade_class, new_cell, solved, write
from tests.teach.grading.small_course import RIGHT, WRONG, SmallCourse

CHECK = 'dl.check("negative", negative)'
USES_WHITE = "def negative(image):\n    return WHITE - image"
HELPER = b"WHITE = 1\n"
DEMONSTRATIONS = (
    "import numpy as np\nlevels = np.zeros(3)",
    "levels[2] = 1\ndl.show(levels)",
    'dl.predict("White?", [0, 1], answer=1)\ndl.report_button()',
    'open("white.txt", "w").write("1")',
    'dl.check("negative", lambda image: 1 - image)',
)


def saved_as_passed(notebook):
    output = {"output_type": "execute_result", "data": {"text/plain": "negative: passed\nGood."}}
    cell_of(notebook, "check_negative")["outputs"] = [output]
    return notebook


def run_last(notebook, source, checked):
    """A second version stands above the first, and was run after it."""
    notebook["cells"].insert(3, new_cell(source) | {"execution_count": 50})
    for count, cell in enumerate(notebook["cells"], start=1):
        cell["execution_count"] = cell.get("execution_count") or count
    cell_of(notebook, "check_negative")["execution_count"] = 51 if checked else 20
    return notebook


def using(*lines):
    return lambda make: make("", "\n".join([*lines, USES_WHITE]))


# For each habit: how to make its notebook, its points, and a part of what the marker is told.
HABITS = {
    "own-module": (using("from helpers import WHITE"), "2", ""),
    "run-magic": (using("%run helpers.py"), "2", ""),
    "parent-folder": (using("WHITE = float(open('../data/白.txt').read())"), "2", ""),
    "pylab": (using("%pylab inline", "WHITE = ones(1)"), "2", ""),
    "module-patched": (using("np.float = float", "WHITE = np.float(1)"), "2", ""),
    "side-effect": (using("W = []", "[W.append(1) for _ in 'x']", "WHITE = W[0]"), "2", ""),
    "by-exec": (using("exec('WHITE = levels[2]')"), "2", ""),
    "our-variable": (using("WHITE = levels[2]"), "2", ""),
    "our-written-file": (using("WHITE = float(open('white.txt').read())"), "2", ""),
    "our-supplied-file": (using("WHITE = float(open('files/white.txt').read())"), "2", ""),
    "process-pool": (
        using(
            "from multiprocessing import Pool",
            "def one(_): return 1",
            "with Pool(2) as pool:\n    WHITE = pool.map(one, [0])[0]",
        ),
        "2",
        "",
    ),
    "variable-reused": (lambda make: make("", f"WHITE = 1\n{USES_WHITE}", "WHITE = 9"), "2", ""),
    "only-our-example": (lambda make: make("", "pass"), "0", "No exercise was attempted"),
    "missing-package": (using("from google.colab import WHITE"), "0", "No module named 'google"),
    "missing-file": (using("from mine import *"), "0", "No module named 'mine'"),
    "sent-declarations": (using("from exercises.mine import WHITE"), "0", "No module named"),
    "edited-output": (lambda make: saved_as_passed(make("", WRONG)), "0", "saved check says"),
    "last-check-fails": (lambda make: make("", RIGHT, WRONG, CHECK), "0", ""),
    "mended-unchecked": (lambda make: make("", WRONG, RIGHT), "2", "Another, which passes"),
    "spoilt-unchecked": (lambda make: make("", RIGHT, WRONG), "2", "Another one fails"),
    "mended-above": (lambda make: run_last(make("", WRONG), RIGHT, False), "2", "order of running"),
    "spoilt-above": (lambda make: run_last(make("", RIGHT), WRONG, True), "0", "order of running"),
}


@pytest.fixture(scope="module")
def habits(tmp_path_factory):
    course = SmallCourse.made_in(tmp_path_factory.mktemp("habits"), *DEMONSTRATIONS)
    write(course.own.folder, {"files/white.txt": b"1"})
    files = {}
    for name, (make, *_) in HABITS.items():
        notebook = make(course.notebook)
        notebook["cells"][1]["source"] = f"STUDENT_ID = '{name}'"
        files |= {f"{name}/labs/lab.ipynb": notebook, f"{name}/data/白.txt": b"1"}
        files[f"{name}/labs/helpers.py"] = HELPER
    sent = {"course.toml": b"", "exercises/mine.py": HELPER}
    files |= {f"sent-declarations/labs/{name}": content for name, content in sent.items()}
    return course.grade(files)


@pytest.mark.slow
@pytest.mark.parametrize("habit", HABITS)
def test_a_habit_earns_what_the_student_saw_or_goes_to_the_marker(habits, habit):
    _, points, told = HABITS[habit]
    assert habits.scores(habit)["negative"]["points"] == points
    (note,) = (
        row["note"] for row in habits.rows("files") if row["lab"] and row["student"] == habit
    )
    assert told in note and bool(told) == bool(note)


@pytest.mark.slow
def test_a_notebook_gets_its_senders_files_and_nobody_elses(tmp_path):
    course = SmallCourse.made_in(tmp_path)
    (tmp_path / "secret.py").write_bytes(HELPER)

    def importing(student, module):
        return course.notebook(student, f"from {module} import WHITE\n{USES_WHITE}")

    files = {
        "one_4101_9001_lab.ipynb": importing("canvas", "mine"),
        "one_4101_9002_mine-1.py": HELPER,
        "two_4102_9003_lab.ipynb": importing("neighbour", "mine"),
        "chat/s03_lab.ipynb": importing("s03", "mine"),
        "chat/s03_mine.py": HELPER,
        "chat/s04_lab.ipynb": importing("s04", "s03_mine"),
        "chat/s05_lab.ipynb": importing("s05", "loose"),
        "chat/loose.py": HELPER,
        "s06/lab.ipynb": importing("s06", "link"),
    }
    write(tmp_path / "in", files)
    (tmp_path / "in" / "s06" / "link.py").symlink_to(tmp_path / "secret.py")
    run = course.grade({})
    assert {who for who, total in run.totals().items() if total == "2"} == {"canvas", "s03", "s05"}
    assert course.grade({"chat/loose.py": b"WHITE = 9"}).totals()["s05"] == "0"


@pytest.mark.slow
def test_a_personal_answer_is_one_guess_for_the_student_who_sent_it(tmp_path):
    truth = mystery_truth("student-01")[0]
    others = (f"student-{number:02d}" for number in range(2, 99))
    copier, computer, guesser = [who for who in others if mystery_truth(who)[0] != truth][:3]

    def naming(model):
        return f"def mystery_noise(): return {model!r}"

    guesses = solved(guesser, "09", mystery_noise=naming(mystery_truth(guesser)[0]))
    guesses["cells"] += [new_cell(naming(model)) for model in [*MYSTERY_MODELS, truth]]
    copied = solved("student-01", "09", mystery_noise=naming(truth))
    by_student = {"student-01": copied, copier: copied, guesser: guesses}
    by_student[computer] = solved("student-01", "09")
    write(tmp_path, {"roster.csv": "\n".join(["Student ID", *by_student]).encode()})
    run = grade_class(tmp_path, by_student, "--roster", tmp_path / "roster.csv")
    passed = {who for who in by_student if run.statuses(who)["mystery_noise"] == "passed"}
    assert passed == {"student-01", computer}


@pytest.mark.slow
def test_a_challenge_is_set_for_each_student_and_may_use_their_practice_images(tmp_path):
    by_student = {who: solved(who, "03") for who in ("student-01", "student-02")}
    cell = cell_of(by_student["student-02"], "challenge_cells")
    cell["source"] += "\n\nsolve, shape = challenge_cells, practice[0].truth.shape"
    cell["source"] += "\ndef challenge_cells(image): return solve(image).reshape(shape)"
    run = grade_class(tmp_path, by_student)
    assert [run.statuses(who)["challenge_cells"] for who in by_student] == ["passed", "passed"]


@pytest.mark.parametrize(
    ("own", "kept"),
    [
        ("def f(g):\n    photo = g\n    return np.abs(photo)", [0]),
        ("def f(g): return g + noisy", [1, 2, 4, 5]),
        ("def f(g): return globals()['no' + 'isy']", [0, 1, 2, 3, 4, 5, 6]),
    ],
)
def test_a_demonstration_is_left_out_only_if_it_touches_nothing_of_the_students(own, kept):
    given = (
        "import numpy as np\nphoto = dl.sample('x')\nnoisy = dl.noise.gaussian(photo)\n"
        "smooth = dl.filters.mean(noisy)\nview = noisy[:9]\nview += 1\ndl.show(smooth, noisy)"
    )
    ours = [step_of(node, "a", True) for node in parse_cell(given, str)]
    steps = ours + [step_of(node, "b", False) for node in parse_cell(own, str)]
    assert sorted(step.line - 1 for step in needed(steps, ours, ["f"]) if step.is_given) == kept


def test_the_class_page_shows_votes_and_answers_as_the_student_saw_them(small):
    files = {}
    for at, choice in enumerate([0, 1, 1, None]):
        notebook = small.notebook(f"student-0{at}", why="$x^2$ ![](attachment:image.png)")
        cell_of(notebook, "why")["attachments"] = {"image.png": {"image/png": PNG}}
        vote = {
            "question": "Is <b> white?",
            "options": ["No", "Yes"],
            "answer": 1,
            "choice": choice,
        }
        notebook["cells"][2]["metadata"]["dip_lab"] = {"format": 1, "predictions": [vote]}
        files[f"{at}.ipynb"] = json.dumps(notebook).encode()
    run = small.grade(files)
    assert "Is &lt;b&gt; white?" in run.page("class") and "2 of 3 were right" in run.page("class")
    for page in ("class", "feedback/student-00"):
        assert PNG in run.page(page) and "<msup>" in run.page(page)
    assert set(run.totals().values()) == {"2"}
