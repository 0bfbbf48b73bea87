"""course.toml."""

import datetime
import difflib
import re
import tomllib
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any

from ..decoding import decode
from ..errors import CourseError

_EXAMPLES = {"title": '"Image processing"', "edition": '"2027-spring"'}


@dataclass(frozen=True)
class Settings:
    """What an instructor sets for the whole course."""

    title: str
    edition: str


def read_settings(path: Path) -> Settings:
    """Read a course.toml, in whichever encoding an editor saved it."""
    text = re.sub("\r\n?", "\n", decode(path.read_bytes())).rstrip("\0\x1a")
    try:
        values = tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        raise CourseError(
            f"{path}: {error}. Write each setting as in title = {_EXAMPLES['title']}, with plain "
            "English quotes, spaces and equals sign."
        ) from None
    known = [setting.name for setting in fields(Settings)]
    for name in values:
        if name not in known:
            near = difflib.get_close_matches(name.lower(), known, n=1)
            remedy = f"Did you mean {near[0]}?" if near else f"There are: {', '.join(known)}."
            raise CourseError(f"{path}: there is no setting called {name}. {remedy}")
    return Settings(_name(path, values, "title"), _name(path, values, "edition"))


def _name(path: Path, values: dict[str, Any], key: str) -> str:
    value = values.get(key)
    # Not a float, which would read 1.10 as 1.1.
    if type(value) in (str, int, datetime.date) and str(value).strip():
        return str(value).strip()
    problem = "is missing" if value is None else "must be some text, in quotes"
    raise CourseError(f"{path}: {key} {problem}. Write, for example: {key} = {_EXAMPLES[key]}")
