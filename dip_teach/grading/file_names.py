"""What a path can say about who sent the file, once the words that anyone uses are gone."""

import re
from collections.abc import Iterable

from .sheets import fold

_SUFFIXES = re.compile(r"(\.(ipynb|json|txt|zip))+(?![a-z])", re.IGNORECASE)
_COPY_NUMBER = re.compile(r"(?:[(（]|copy|\.zip-|[a-z]-)(\d{1,3})[)）]?$", re.IGNORECASE)
_SEPARATORS = " _-+.,"
_WORDS = (
    "my[-_ ]?labs?|dip[-_ ]?lab|dip|labs?|homework|hw|ps|assignments?|exercises?|week|untitled|"
    "notebooks?|submissions?|submitted|solutions?|answers?|report|final|late|new|old|fixed|"
    "copy of|copy|v(?=\\d)|version|downloads?|files?|archive|class|section|group|main|work|"
    "first|second|third|attempt|try|draft|redo|resubmi(?:t|tted|ssion)|revised|updated|corrected"
)
_GENERIC = (
    rf"(?<![a-z])(?:{_WORDS})(?:[-_ ]?\d{{1,2}}(?!\d))?(?![a-z])|[(（]\d{{1,3}}[)）]|-checkpoint"
    r"|第?[\d一二三四五六七八九十]{1,2}次|(?:实验报告|实验|作业)(?:\d{1,2}(?!\d)|[一二三四五六七八九十])?"
    r"|副本|最终版|修改版|修订版|重交|补交|新建文件夹|未命名"
)


def is_generic(word: str) -> bool:
    return bool(re.fullmatch(_WORDS, word.lower()))


def words_of(text: str) -> list[str]:
    """Split "Lab3学生甲" into its letters, its digits and its Chinese."""
    return re.findall(r"\d+|[\u4e00-\u9fff]+|[^\W\d_\u4e00-\u9fff]+", fold(text))


def mentions(file: str, student: str) -> bool:
    return f" {' '.join(words_of(student))} " in f" {' '.join(words_of(file))} "


def shape(text: str) -> str:
    """Return what the IDs of one university have in common: "a-9" for "student-01"."""
    return re.sub(r"\d+", "9", re.sub(r"[^\W\d_]+", "a", fold(text)))


def folders_of(file: str) -> list[str]:
    """Return the folders and zips that hold a file, outermost first."""
    return [file[: match.start()] for match in re.finditer("/", file)]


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
