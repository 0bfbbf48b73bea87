"""The outlines of every edition, so that a notebook is graded on what its student was given.

The present edition is always read from the notebooks. editions.json keeps it for the time when
course.toml names another.
"""

import json
from collections.abc import Iterator
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any, TypeAlias

from dip_lab._bundle import LABS
from dip_lab._system import write_whole

from ..errors import CourseError
from .folder import Course
from .outline import Outline, Question, outline_of

Edition: TypeAlias = dict[str, Outline]  # By the lab's number.

RECORD = "editions.json"
_FORMAT = 1


def present_edition(course: Course) -> Edition:
    return {lab.number: outline_of(lab, course.settings.edition) for lab in course.labs}


def all_editions(course: Course, present: Edition) -> dict[str, Edition]:
    """Return the editions by name, the oldest first. The shipped course's are among them."""
    earlier = recorded_editions(LABS) | recorded_editions(course.folder)
    earlier.pop(course.settings.edition, None)
    return earlier | {course.settings.edition: present}


def recorded_editions(folder: Path) -> dict[str, Edition]:
    path = folder / RECORD
    if not path.exists():
        return {}
    try:
        record = json.loads(path.read_bytes())
        if record["format"] != _FORMAT:
            raise CourseError(f"'{path}' was written by a newer dip-lab. Update to use it.")
        return {
            name: {lab["number"]: _outline(name, lab) for lab in labs}
            for name, labs in record["editions"].items()
        }
    except (ValueError, LookupError, TypeError, AttributeError):
        raise CourseError(
            f"'{path}' is damaged. It holds the points of earlier editions, so restore it from a "
            "backup, or delete it if no notebook of those editions is left to grade."
        ) from None


def record_edition(course: Course, present: Edition) -> None:
    """Keep the present edition as it now stands."""
    editions = recorded_editions(course.folder)
    if editions.get(course.settings.edition) == present:
        return
    editions[course.settings.edition] = present
    plain = {name: list(map(_plain, labs.values())) for name, labs in editions.items()}
    text = json.dumps({"format": _FORMAT, "editions": plain}, indent=1, ensure_ascii=False)
    try:
        write_whole(course.folder / RECORD, f"{text}\n".encode())
    except OSError as error:  # On a hub, students start from a course that only they may read.
        print(f"Edition {course.settings.edition} is not on record for later grading. {error}")


def additions(course: Course, present: Edition) -> Iterator[str]:
    """Point out what the present edition has gained since copies of it were written."""
    edition = course.settings.edition
    for number, before in recorded_editions(course.folder).get(edition, {}).items():
        if number in present and (new := sorted(_parts(present[number]) - _parts(before))):
            yield (
                f"Lab {number} has gained {', '.join(new)} since edition {edition} was copied. If "
                "students hold those copies, name a new edition in course.toml before you copy or "
                "grade again, or they will be graded on it too."
            )


def _parts(lab: Outline) -> set[str]:
    return {*lab.exercises, *(question.id for question in lab.questions)}


def _plain(lab: Outline) -> dict[str, Any]:
    plain = asdict(lab) | {"given": " ".join(sorted(lab.given))}
    del plain["edition"]
    return plain


def _outline(edition: str, plain: dict[str, Any]) -> Outline:
    questions = [Question(**question) for question in plain["questions"]]
    given = frozenset(plain["given"].split())
    return replace(Outline(edition, **plain), questions=questions, given=given)
