"""Whatever has been released keeps working: released.txt only ever grows."""

import inspect
import re
from functools import reduce
from pathlib import Path

import pytest

import dip_lab as dl
from dip_lab import checker
from dip_teach import cli
from tests.shipped import COURSE

ROOT = Path(__file__).parents[1]
LINES = Path(__file__).with_name("released.txt").read_text("utf-8").splitlines()


def released(kind):
    return [line.removeprefix(kind) for line in LINES if line.startswith(kind)]


def public_names():
    for name in dl.__all__:
        members = getattr(getattr(dl, name), "__all__", None)
        yield from [f"{name}.{member}" for member in members] if members else [name]


@pytest.mark.parametrize(
    "line", released("dl.") + [line for line in LINES if re.match(r"checker\..*\(", line)]
)
def test_a_function_still_takes_its_arguments(line):
    name, _, arguments = line.partition("(")
    then = inspect.signature(eval(f"lambda {arguments[:-1]}: 0")).parameters
    now = inspect.signature(reduce(getattr, name.split("."), dl)).parameters
    for place, old in enumerate(then.values()):
        new = now[old.name]
        assert new.kind == old.kind
        assert old.default in (old.empty, new.default)
        assert old.kind != old.POSITIONAL_OR_KEYWORD or list(now)[place] == old.name
    assert all(new.default is not new.empty for new in now.values() if new.name not in then)


def test_the_exercises_keep_their_signatures():
    assert set(released("exercise ")) <= {
        exercise.signature for exercise in COURSE.catalog.values()
    }


@pytest.mark.parametrize("line", released("dip-lab "))
def test_a_command_line_is_still_understood(line):
    assert cli._parser().parse_args(line.split()).run


def documented(page):
    """The names that a page sets as code, each under the module of its section's heading."""
    text = (ROOT / "docs" / page).read_text("utf-8")
    for section in re.split("(?m)^## ", re.sub("(?s)```.*?```", "", text)):
        module = re.match(r"`dl\.(\w+)`", section)
        for name in re.findall(r"`(?:dl\.)?([\w.]+)(?:\([^`]*)?`", section):
            yield f"{module[1]}.{name}" if module else name


def test_every_public_name_is_listed_and_documented():
    assert set(public_names()) == {line.partition("(")[0] for line in released("dl.")}
    assert set(public_names()) - set(documented("api.md")) == set()


def test_the_names_for_declaring_exercises_are_listed_and_documented():
    assert set(checker.__all__) == {line.partition("(")[0] for line in released("checker.")}
    assert set(checker.__all__) - set(documented("exercises.md")) == set()
