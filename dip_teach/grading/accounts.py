"""Who sent a file, where Canvas, Moodle, Blackboard or Gradescope says so."""

import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from typing import NamedTuple

import yaml

from ..decoding import decode
from ..reading import field
from .file_names import is_generic
from .gathering import Found
from .roster import Member, Roster
from .sheets import fold

GRADESCOPE_METADATA = "submission_metadata.yml"

_CANVAS = re.compile(r"([^_]+?(?:_[^_\d]+)*?)(_late)?_(\d+)_(\d{3,})_(?=.)", re.IGNORECASE)
_MOODLE = re.compile(r"(.+?)_(\d+)_assignsubmission_(?:file|onlinetext)?_?")
_BLACKBOARD = re.compile(r"(.+)_(?:attempt|尝试)_(\d{4}(?:-\d\d){5})(?:_|(?=\.txt$))")
_RECEIPT_NAME = re.compile(
    r"(?:Name|名称|姓名)[:：] *(.*?) *[(（]([^()（）]+)[)）]\s*$", re.MULTILINE
)


class Account(NamedTuple):
    """A sender. Moodle's number differs by assignment, and may be a group's."""

    platform: str
    name: str
    number: str = ""
    # For each person, the ways in which the platform names them: an ID first, if it has one.
    people: tuple[tuple[str, ...], ...] = ()


@dataclass(frozen=True)
class Upload:
    """What a platform says about one file. `prefix` is the part of the path that it made."""

    account: Account
    prefix: str
    # Rises with time. The zips of these platforms carry no dates of their own.
    order: float = 0
    sent: datetime | None = None
    is_late: bool = False


class Accounts:
    """Reads paths, with the help of the platform's own files among `found`."""

    def __init__(self, found: list[Found], typed_ids: Iterable[str], roster: Roster | None) -> None:
        self._roster = roster
        self._gradescope: dict[str, Upload] = {}
        self._receipts: dict[str, tuple[str, str]] = {}
        # The platform's own files, which are no submissions.
        self.paperwork: set[str] = set()
        for item in found:
            name = item.file.rpartition("/")[2]
            if name == GRADESCOPE_METADATA:
                self._read_metadata(item)
            elif (match := _BLACKBOARD.match(name)) and name == f"{match[0]}.txt":
                self.paperwork.add(item.file)
                with suppress(OSError), item.path.open("rb") as receipt:
                    if named := _RECEIPT_NAME.search(decode(receipt.read(2000))):
                        self._receipts[match[1]] = named[1], named[2]
        # COURSE_YEAR_ID_NAME has the form of Canvas's names, but is nobody's account.
        ids = set(map(fold, typed_ids))
        self._not_canvas = {
            (match[1], match[3])
            for item in found
            for match in filter(None, map(_CANVAS.match, item.file.split("/")))
            if not (roster and roster.by_number("id", match[3]))
            and (
                re.fullmatch(r"20\d\d", match[3])
                or match[4] in ids
                or (roster and roster.by_id(match[4]))
                or is_generic(match[1])
            )
        }

    def upload(self, file: str) -> Upload | None:
        """The outermost account counts: a student can name anything inside their own zip."""
        folder = ""
        for part in file.split("/"):
            if upload := self._gradescope.get(folder + part) or self._named_in(folder, part):
                return upload
            folder += f"{part}/"
        return None

    def members(self, account: Account) -> list[Member]:
        """Return those on the roster whom an account stands for: several, if it is a group's."""
        if not (roster := self._roster):
            return []
        if account.people:
            found = [next(filter(None, map(roster.find, names)), None) for names in account.people]
            return [member for member in found if member]
        column = "id" if account.platform == "Canvas" else "identifier"
        numbered = roster.by_number(column, account.number)
        named = roster.by_name(account.name)
        if not named and (group := roster.in_group(account.name)):
            return sorted(group, key=lambda member: member is not numbered)
        if numbered and (account.platform == "Canvas" or _may_be_called(numbered, account.name)):
            return [numbered]
        return [named] if named else []

    def _named_in(self, folder: str, part: str) -> Upload | None:
        if match := _MOODLE.match(part):
            account = Account("Moodle", match[1], match[2])
            roster = self._roster
            member = roster and roster.by_number("identifier", account.number)
            is_late = bool(roster and member in self.members(account) and roster.is_late(member))
            return Upload(account, folder + match[0], is_late=is_late)
        if match := _BLACKBOARD.match(part):
            name, user = self._receipts.get(match[1], ("", match[1].rpartition("_")[2]))
            account = Account("Blackboard", user, people=((user, name),))
            sent = None
            with suppress(ValueError):
                sent = datetime.strptime(match[2], "%Y-%m-%d-%H-%M-%S")
            return Upload(account, folder + match[0], int(match[2].replace("-", "")), sent)
        if (match := _CANVAS.match(part)) and (match[1], match[3]) not in self._not_canvas:
            account = Account("Canvas", match[1], match[3])
            return Upload(account, folder + match[0], int(match[4][:18]), is_late=bool(match[2]))
        return None

    def _read_metadata(self, item: Found) -> None:
        try:
            # This loader makes only text, lists and dictionaries, so an ID keeps its zeros.
            listed = yaml.load(decode(item.path.read_bytes()), yaml.BaseLoader)
        except (yaml.YAMLError, RecursionError, ValueError, OSError):
            return
        folder = item.file.removesuffix(GRADESCOPE_METADATA)
        for name, record in listed.items() if isinstance(listed, dict) else ():
            people = [
                tuple(filter(None, (field(one, key, str) for key in (":sid", ":email", ":name"))))
                for one in field(record, ":submitters", list)
            ]
            if people := list(filter(None, people)):
                sent = None
                with suppress(ValueError):
                    sent = datetime.fromisoformat(
                        field(record, ":created_at", str).replace(" Z", "Z")
                    )
                account = Account("Gradescope", people[0][0], people=tuple(people))
                order = int(re.sub(r"\D", "", name)[:18] or 0)
                self._gradescope[folder + name] = Upload(account, folder + name, order, sent)
                self.paperwork.add(item.file)


def _may_be_called(member: Member, name: str) -> bool:
    """Tell a participant's number from a group's that happens to equal it."""
    words = set(re.findall(r"\w+", fold(name)))
    known = set(re.findall(r"\w+", fold(" ".join([member.name, member.student]))))
    if words & {"participant", "参与者"} or not member.name:
        return True
    return any(word in "".join(known) for word in words if len(word) > 1 or not word.isascii())
