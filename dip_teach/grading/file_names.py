"""What the path of a file says about who sent it."""

import re
from collections.abc import Iterable
from typing import NamedTuple

_CANVAS = re.compile(r"([^_]+?(?:_[^_\d]+)*?)(?:_late)?_(\d+)_(\d{3,})_.+", re.IGNORECASE)
_MOODLE = re.compile(r"(.+?)_(\d+)_assignsubmission_.*")
_SUFFIXES = re.compile(r"(\.(ipynb|json|txt|zip))+(?![a-z])", re.IGNORECASE)
_COPY_NUMBER = re.compile(r"(?:[(（]|copy|\.zip-|[a-z]-)(\d{1,3})[)）]?$", re.IGNORECASE)
_SEPARATORS = " _-+.,"
_WORDS = (
    "my[-_ ]?labs?|dip[-_ ]?lab|dip|labs?|homework|hw|ps|assignments?|exercises?|week|untitled|"
    "notebooks?|submissions?|submitted|solutions?|answers?|report|final|late|new|old|fixed|"
    "copy of|copy|v(?=\\d)|version|downloads?|files?|archive|class|section|group|main|work"
)
_GENERIC = (
    rf"(?<![a-z])(?:{_WORDS})(?:[-_ ]?\d{{1,2}}(?!\d))?(?![a-z])|[(（]\d{{1,3}}[)）]|-checkpoint"
    r"|第?[\d一二三四五六七八九十]{1,2}次|(?:实验报告|实验|作业)(?:\d{1,2}(?!\d)|[一二三四五六七八九十])?"
    r"|副本|最终版|新建文件夹|未命名"
)


class Account(NamedTuple):
    """The sender, as Canvas or Moodle names them. Moodle's number differs by assignment."""

    name: str
    number: str
    platform: str


def account_in(file: str) -> Account | None:
    """Return the Canvas or Moodle account that a path names, if any."""
    for part in file.split("/"):
        if match := _MOODLE.fullmatch(part):
            return Account(match[1], match[2], "Moodle")
        # "lab_3_20240001_x" has the same form, but names no account.
        if (match := _CANVAS.fullmatch(part)) and not re.fullmatch(_WORDS, match[1].lower()):
            return Account(match[1], match[2], "Canvas")
    return None


def upload_number(file: str) -> int:
    """Return Canvas's number for an upload, which rises with time; its zips carry no dates."""
    matches = filter(None, map(_CANVAS.fullmatch, file.split("/")))
    return next((int(match[3]) for match in matches), 0)


def copy_number(file: str) -> int:
    """Return the 2 of "lab (2).ipynb"."""
    match = _COPY_NUMBER.search(without_suffix(file))
    return int(match[1]) if match else 0


def without_suffix(name: str) -> str:
    """Drop .ipynb, .zip and what mail programs add to them."""
    return _SUFFIXES.sub("", name) or name


class NameCleaner:
    """Strips from the name of a file or folder all that any student might have called it."""

    def __init__(self, lab_stems: Iterable[str]) -> None:
        stems = [
            rf"(?:(?:lab[-_ ]?)?{stem[:2]}[-_ ]?)?" + re.escape(stem[3:]).replace("_", "[-_ ]?")
            for stem in lab_stems
            if stem[3:]
        ]
        self._generic = re.compile("|".join([*stems, _GENERIC]), re.IGNORECASE)

    def __call__(self, name: str) -> str:
        rest = self._generic.sub("/", without_suffix(name))
        pieces = [piece.strip(_SEPARATORS) for piece in rest.split("/")]
        return " ".join(piece for piece in pieces if not re.fullmatch(r"\d{0,2}", piece))
